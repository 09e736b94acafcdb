//! The reads and the two vector operations of the block kernels, each with a portable twin.

use sufflex_core::cpu::Cpu;

use super::geometry::MAX_HALF;

/// The longest bit plane, and so the padding that lets the last block be read in whole planes.
pub(super) const PLANE_BYTES: usize = MAX_HALF / 8;
/// The words of the longest bit plane.
pub(super) const LONG: usize = MAX_HALF / 64;
/// The words of one vector, which is enough for most scans.
pub(super) const SHORT: usize = 4;

/// The bytes from `offset` on. Out of bounds, which only damage leads to, they are zeros.
#[inline(always)]
pub(super) fn bytes_at<const N: usize>(data: &[u8], offset: usize) -> &[u8; N] {
    match data.get(offset..offset + N).and_then(<[u8]>::first_chunk) {
        Some(bytes) => bytes,
        None => &[0; N],
    }
}

#[inline(always)]
pub(super) fn byte_at(data: &[u8], offset: usize) -> usize {
    data.get(offset).copied().unwrap_or(0).into()
}

#[inline(always)]
pub(super) fn words_at<const WORDS: usize>(data: &[u8], offset: usize) -> [u64; WORDS] {
    let bytes = bytes_at::<PLANE_BYTES>(data, offset).as_chunks::<8>().0;
    let mut words = [0; WORDS];
    for index in 0..WORDS {
        words[index] = u64::from_le_bytes(bytes[index]);
    }
    words
}

/// The ones among the first `end` bits. `WORDS` is a multiple of 4, and at most [`LONG`].
#[inline(always)]
pub(super) fn ones_before<C: Cpu, const WORDS: usize>(
    _cpu: C,
    words: &[u64; WORDS],
    end: usize,
) -> usize {
    #[cfg(target_arch = "x86_64")]
    if C::AVX2 {
        // SAFETY: holding a `C` with this constant set proves that AVX2 is present.
        return unsafe { avx2::ones_before(words, end) };
    }
    let whole = &words[..WORDS.min(end / 64)];
    let part = words
        .get(end / 64)
        .map_or(0, |word| word & ((1 << (end % 64)) - 1));
    (whole.iter().map(|word| word.count_ones()).sum::<u32>() + part.count_ones()) as usize
}

/// The first place of `byte` in `bytes`, or 32.
#[inline(always)]
pub(super) fn find_byte<C: Cpu>(_cpu: C, bytes: &[u8; 32], byte: u8) -> usize {
    #[cfg(target_arch = "x86_64")]
    if C::AVX2 {
        // SAFETY: holding a `C` with this constant set proves that AVX2 is present.
        return unsafe { avx2::find_byte(bytes, byte) };
    }
    bytes.iter().position(|&other| other == byte).unwrap_or(32)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    /// Counts by looking up each nibble, as Muła, Kurz and Lemire describe.
    ///
    /// # Safety
    ///
    /// AVX2 must be present.
    #[inline(always)]
    pub(super) unsafe fn ones_before<const WORDS: usize>(
        words: &[u64; WORDS],
        end: usize,
    ) -> usize {
        // SAFETY: the caller vouches for AVX2, and nothing here touches memory.
        unsafe {
            let nibble_ones = _mm256_broadcastsi128_si256(_mm_setr_epi8(
                0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,
            ));
            let low_nibbles = _mm256_set1_epi8(0x0f);
            let mut wanted = _mm256_subs_epu16(
                _mm256_set1_epi64x(end as i64),
                _mm256_setr_epi64x(0, 64, 128, 192),
            );
            let mut sums = _mm256_setzero_si256();
            for &four in words.as_chunks::<4>().0 {
                // A shift by 64 or more leaves nothing, so such a word is kept whole.
                let unwanted = _mm256_sllv_epi64(_mm256_set1_epi8(-1), wanted);
                let bits = _mm256_andnot_si256(unwanted, bytemuck::cast(four));
                let low = _mm256_and_si256(bits, low_nibbles);
                let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bits), low_nibbles);
                sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(nibble_ones, low));
                sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(nibble_ones, high));
                wanted = _mm256_subs_epu16(wanted, _mm256_set1_epi64x(256));
            }
            let sums = _mm_add_epi8(
                _mm256_castsi256_si128(sums),
                _mm256_extracti128_si256::<1>(sums),
            );
            let sums = _mm_add_epi8(sums, _mm_unpackhi_epi64(sums, sums));
            _mm_cvtsi128_si64(_mm_sad_epu8(sums, _mm_setzero_si128())) as usize
        }
    }

    /// # Safety
    ///
    /// AVX2 must be present.
    #[inline(always)]
    pub(super) unsafe fn find_byte(bytes: &[u8; 32], byte: u8) -> usize {
        // SAFETY: the caller vouches for AVX2, and nothing here touches memory.
        unsafe {
            let equal = _mm256_cmpeq_epi8(bytemuck::cast(*bytes), _mm256_set1_epi8(byte as i8));
            _mm256_movemask_epi8(equal).trailing_zeros() as usize
        }
    }
}
