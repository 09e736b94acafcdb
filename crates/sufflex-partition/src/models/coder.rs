//! What an order-0 coder pays, as a sum that a window can keep up to date.
//!
//! Every coder's cost splits into a term for the piece's length and one for each symbol's count, as in
//! the paper's Equation 2. The terms are integers, so a running sum is the same as a fresh one however
//! long it has run.

use std::fmt;

use serde::{Deserialize, Serialize};

/// An order-0 coder, and with it the cost of the model that each piece needs.
///
/// A piece of n symbols pays 32 bits for its length and the following, where s bits name a symbol and a
/// sum is over the counts c of those that occur. The costs are monotone, and exact to one part in a
/// million.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Coder {
    /// n H0 + Σ (s + 5): a Huffman code, taken to reach the entropy, and a code length for each symbol. A real one is
    /// about 1% longer on text, and up to a bit for each symbol where one of them dominates.
    Huffman,
    /// The same and n more: the paper's bound, which a Huffman code never passes.
    HuffmanBound,
    /// n H0 + Σ (s + 1 + log c): arithmetic coding with stored counts.
    #[default]
    Arithmetic,
    /// log (n! / Π c!) + Σ (s + log c): arithmetic coding that learns its counts, and keeps a count of
    /// one for an escape that spells a new symbol.
    Adaptive,
}

const PIECE_BITS: f64 = 32.0;
const CODE_LENGTH_BITS: f64 = 5.0;
/// A bit in fixed point. It leaves room for pieces of 2^39 bits.
const ONE: f64 = (1 << 24) as f64;
/// Counts below 2^11 have their own steps. Larger ones share a straight line with their neighbours.
const MANTISSA_BITS: u32 = 10;

/// A coder's terms, in fixed point.
#[derive(Clone)]
pub(crate) struct Prices {
    /// By the number of symbols that were coded together.
    pub(crate) length: Curve,
    /// By one symbol's count.
    pub(crate) count: Curve,
    name_bits: u32,
}

impl Prices {
    /// What every piece pays.
    pub(crate) const PIECE: i64 = (PIECE_BITS * ONE) as i64;

    /// For counts up to `largest`.
    pub(crate) fn new(coder: Coder, name_bits: u32, largest: usize) -> Self {
        let name = f64::from(name_bits);
        // The two curves share this exact term, so that no rounding makes a cost fall.
        let growth = |from: f64, to: f64| match coder {
            Coder::Huffman | Coder::HuffmanBound | Coder::Arithmetic => {
                fixed(slope_of_n_log_n(from, to))
            }
            Coder::Adaptive => fixed(((from + to + 1.0) / 2.0).log2()),
        };
        let model = |from: f64, to: f64| match (coder, from == 0.0) {
            (Coder::Huffman | Coder::HuffmanBound, true) => name + CODE_LENGTH_BITS,
            (Coder::Arithmetic, true) => name + 1.0,
            (Coder::Adaptive, true) => name,
            (Coder::Huffman | Coder::HuffmanBound, false) => 0.0,
            (_, false) => (to / from).log2() / (to - from),
        };
        let waste = fixed(if coder == Coder::HuffmanBound {
            1.0
        } else {
            0.0
        });
        Self {
            length: Curve::new(largest, |from, to| growth(from, to) + waste),
            count: Curve::new(largest, |from, to| {
                fixed(model(from, to)) - growth(from, to)
            }),
            name_bits,
        }
    }

    /// A symbol written out.
    pub(crate) fn literal(&self) -> i64 {
        fixed(self.name_bits.into())
    }

    /// The cost of a piece whose terms add up to `sum`. They may wrap around on the way.
    #[inline(always)]
    pub(crate) fn bits(sum: i64) -> f64 {
        sum as f64 * (1.0 / ONE) + PIECE_BITS
    }

    /// The cost of a piece with these counts.
    pub(crate) fn of_counts(&self, counts: impl IntoIterator<Item = usize>) -> f64 {
        let (mut len, mut sum) = (0, 0i64);
        for count in counts {
            len += count;
            sum = sum.wrapping_add(self.count.value(count));
        }
        Self::bits(sum.wrapping_add(self.length.value(len)))
    }
}

impl fmt::Debug for Prices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prices").finish_non_exhaustive()
    }
}

fn fixed(bits: f64) -> i64 {
    (bits * ONE).round() as i64
}

fn slope_of_n_log_n(from: f64, to: f64) -> f64 {
    if from == 0.0 {
        return to.log2();
    }
    to.log2() + from / (to - from) * ((to - from) / from).ln_1p() / std::f64::consts::LN_2
}

/// A function of counts that is 0 at 0, and straight within each *bucket* of counts.
///
/// A count's bucket is the leading bits of its successor as a float, so the tables stay in the cache
/// however long a window is.
#[derive(Clone)]
pub(crate) struct Curve {
    steps: Vec<i64>,
    /// Where each bucket's line would meet count 0.
    intercepts: Vec<i64>,
}

impl Curve {
    fn new(largest: usize, slope: impl Fn(f64, f64) -> i64) -> Self {
        let largest = largest.max(1);
        let buckets = bucket(largest) + 1;
        let (mut steps, mut intercepts) = (vec![0; buckets], vec![0; buckets]);
        let (mut count, mut value) = (0usize, 0i64);
        while count <= largest {
            let width = 1 << (count + 1).ilog2().saturating_sub(MANTISSA_BITS);
            let step = slope(count as f64, (count + width) as f64);
            steps[bucket(count)] = step;
            intercepts[bucket(count)] = value.wrapping_sub(step.wrapping_mul(count as i64));
            value = value.wrapping_add(step.wrapping_mul(width as i64));
            count += width;
        }
        Self { steps, intercepts }
    }

    /// The rise from `count` to the next.
    #[inline(always)]
    pub(crate) fn step(&self, count: usize) -> i64 {
        self.steps[bucket(count)]
    }

    #[inline(always)]
    pub(crate) fn value(&self, count: usize) -> i64 {
        let bucket = bucket(count);
        self.intercepts[bucket].wrapping_add(self.steps[bucket].wrapping_mul(count as i64))
    }

    /// The rise from one count to another.
    #[inline(always)]
    pub(crate) fn rise(&self, from: usize, to: usize) -> i64 {
        self.value(to).wrapping_sub(self.value(from))
    }
}

#[inline(always)]
fn bucket(count: usize) -> usize {
    let leading_bits = |float: f64| float.to_bits() >> (f64::MANTISSA_DIGITS - 1 - MANTISSA_BITS);
    (leading_bits((count as i64 + 1) as f64) - leading_bits(1.0)) as usize
}
