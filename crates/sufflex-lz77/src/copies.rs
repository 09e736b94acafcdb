//! What every way of finding sources provides.

use std::panic::RefUnwindSafe;

/// The longest earlier text that equals the start of a suffix.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Match {
    pub(crate) source: usize,
    pub(crate) len: usize,
}

impl Match {
    /// The better of two sources for the suffix at `offset`, and of equal ones the closer.
    #[inline]
    pub(crate) fn best(text: &[u8], offset: usize, sources: [Option<usize>; 2]) -> Self {
        let matches = sources.into_iter().flatten().map(|source| Self {
            source,
            len: common_prefix(&text[source..], &text[offset..]),
        });
        matches
            .max_by_key(|found| (found.len, found.source))
            .unwrap_or_default()
    }
}

pub(crate) trait Finder: Send + Sync + RefUnwindSafe {
    /// `offset` is within the text, and above that of the call before.
    fn longest(&mut self, offset: usize) -> Match;
}

#[inline]
pub(crate) fn common_prefix(first: &[u8], second: &[u8]) -> usize {
    let mut len = 0;
    for (&first, &second) in first.as_chunks().0.iter().zip(second.as_chunks().0) {
        match u64::from_le_bytes(first) ^ u64::from_le_bytes(second) {
            0 => len += 8,
            difference => return len + difference.trailing_zeros() as usize / 8,
        }
    }
    len + first[len..]
        .iter()
        .zip(&second[len..])
        .take_while(|(first, second)| first == second)
        .count()
}
