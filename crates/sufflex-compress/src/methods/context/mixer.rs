//! Logistic mixing of eight predictions of a bit.
//!
//! It only adds, multiplies and converts `f32`, in a fixed order, which gives the same result on every processor.

use crate::range::BitCoder;

pub(super) const INPUTS: usize = 8;
/// The chance of a one. It stays [`MARGIN`] away from 0 and 1.
pub(super) type Chance = f32;
pub(super) const EVEN: Chance = 0.5;
const MARGIN: f32 = 1.0 / 4096.0;

const STEPS: usize = 4096;
/// The logistic domain is cut at so much either way.
const REACH: f64 = 10.0;
const STEP: f64 = 2.0 * REACH / STEPS as f64;

const fn exp(x: f64) -> f64 {
    let (mut power, mut squarings) = (1.0 + x / (1 << 24) as f64, 24);
    while squarings > 0 {
        power *= power;
        squarings -= 1;
    }
    power
}

/// The logistic function, from steps to the coder's chances.
static SQUASH: [u16; STEPS] = {
    let (mut table, mut step) = ([0; STEPS], 0);
    while step < STEPS {
        table[step] = (65_536.0 / (1.0 + exp(REACH - step as f64 * STEP))) as u16;
        step += 1;
    }
    table
};

/// The logarithm of the odds, roughly, in 2^23rds of a bit: a float's bits rise as its logarithm does.
#[inline(always)]
fn stretch(chance: Chance) -> f32 {
    (chance.to_bits() as i32 - (1.0 - chance).to_bits() as i32) as f32
}

/// The weight that would pass one input on as it is.
const WHOLE: f32 = (std::f64::consts::LN_2 / STEP) as f32 / (1 << 23) as f32;

/// How fast a mixer learns.
pub(super) struct Rates {
    /// The share of the way to each bit that each chance goes.
    pub(super) chances: [f32; INPUTS],
    pub(super) weights: f32,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Weights([f32; INPUTS]);

impl Default for Weights {
    fn default() -> Self {
        Self([0.15 * WHOLE; INPUTS])
    }
}

impl Weights {
    /// Codes a bit by the mixed `chances`, and lets them and the weights learn from it.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        coder: &mut impl BitCoder,
        bit: bool,
        chances: [&mut Chance; INPUTS],
        rates: &Rates,
    ) -> bool {
        let (mut before, mut inputs, mut sums) = ([0.0; INPUTS], [0.0; INPUTS], [0.0; 4]);
        for index in 0..INPUTS {
            before[index] = *chances[index];
            inputs[index] = stretch(before[index]);
        }
        for index in 0..4 {
            sums[index] = inputs[index] * self.0[index] + inputs[index + 4] * self.0[index + 4];
        }
        let sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
        // Adding 2^23 leaves the rounded number in the low bits, at less cost than a checked cast.
        const MIDDLE: f32 = ((1 << 23) + STEPS / 2) as f32;
        let step = ((sum + MIDDLE).to_bits() as i32)
            .wrapping_sub(0x4b00_0000)
            .clamp(0, STEPS as i32 - 1);
        let chance = SQUASH[step as usize];
        let bit = coder.bit(bit, chance.into());

        let error = ((i32::from(bit) << 16) - i32::from(chance)) as f32
            * (rates.weights * (WHOLE / (1u64 << 39) as f32));
        let goal = [MARGIN, 1.0 - MARGIN][usize::from(bit)];
        for index in 0..INPUTS {
            self.0[index] += error * inputs[index];
            before[index] += (goal - before[index]) * rates.chances[index];
        }
        for index in 0..INPUTS {
            *chances[index] = before[index];
        }
        bit
    }
}
