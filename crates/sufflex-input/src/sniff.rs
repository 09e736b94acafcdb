//! Recognising a format by the start of its content, which may end anywhere.

use crate::blocks::{BLOCK, UTF8_MARK};

fn lines(sample: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = sample.split(|&byte| byte == b'\n' || byte == b'\r');
    lines
        .map(|line| {
            line.strip_prefix(UTF8_MARK)
                .unwrap_or(line)
                .trim_ascii_end()
        })
        .filter(|line| !line.is_empty())
}

/// Whether a header with a right checksum comes first.
pub(crate) fn is_tar(sample: &[u8]) -> bool {
    sample.first_chunk::<512>().is_some_and(|block| {
        let mut header = tar::Header::from_byte_slice(block).clone();
        let stored = header.cksum().ok();
        header.set_cksum();
        stored.is_some() && stored == header.cksum().ok()
    })
}

/// Quoted mail starts with `>` too. So the lines between the headers must be nearly all bases, or capitals with no spaces.
pub(crate) fn is_fasta(sample: &[u8]) -> bool {
    let mut lines = lines(sample).filter(|line| line[0] != b';').peekable();
    if lines.peek().is_none_or(|line| line[0] != b'>') {
        return false;
    }
    let sequence: Vec<u8> = lines
        .filter(|line| line[0] != b'>')
        .flatten()
        .copied()
        .collect();
    let count = |wanted: &[u8]| {
        sequence
            .iter()
            .filter(|byte| wanted.contains(&byte.to_ascii_uppercase()))
            .count()
    };
    let is_residue = |byte: &u8| byte.is_ascii_alphabetic() || b"*-.".contains(byte);
    let bases = count(b"ACGTUN");
    let is_nucleic = bases > 0 && 10 * bases >= 9 * (sequence.len() - count(b"-. \t"));
    // No word is as long as a line of protein in lower case.
    let is_worded = sequence.iter().any(u8::is_ascii_lowercase)
        && self::lines(sample).all(|line| line[0] == b'>' || line.len() < 40);
    is_nucleic
        || sequence.iter().any(u8::is_ascii_alphabetic)
            && sequence.iter().all(is_residue)
            && !is_worded
}

/// A header, letters, and a line that starts with `+`. Only a very long read ends the sample before that.
pub(crate) fn is_fastq(sample: &[u8]) -> bool {
    let mut lines = lines(sample);
    let is_sequence = |line: &[u8]| {
        line.iter()
            .all(|byte| byte.is_ascii_alphabetic() || b"*-.".contains(byte))
    };
    let (Some([b'@', ..]), Some(first)) = (lines.next(), lines.next()) else {
        return false;
    };
    let mut bases = first.len();
    let after = lines.find(|line| {
        bases += if is_sequence(line) { line.len() } else { 0 };
        !is_sequence(line)
    });
    is_sequence(first)
        && match after {
            Some(line) => {
                line[0] == b'+'
                    && lines
                        .next()
                        .is_none_or(|qualities| qualities.len() <= bases)
            }
            None => first.len() > 10_000,
        }
}

/// An object on each of the first two lines.
pub(crate) fn is_json_lines(sample: &[u8]) -> bool {
    let mut lines = lines(sample);
    matches!(
        (lines.next(), lines.next()),
        (Some([b'{', .., b'}']), Some([b'{', ..]))
    )
}

/// Text in a legacy code page hardly ever passes for that.
pub(crate) fn is_utf8_beyond_ascii(sample: &[u8]) -> bool {
    match str::from_utf8(sample) {
        Ok(text) => !text.is_ascii(),
        Err(error) => {
            let is_cut = sample.len() >= BLOCK && error.error_len().is_none();
            is_cut && !sample[..error.valid_up_to()].is_ascii()
        }
    }
}

/// In UTF-16, spaces, line ends and Latin letters have a zero byte, always on the same side.
pub(crate) fn is_unmarked_utf16(sample: &[u8]) -> bool {
    let sample = &sample[..sample.len().min(256)];
    let zeros_on = |side: usize| {
        sample
            .chunks_exact(2)
            .filter(|unit| unit[side] == 0)
            .count()
    };
    let (even, odd) = (zeros_on(0), zeros_on(1));
    sample.len().is_multiple_of(2)
        && even.min(odd) == 0
        && even.max(odd) >= 2.max(sample.len() / 16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_are_told_from_prose() {
        for fasta in [
            ">a\nACGT",
            "\u{feff}\r\n;old\r> a b\racgtn\r>b\r",
            ">p\nMKVLA*\n",
            ">x\nAC--GT RT\nACGTACGTACGT",
        ] {
            assert!(is_fasta(fasta.as_bytes()), "{fasta}");
        }
        for other in [
            "",
            ">",
            "> Shall we?\nYes\n",
            ">>> 1 + 1\n2\n",
            "> a\n> b\n",
            "ACGT\n>a\nACGT",
            ">hi\nI AGREE, BOB",
        ] {
            assert!(!is_fasta(other.as_bytes()), "{other}");
        }
        assert!(is_fastq(b"@wrapped\nGA\nTT\n+\nIIII\n"));
        assert!(is_fastq(b"@r\nACGT\n+\n@III\n") && !is_fastq(b"@Override\npublic\nstatic\n"));
    }
}
