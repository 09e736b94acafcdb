//! The strings of an archive that differ from a given one in a few bytes.

use sufflex_archive::Archive;

/// A string that occurs.
#[derive(Clone)]
pub(crate) struct Neighbour {
    pub(crate) bytes: Vec<u8>,
    pub(crate) hits: u64,
    mismatches: usize,
}

impl AsRef<[u8]> for Neighbour {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// The bytes that occur.
pub(crate) fn alphabet(archive: &Archive) -> Vec<u8> {
    let counts = archive.count_many(&Vec::from_iter((0..=u8::MAX).map(|byte| [byte])));
    (0..=u8::MAX)
        .filter(|&byte| counts[usize::from(byte)] > 0)
        .collect()
}

/// Those within `most` mismatches of `piece`, grown from its end as long as they occur. `None` once more bytes than `budget`
/// have been searched for.
pub(crate) fn neighbours(
    archive: &Archive,
    alphabet: &[u8],
    piece: &[u8],
    most: usize,
    budget: &mut u64,
) -> Option<Vec<Neighbour>> {
    let mut found = vec![Neighbour {
        bytes: Vec::new(),
        hits: 0,
        mismatches: 0,
    }];
    for wanted in piece.iter().rev() {
        let mut longer = Vec::new();
        for end in &found {
            let choices = if end.mismatches < most {
                alphabet
            } else {
                std::slice::from_ref(wanted)
            };
            *budget = budget.checked_sub((choices.len() * (end.bytes.len() + 1)) as u64)?;
            longer.extend(choices.iter().map(|byte| Neighbour {
                bytes: [&[*byte], &end.bytes[..]].concat(),
                hits: 0,
                mismatches: end.mismatches + usize::from(byte != wanted),
            }));
        }
        let counts = archive.count_many(&longer);
        let counted = longer.into_iter().zip(counts).filter(|&(_, hits)| hits > 0);
        found = counted
            .map(|(neighbour, hits)| Neighbour { hits, ..neighbour })
            .collect();
    }
    Some(found)
}
