//! A damaged file gives an error or answers within bounds, and never a panic or a hang.

use sufflex::TextIndex;
use sufflex::store::Container;

use crate::oracle::noise;
use crate::subjects::{Subject, subjects};

/// Long walks between samples would take most of the time here, and reach no other code.
fn briskly_sampled() -> impl Iterator<Item = Subject> {
    subjects()
        .into_iter()
        .map(|subject| subject.with_sample_rate(7))
}

fn texts() -> [Vec<Vec<u8>>; 2] {
    let prose = [
        noise(150, 9, 1).repeat(12),
        noise(300, 40, 2),
        vec![b'x'; 400],
    ]
    .concat();
    let dna = [noise(900, 4, 3), b"NNNRN".to_vec(), noise(300, 4, 4)].concat();
    [vec![prose, noise(50, 9, 5)], vec![dna, noise(200, 4, 6)]]
}

fn assert_stays_in_bounds(index: &dyn TextIndex, text: &[u8]) {
    let len = index.len();
    let patterns = [&text[5..7], &text[100..130], b"N\x01", b"x\x03", b"\x27"];
    assert!(
        index
            .count_many(&patterns)
            .iter()
            .all(|&count| count <= len + 1)
    );
    for pattern in patterns {
        assert!(index.locate(pattern).take(5).all(|offset| offset <= len));
    }
    for range in [len / 2..len / 2 + 70, 0..len] {
        if let Ok(extracted) = index.extract(range.clone()) {
            assert_eq!(extracted.len(), range.len());
        }
    }
}

#[test]
fn flipped_bits_are_harmless_and_verify_finds_them() {
    for documents in texts() {
        for subject in briskly_sampled() {
            let stored = subject.stored(&documents);
            let masks = noise(stored.len(), 255, 8);
            // Every byte of the smaller files, and an even spread over the larger.
            for at in (0..stored.len()).step_by(stored.len() / 2500 + 1) {
                let mut damaged = stored.clone();
                damaged[at] ^= masks[at] + 1;
                assert!(
                    Container::from_bytes(&damaged)
                        .and_then(|file| file.verify())
                        .is_err()
                );
                for index in subject.open(&damaged).unwrap_or_default() {
                    assert_stays_in_bounds(&*index, &documents[0]);
                }
            }
        }
    }
}

#[test]
fn overwritten_stretches_are_harmless() {
    for documents in texts() {
        for subject in briskly_sampled() {
            let stored = subject.stored(&documents);
            for start in (64..stored.len() - 64).step_by(32) {
                for filler in [vec![0; 64], vec![255; 64], noise(64, 256, start as u64)] {
                    let mut damaged = stored.clone();
                    damaged[start..start + 64].copy_from_slice(&filler);
                    for index in subject.open(&damaged).unwrap_or_default() {
                        assert_stays_in_bounds(&*index, &documents[0]);
                    }
                }
            }
        }
    }
}

#[test]
fn a_file_cut_short_does_not_open() {
    for subject in briskly_sampled() {
        let stored = subject.stored(&texts()[0]);
        assert!((0..stored.len()).all(|len| subject.open(&stored[..len]).is_err()));
    }
}
