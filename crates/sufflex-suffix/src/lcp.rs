//! Longest common prefixes of neighbouring suffixes.

use sufflex_core::Result;
use sufflex_core::cpu::prefetch;
use sufflex_store::internal::Buffer;

use crate::SuffixArray;
use crate::position::Position;

/// By offset, the prefix that a suffix shares with the one before it in `suffix_array`.
///
/// This is the method of Kärkkäinen, Manzini and Puglisi: in text order, a prefix is at most one shorter
/// than the last.
pub fn permuted_lcp<S: Eq>(text: &[S], suffix_array: &SuffixArray) -> Vec<usize> {
    let mut lcp = vec![0i64; text.len()];
    fill(text, suffix_array.iter(), &mut lcp);
    lcp.into_iter().map(Position::index).collect()
}

/// The same in the width of `offsets`, which are those of the suffixes that are not empty.
pub fn permuted_lcp_of<P: Position>(text: &[u8], offsets: &[P]) -> Result<Buffer<P>> {
    let mut lcp = Buffer::zeroed(text.len())?;
    fill(text, offsets.iter().map(|offset| offset.index()), &mut lcp);
    Ok(lcp)
}

fn fill<S: Eq, P: Position>(text: &[S], offsets: impl Iterator<Item = usize>, lcp: &mut [P]) {
    let mut previous = text.len();
    for offset in offsets {
        lcp[offset] = P::from_index(std::mem::replace(&mut previous, offset));
    }
    let mut shared = 0;
    for offset in 0..text.len() {
        if let Some(&ahead) = lcp.get(offset + 16) {
            prefetch(text, ahead.index() + shared);
        }
        let pairs = text[offset..]
            .iter()
            .zip(&text[lcp[offset].index()..])
            .skip(shared);
        shared += pairs.take_while(|(own, other)| own == other).count();
        lcp[offset] = P::from_index(shared);
        shared = shared.saturating_sub(1);
    }
}
