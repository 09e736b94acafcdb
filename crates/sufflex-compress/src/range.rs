//! A range coder with 64 bits of state, for bits by their probability and for symbols by their counts.

/// A probability is so many bits, and never 0 or 1.
pub(crate) const PROBABILITY_BITS: u32 = 16;
/// The range is kept above this, so that counts of 30 bits lose nothing to rounding.
const LEAST_RANGE: u64 = 1 << 48;

/// A symbol's share of the counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub(crate) below: u32,
    pub(crate) count: u32,
}

/// Either direction, so that a model is written once. A decoder ignores the value that it is given, and both return the true one.
pub(crate) trait BitCoder {
    fn bit(&mut self, bit: bool, chance_of_one: u32) -> bool;

    /// At most 32 bits, all equally likely.
    fn raw(&mut self, value: u32, width: u32) -> u32;

    /// A bit whose chance is learned, at the rate of 1 in 2^`shift`.
    #[inline(always)]
    fn learned(&mut self, bit: bool, chance: &mut u16, shift: u32) -> bool {
        let bit = self.bit(bit, u32::from(*chance));
        learn(chance, bit, shift);
        bit
    }

    /// A number below N, a power of two, whose chances are learned bit by bit.
    #[inline]
    fn small<const N: usize>(&mut self, value: u32, chances: &mut [u16; N]) -> u32 {
        let mut node = 1;
        for place in (0..N.ilog2()).rev() {
            node = 2 * node
                + usize::from(self.learned(value >> place & 1 == 1, &mut chances[node], 5));
        }
        (node - N) as u32
    }

    /// A number of at least 1: its width in 5 bits, and its lower bits.
    fn number(&mut self, value: u32) -> u32 {
        let width = self.raw(value.max(1).ilog2(), 5);
        self.below_highest(value, width)
    }

    /// The same, with the chances of the widths learned.
    fn learned_number(&mut self, value: u32, widths: &mut [u16; 32]) -> u32 {
        let width = self.small(value.max(1).ilog2(), widths);
        self.below_highest(value, width)
    }

    /// The rest of a number whose highest one is at `place`.
    fn below_highest(&mut self, value: u32, place: u32) -> u32 {
        1 << place | self.raw(value & !(1 << place), place)
    }
}

/// An even chance.
pub(crate) const HALF: u16 = 1 << 15;

/// It never reaches 0.
#[inline(always)]
pub(crate) fn learn(chance: &mut u16, bit: bool, shift: u32) {
    let goal = if bit { 65_535 } else { 1 << shift };
    *chance = (i32::from(*chance) + ((goal - i32::from(*chance)) >> shift)) as u16;
}

pub(crate) struct RangeEncoder {
    low: u64,
    range: u64,
    out: Vec<u8>,
}

impl RangeEncoder {
    pub(crate) fn new() -> Self {
        Self {
            low: 0,
            range: u64::MAX,
            out: Vec::new(),
        }
    }

    #[inline(always)]
    fn narrow(&mut self, skipped: u64, range: u64) {
        let (low, carries) = self.low.overflowing_add(skipped);
        if carries {
            carry(&mut self.out);
        }
        (self.low, self.range) = (low, range);
        while self.range < LEAST_RANGE {
            self.out.extend(((self.low >> 48) as u16).to_be_bytes());
            self.low <<= 16;
            self.range <<= 16;
        }
    }

    #[inline]
    pub(crate) fn symbol(&mut self, share: Share, total: u32) {
        let unit = self.range / u64::from(total);
        self.narrow(unit * u64::from(share.below), unit * u64::from(share.count));
    }

    /// The decoder reads zeros past the end, so two more bytes suffice.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.narrow(LEAST_RANGE - 1, LEAST_RANGE - 1);
        self.out
    }
}

#[cold]
fn carry(out: &mut [u8]) {
    for byte in out.iter_mut().rev() {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            return;
        }
    }
}

impl BitCoder for RangeEncoder {
    #[inline(always)]
    fn bit(&mut self, bit: bool, chance_of_one: u32) -> bool {
        let ones = (self.range >> PROBABILITY_BITS) * u64::from(chance_of_one);
        let zero = u64::from(bit).wrapping_sub(1);
        self.narrow(
            ones & zero,
            std::hint::select_unpredictable(bit, ones, self.range - ones),
        );
        bit
    }

    #[inline]
    fn raw(&mut self, value: u32, width: u32) -> u32 {
        let unit = self.range >> width;
        self.narrow(unit * u64::from(value), unit);
        value
    }
}

/// Any bytes decode to something.
pub(crate) struct RangeDecoder<'a> {
    /// How far the code lies above the encoder's low end.
    code: u64,
    range: u64,
    rest: &'a [u8],
}

impl<'a> RangeDecoder<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let mut decoder = Self {
            code: 0,
            range: u64::MAX,
            rest: bytes,
        };
        (0..4).for_each(|_| decoder.shift());
        decoder
    }

    #[inline(always)]
    fn shift(&mut self) {
        let (&next, rest) = self.rest.split_first_chunk().unwrap_or((&[0; 2], &[]));
        self.code = self.code << 16 | u64::from(u16::from_be_bytes(next));
        self.rest = rest;
    }

    #[inline(always)]
    fn narrow(&mut self, skipped: u64, range: u64) {
        self.code -= skipped;
        self.range = range;
        while self.range < LEAST_RANGE {
            self.shift();
            self.range <<= 16;
        }
    }

    /// `find` gives the share that holds a count, which is below `total`.
    #[inline]
    pub(crate) fn symbol(&mut self, total: u32, find: impl FnOnce(u32) -> Share) {
        let unit = self.range / u64::from(total);
        let share = find((self.code / unit).min(u64::from(total) - 1) as u32);
        self.narrow(unit * u64::from(share.below), unit * u64::from(share.count));
    }
}

impl BitCoder for RangeDecoder<'_> {
    #[inline(always)]
    fn bit(&mut self, _: bool, chance_of_one: u32) -> bool {
        let ones = (self.range >> PROBABILITY_BITS) * u64::from(chance_of_one);
        let bit = self.code < ones;
        if bit {
            self.narrow(0, ones);
        } else {
            self.narrow(ones, self.range - ones);
        }
        bit
    }

    #[inline]
    fn raw(&mut self, _: u32, width: u32) -> u32 {
        let unit = self.range >> width;
        let value = (self.code / unit).min((1 << width) - 1);
        self.narrow(unit * value, unit);
        value as u32
    }
}
