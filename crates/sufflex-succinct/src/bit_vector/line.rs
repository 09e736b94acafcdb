//! One cache line of a plain bit vector.

use bytemuck::{Pod, Zeroable};
use sufflex_core::cpu::Cpu;

use crate::words::low_ones;

pub(crate) const LINE_BITS: usize = 496;
const LAST_WORD_BITS: usize = LINE_BITS % 64;

/// Masks for the bits between an offset and the middle, by half and by the offset within its byte. Byte 31 of
/// each is the offset's own.
static BETWEEN: [[[u8; 64]; 8]; 2] = {
    let mut masks = [[[0; 64]; 8]; 2];
    let mut index = 0;
    while index < 8 * 64 {
        let (bit, byte) = (index / 64, index % 64);
        let below = match byte {
            ..31 => 0xff,
            31 => (1 << bit) - 1,
            _ => 0,
        };
        (masks[0][bit][byte], masks[1][bit][byte]) = (!below, below);
        index += 1;
    }
    masks
};

/// Its bits, and above them a counter.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Line([u64; 8]);

impl Line {
    pub(super) const EMPTY: Self = Self([0; 8]);

    /// The first `bits` bits of `bytes`, after `before` ones in their superblock.
    pub(super) fn new(bytes: &[u8], bits: usize, before: u16) -> Self {
        let mut line = Self::EMPTY;
        let used = bits.div_ceil(8);
        bytemuck::bytes_of_mut(&mut line)[..used].copy_from_slice(&bytes[..used]);
        line.0[bits / 64] &= low_ones(bits % 64);
        let left: u32 = line.0[..4].iter().map(|word| word.count_ones()).sum();
        line.0[7] |= (u64::from(before) + u64::from(left)) << LAST_WORD_BITS;
        line
    }

    pub(super) fn ones(&self) -> usize {
        (0..8)
            .map(|word| self.matches(true, word).count_ones() as usize)
            .sum()
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        &bytemuck::bytes_of(self)[..LINE_BITS / 8]
    }

    #[inline(always)]
    pub(super) fn bit(&self, offset: usize) -> bool {
        self.0[offset / 64] >> (offset % 64) & 1 == 1
    }

    /// The ones before `offset` in the superblock. It has no branch and few instructions, so that the processor
    /// can overlap the misses of a plain loop of ranks.
    #[inline(always)]
    pub(super) fn rank(&self, offset: usize) -> usize {
        let half = offset / 256 % 2;
        let mask = &BETWEEN[half][offset % 8][31 - offset / 8 % 32..][..32];
        let mut ones = 0;
        for (word, &mask) in self.0[4 * half..][..4].iter().zip(mask.as_chunks().0) {
            ones += (word & u64::from_le_bytes(mask)).count_ones() as isize;
        }
        let middle = (self.0[7] >> LAST_WORD_BITS) as usize;
        middle.wrapping_add_signed(ones * (2 * half as isize - 1))
    }

    /// The words with ones where the line has `bit`.
    #[inline(always)]
    fn matches(&self, bit: bool, word: usize) -> u64 {
        let own = if word == 7 {
            low_ones(LAST_WORD_BITS)
        } else {
            u64::MAX
        };
        (self.0[word] ^ u64::from(bit).wrapping_sub(1)) & own
    }

    /// The first `bit` from `offset` on.
    #[inline]
    pub(super) fn next(&self, bit: bool, offset: usize) -> Option<usize> {
        let mut passed = low_ones(offset % 64);
        (offset / 64..8).find_map(|word| {
            let matches = self.matches(bit, word) & !std::mem::take(&mut passed);
            (matches != 0).then(|| 64 * word + matches.trailing_zeros() as usize)
        })
    }

    /// The offset of the `bit` that has `rank` others before it.
    #[inline(always)]
    pub(super) fn select<C: Cpu>(&self, cpu: C, bit: bool, rank: usize) -> Option<usize> {
        let mut before = [0; 8];
        let (mut total, mut found) = (0, 0);
        for (word, before) in before.iter_mut().enumerate() {
            *before = total;
            total += self.matches(bit, word).count_ones() as usize;
            found += usize::from(total <= rank);
        }
        let inside = rank - before.get(found)?;
        let matches = self.0[found] ^ u64::from(bit).wrapping_sub(1);
        Some(64 * found + cpu.select(matches, inside as u32) as usize)
    }
}
