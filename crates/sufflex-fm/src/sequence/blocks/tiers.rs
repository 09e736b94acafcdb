//! A variable-length code for entries, made of up to three tiers of bit planes.
//!
//! Each item has a digit in the first tier. The highest digit is an escape, and the items that take it
//! have a digit in the next tier too; the last tier needs no escape. Frequent entries come first, so
//! this comes close to a Huffman code. Unlike in a wavelet tree, a tier is one node, and all its planes
//! are compared at once, 256 items to an instruction.
//!
//! ```text
//! tier: | bytes per plane | plane of the digits' lowest bits | next plane | ... |
//!
//! widths 1, 2:  entries 0 0 3 0 1    tier 0: digits 0 0 1 0 1    tier 1: digits 2 0
//! ```

use sufflex_core::cpu::Cpu;

use super::simd::{LONG, SHORT, byte_at, ones_before, words_at};
use crate::sequence::planes;

pub(super) const MAX_TIERS: usize = 3;

/// The bits of a digit in each tier that is left, a nibble for each and the first lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Widths(u16);

impl Widths {
    #[inline(always)]
    pub(super) fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    pub(super) fn to_bits(self) -> u16 {
        self.0
    }

    /// A tier of `width` bits, followed by these.
    pub(super) fn after(self, width: usize) -> Self {
        Self(self.0 << 4 | width as u16)
    }

    #[inline(always)]
    pub(super) fn first(self) -> usize {
        usize::from(self.0 & 15)
    }

    #[inline(always)]
    pub(super) fn rest(self) -> Self {
        Self(self.0 >> 4)
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The first tier's highest digit: the escape, if another tier follows.
    #[inline(always)]
    pub(super) fn top_digit(self) -> usize {
        (1 << self.first()) - 1
    }

    /// The first entry of the last tier.
    pub(super) fn last_tier_start(self) -> usize {
        if self.rest().is_empty() {
            0
        } else {
            self.top_digit() + self.rest().last_tier_start()
        }
    }
}

/// Appends the tiers of `entries`, which it uses up.
pub(super) fn write(entries: &mut Vec<u8>, mut widths: Widths, out: &mut Vec<u8>) {
    let mut digits = Vec::with_capacity(entries.len());
    while !widths.is_empty() {
        let top = widths.top_digit() as u8;
        digits.clear();
        digits.extend(entries.iter().map(|&entry| entry.min(top)));
        out.push(digits.len().div_ceil(8) as u8);
        for plane in 0..widths.first() {
            out.extend(
                digits
                    .chunks(8)
                    .map(|eight| planes::gather(planes::word_of(eight), plane)),
            );
        }
        widths = widths.rest();
        if !widths.is_empty() {
            let mut escaped = 0;
            for item in 0..entries.len() {
                let entry = entries[item];
                entries[escaped] = entry.wrapping_sub(top);
                escaped += usize::from(entry >= top);
            }
            entries.truncate(escaped);
        }
    }
}

/// One bit for each item of a tier, and a spare word for reads that straddle two.
pub(super) type Mask = [u64; LONG + 1];

/// The 64 bits of `mask` from bit `start` on, which lies within the longest plane.
#[inline(always)]
pub(super) fn bits_from(mask: &Mask, start: usize) -> u64 {
    let word = start / 64 % LONG;
    ((u128::from(mask[word + 1]) << 64 | u128::from(mask[word])) >> (start % 64)) as u64
}

/// What a descent leaves behind in each tier that it passes: which items took the same digit, up to
/// and including item `last`.
#[derive(Default)]
pub(super) struct Trail {
    masks: [Mask; MAX_TIERS],
    last: [usize; MAX_TIERS],
    depth: usize,
}

impl Trail {
    /// Which items of the first tier are the entry that the descent found.
    #[inline(always)]
    pub(super) fn fold<C: Cpu>(&mut self, cpu: C) -> &Mask {
        for tier in (1..MAX_TIERS.min(self.depth + 1)).rev() {
            let mut taken = 0;
            for word in 0..LONG.min(self.last[tier - 1] / 64 + 1) {
                let escapes = self.masks[tier - 1][word];
                self.masks[tier - 1][word] =
                    cpu.deposit(bits_from(&self.masks[tier], taken), escapes);
                taken += escapes.count_ones() as usize;
            }
        }
        &self.masks[0]
    }
}

/// Which entry a descent counts.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Entry(usize),
    /// The one that stands at the last of the ends.
    AtEnd,
}

/// An entry, and how often it occurs before each of some ends.
#[derive(Clone, Copy)]
pub(super) struct Counted<const N: usize> {
    pub(super) entry: usize,
    pub(super) counts: [usize; N],
}

/// Stored tiers.
#[derive(Clone, Copy)]
pub(super) struct Tiers<'a> {
    pub(super) data: &'a [u8],
    pub(super) offset: usize,
    pub(super) widths: Widths,
}

impl Tiers<'_> {
    /// The bytes of each plane of the first tier.
    #[inline(always)]
    pub(super) fn stride(&self) -> usize {
        byte_at(self.data, self.offset)
    }

    /// Where a plane of the first tier starts.
    #[inline(always)]
    pub(super) fn plane(&self, plane: usize) -> usize {
        self.offset + 1 + plane * self.stride()
    }

    /// The tiers after the first.
    #[inline(always)]
    pub(super) fn rest(&self) -> Self {
        Self {
            data: self.data,
            offset: self.plane(self.widths.first()),
            widths: self.widths.rest(),
        }
    }

    /// Counts `target` before each of `ends`, which ascend.
    #[inline(always)]
    pub(super) fn descend<C: Cpu, const N: usize>(
        mut self,
        cpu: C,
        target: Target,
        mut ends: [usize; N],
        trail: &mut Trail,
    ) -> Counted<N> {
        let mut first_entry = 0;
        let mut depth = 0;
        loop {
            let is_last = self.widths.rest().is_empty();
            let top = self.widths.top_digit();
            let digit = match target {
                Target::Entry(entry) => Some(top.min(entry - first_entry)),
                Target::AtEnd => None,
            };
            trail.last[depth] = ends[N - 1];
            let mask = &mut trail.masks[depth];
            let digit = if ends[N - 1] < SHORT * 64 {
                self.scan::<C, SHORT, N>(cpu, digit, &mut ends, mask)
            } else {
                self.scan::<C, LONG, N>(cpu, digit, &mut ends, mask)
            };
            if digit < top || is_last || depth == MAX_TIERS - 1 {
                trail.depth = depth;
                return Counted {
                    entry: first_entry + digit,
                    counts: ends,
                };
            }
            first_entry += top;
            depth += 1;
            self = self.rest();
        }
    }

    /// Replaces `ends` by how often a digit of the first tier occurs before them. That is `wanted`, or
    /// else the one at the last end, and is returned.
    #[inline(always)]
    fn scan<C: Cpu, const WORDS: usize, const N: usize>(
        &self,
        cpu: C,
        wanted: Option<usize>,
        ends: &mut [usize; N],
        mask: &mut Mask,
    ) -> usize {
        let item = ends[N - 1];
        let mut digit = 0;
        let mut matches = [u64::MAX; WORDS];
        for plane in 0..self.widths.first() {
            let offset = self.plane(plane);
            let bit = match wanted {
                Some(wanted) => wanted >> plane & 1,
                None => byte_at(self.data, offset + item / 8) >> (item % 8) & 1,
            };
            digit |= bit << plane;
            let flip = (bit as u64).wrapping_sub(1);
            let words = words_at::<WORDS>(self.data, offset);
            for word in 0..WORDS {
                matches[word] &= words[word] ^ flip;
            }
        }
        mask[..WORDS].copy_from_slice(&matches);
        for end in ends {
            *end = ones_before(cpu, &matches, *end);
        }
        digit
    }
}
