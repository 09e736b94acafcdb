//! What the golden files hold. It uses no library's random numbers, which could change.

pub(crate) const HARBOUR: &str = include_str!("harbour.txt");

pub(crate) fn numbers(count: usize, bound: usize) -> Vec<usize> {
    let mut state = bound as u64;
    let next = |_| {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    (0..count).map(next).collect()
}

/// Prose, its words in disorder, a repeat, a run and every byte: enough for each kind of block.
pub(crate) fn prose() -> Vec<u8> {
    let words = Vec::from_iter(HARBOUR.split_inclusive(' '));
    let jumble = String::from_iter(
        numbers(600, words.len())
            .into_iter()
            .map(|word| words[word]),
    );
    [
        HARBOUR.as_bytes(),
        jumble.as_bytes(),
        &[b'-'; 2200],
        HARBOUR.as_bytes(),
        &Vec::from_iter(0..=255),
    ]
    .concat()
}

pub(crate) fn dna() -> Vec<u8> {
    let mut bases = Vec::from_iter(numbers(3000, 4).into_iter().map(|base| b"ACGT"[base]));
    bases[1500..1507].copy_from_slice(b"NNNNRNN");
    bases
}

pub(crate) fn patterns(text: &[u8]) -> Vec<&[u8]> {
    let starts = numbers(40, text.len() - 20).into_iter().enumerate();
    let present = starts.map(|(index, start)| &text[start..=start + index % 20]);
    present.chain([&b"lighthouse"[..]]).collect()
}

pub(crate) fn offsets(text: &[u8], pattern: &[u8]) -> Vec<usize> {
    (0..text.len())
        .filter(|&start| text[start..].starts_with(pattern))
        .collect()
}
