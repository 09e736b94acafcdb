//! Logistic mixing of eight predictions of a bit.
//!
//! It uses only additions and multiplications of `f32`, in a fixed order, which give the same result on every processor.

use crate::range::{BitCoder, learn};

pub(super) const INPUTS: usize = 8;
/// For an error in 65,536ths and an input in steps.
const RATE: f32 = 1e-10;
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

const fn logistic(step: usize) -> f64 {
    1.0 / (1.0 + exp(REACH - (step as f64 + 0.5) * STEP))
}

/// From steps to chances.
static SQUASH: [u16; STEPS] = {
    let (mut table, mut step) = ([0; STEPS], 0);
    while step < STEPS {
        table[step] = (logistic(step) * 65_536.0) as u16;
        step += 1;
    }
    table
};

/// From the highest 10 bits of a chance to steps from the middle.
static STRETCH: [f32; 1024] = {
    let (mut table, mut index, mut step) = ([0.0; 1024], 0, 0);
    while index < table.len() {
        while logistic(step) * 1024.0 < index as f64 + 0.5 {
            step += 1;
        }
        table[index] = step as f32 - (STEPS / 2) as f32;
        index += 1;
    }
    table
};

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Weights([f32; INPUTS]);

impl Default for Weights {
    fn default() -> Self {
        Self([0.15; INPUTS])
    }
}

impl Weights {
    /// Codes a bit by the mixed `chances`, and lets them and the weights learn from it, each chance at 1 in 2^shift.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        coder: &mut impl BitCoder,
        bit: bool,
        chances: [&mut u16; INPUTS],
        shifts: [u32; INPUTS],
    ) -> bool {
        let mut inputs = [0.0; INPUTS];
        for index in 0..INPUTS {
            inputs[index] = STRETCH[usize::from(*chances[index] >> 6)];
        }
        let mut sums = [0.0; 4];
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
        let error = ((i32::from(bit) << 16) - i32::from(chance)) as f32 * RATE;
        for index in 0..INPUTS {
            self.0[index] += error * inputs[index];
        }
        for index in 0..INPUTS {
            learn(chances[index], bit, shifts[index]);
        }
        bit
    }
}
