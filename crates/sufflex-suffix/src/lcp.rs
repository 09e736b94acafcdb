//! Longest common prefixes of neighbouring suffixes.

use sufflex_core::cpu::prefetch;

use crate::SuffixArray;

/// By offset, the prefix that a suffix shares with the one before it in `suffix_array`.
///
/// This is the method of Kärkkäinen, Manzini and Puglisi: in text order, a prefix is at most one shorter
/// than the last.
pub fn permuted_lcp<S: Eq>(text: &[S], suffix_array: &SuffixArray) -> Vec<usize> {
    let mut lcp = vec![0; text.len()];
    let mut previous = text.len();
    for offset in suffix_array.iter() {
        lcp[offset] = std::mem::replace(&mut previous, offset);
    }
    let mut shared = 0;
    for offset in 0..text.len() {
        if let Some(&ahead) = lcp.get(offset + 16) {
            prefetch(text, ahead + shared);
        }
        let pairs = text[offset..].iter().zip(&text[lcp[offset]..]).skip(shared);
        shared += pairs.take_while(|(own, other)| own == other).count();
        lcp[offset] = shared;
        shared = shared.saturating_sub(1);
    }
    lcp
}
