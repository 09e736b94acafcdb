//! Bits in 64-bit words, lowest first.

/// How many bits of a [`window`] are always real.
pub(crate) const WINDOW_BITS: usize = 57;

/// The bits from `position` on. It needs a spare word after the last, and reads zeros beyond that.
#[inline(always)]
pub(crate) fn window(words: &[u64], position: usize) -> u64 {
    let bytes: &[u8] = bytemuck::cast_slice(words);
    match bytes.get(position / 8..position / 8 + 8) {
        Some(bytes) => bytemuck::pod_read_unaligned::<u64>(bytes) >> (position % 8),
        None => 0,
    }
}

/// The lowest `count` bits set, for `count` below 64.
#[inline(always)]
pub(crate) fn low_ones(count: usize) -> u64 {
    (1 << count) - 1
}

/// The words that hold `bits` bits, and a spare one for unaligned reads.
pub(crate) fn padded_words(bits: usize) -> usize {
    bits.div_ceil(64) + 1
}
