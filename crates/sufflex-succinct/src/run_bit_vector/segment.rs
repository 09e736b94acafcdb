//! Decoding a segment, several runs at a time.
//!
//! ```text
//! | the first run's bit | a gamma code for each run's length | zeros |
//! ```

use super::directory::Counts;
use crate::Run;
use crate::staged::{Measure, Ranked};
use crate::words::{WINDOW_BITS, low_ones, window};

const TABLE_BITS: usize = 12;
/// How many lookups one read of the segment feeds.
const LOOKUPS: usize = WINDOW_BITS / TABLE_BITS;

/// The whole codes at the start of some bits.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
struct Jump {
    /// What they take.
    bits: u8,
    /// 8 if they are odd in number, else 0.
    turn: u8,
    /// The sum of the first, third and so on; above it, that of the others.
    sums: u16,
}

static JUMPS: [Jump; 1 << TABLE_BITS] = {
    let mut jumps = [Jump {
        bits: 0,
        turn: 0,
        sums: 0,
    }; 1 << TABLE_BITS];
    let mut index = 0;
    while index < jumps.len() {
        let jump = &mut jumps[index];
        loop {
            let rest = index >> jump.bits;
            let width = rest.trailing_zeros() as usize;
            if jump.bits as usize + 2 * width >= TABLE_BITS {
                break;
            }
            let len = 1 << width | (rest >> (width + 1)) & ((1 << width) - 1);
            jump.sums += (len as u16) << jump.turn;
            jump.turn ^= 8;
            jump.bits += 2 * width as u8 + 1;
        }
        index += 1;
    }
    jumps
};

/// A place between two runs of a segment. As an iterator it gives the later runs.
pub(super) struct Scan<'a> {
    /// The segment, and the word after it.
    words: &'a [u64],
    offset: usize,
    /// 8 if the next run is of ones, else 0.
    turn: u32,
    before: Counts,
}

/// The code of a run.
struct Gamma {
    len: usize,
    bits: usize,
}

impl<'a> Scan<'a> {
    #[inline(always)]
    pub(super) fn new(words: &'a [u64], before: Counts) -> Self {
        let turn = 8 * (window(words, 0) & 1) as u32;
        Self {
            words,
            offset: 1,
            turn,
            before,
        }
    }

    /// The next code, unless only zeros follow.
    #[inline(always)]
    fn peek(&self) -> Option<Gamma> {
        let width = window(self.words, self.offset).trailing_zeros() as usize;
        if width >= WINDOW_BITS {
            return None;
        }
        let rest = window(self.words, self.offset + width + 1) & low_ones(width);
        Some(Gamma {
            len: (1 << width | rest) as usize,
            bits: 2 * width + 1,
        })
    }

    #[inline(always)]
    fn pass(&mut self, Gamma { len, bits }: Gamma) -> Run {
        let run = Run {
            bit: self.turn != 0,
            len,
        };
        self.before.add(run);
        self.offset += bits;
        self.turn ^= 8;
        run
    }

    /// Passes short runs by table, while they have at most `left` bits of `measure`. True if it stopped at
    /// a code that is too long for the table.
    #[inline(always)]
    fn jump(&mut self, measure: Measure, left: &mut usize) -> bool {
        let mask = measure.of(0x00ff, 0xff00) as u16;
        loop {
            let mut bits = window(self.words, self.offset);
            for _ in 0..LOOKUPS {
                let jump = JUMPS[bits as usize % JUMPS.len()];
                let sums = jump.sums.rotate_left(self.turn);
                let [zeros, ones] = (sums & mask).to_le_bytes().map(usize::from);
                if jump.bits == 0 {
                    return true;
                }
                let Some(rest) = left.checked_sub(zeros + ones) else {
                    return false;
                };
                *left = rest;
                let [zeros, ones] = sums.to_le_bytes().map(usize::from);
                self.before.zeros = self.before.zeros.wrapping_add(zeros);
                self.before.ones = self.before.ones.wrapping_add(ones);
                self.turn ^= u32::from(jump.turn);
                self.offset += usize::from(jump.bits);
                bits >>= jump.bits;
            }
        }
    }

    /// Stops before the run that holds the bit with `target` bits of `measure` before it, and says how far
    /// into the run that is.
    #[inline(always)]
    fn seek(&mut self, measure: Measure, target: usize) -> usize {
        let mut left = target.wrapping_sub(measure.of(self.before.zeros, self.before.ones));
        loop {
            let is_long = self.jump(measure, &mut left);
            loop {
                let Some(gamma) = self.peek() else {
                    return left;
                };
                let ones = if self.turn != 0 { gamma.len } else { 0 };
                let Some(rest) = left.checked_sub(measure.of(gamma.len - ones, ones)) else {
                    return left;
                };
                left = rest;
                self.pass(gamma);
                if is_long {
                    break;
                }
            }
        }
    }

    /// `position` is not before that of an earlier call.
    #[inline(always)]
    pub(super) fn rank(&mut self, position: usize) -> Ranked {
        let inside = self.seek(Measure::Bits, position);
        let bit = self.turn != 0;
        Ranked {
            bit,
            ones: self.before.ones.wrapping_add(if bit { inside } else { 0 }),
        }
    }

    #[inline(always)]
    pub(super) fn select(&mut self, bit: bool, rank: usize) -> usize {
        let inside = self.seek(if bit { Measure::Ones } else { Measure::Zeros }, rank);
        self.before.total().wrapping_add(inside)
    }
}

impl Iterator for Scan<'_> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        let end = 64 * self.words.len().saturating_sub(1);
        let gamma = self
            .peek()
            .filter(|gamma| self.offset + gamma.bits <= end)?;
        Some(self.pass(gamma))
    }
}
