//! Where the BWT is cut. The items are its runs, and a piece pays their order-0 entropy and its header.

use sufflex_core::Result;
use sufflex_partition::{Cost, Windows};

use crate::split::{self, Split};
use crate::transform::runs;

/// What a piece is taken to cost, and each distinct byte in it. Less makes files smaller still, and slower to decode.
const PIECE_BITS: f64 = 100.0;
const TOKEN_BITS: f64 = 3.0;
/// In runs. It bounds the table of logarithms.
const LONGEST_PIECE: usize = 1 << 14;
const GRID: usize = 128;
/// Sums are kept in whole 256ths of a bit, so that they do not drift.
const BIT: f64 = 256.0;

struct RunCost {
    tokens: Vec<u8>,
    bytes: usize,
    /// n log n.
    growth: Vec<i64>,
    /// The rise from each count of a token to the next.
    steps: Vec<i32>,
}

/// Offsets in `bytes`.
pub(super) fn ends(bytes: &[u8], split: Split) -> Result<Vec<usize>> {
    let tokens = Vec::from_iter(runs(bytes).map(|run| run.byte));
    let longest = if split == Split::Halves {
        tokens.len()
    } else {
        LONGEST_PIECE.min(tokens.len())
    };
    let growth = Vec::from_iter(
        (0..=longest + 1).map(|n| (n as f64 * (n.max(1) as f64).log2() * BIT) as i64),
    );
    let mut steps = Vec::from_iter(growth.windows(2).map(|pair| (pair[0] - pair[1]) as i32));
    steps[0] = (TOKEN_BITS * BIT) as i32;
    let cost = RunCost {
        tokens,
        bytes: bytes.len(),
        growth,
        steps,
    };
    let cuts = split.cut(&cost, &split::fast().max_piece(cost.offset(LONGEST_PIECE)))?;
    let (mut runs, mut end) = (runs(bytes), 0);
    let ends = cuts.pieces().map(|piece| {
        end += runs
            .by_ref()
            .take(piece.len())
            .map(|run| run.len as usize)
            .sum::<usize>();
        end
    });
    Ok(ends.collect())
}

impl Cost for RunCost {
    fn len(&self) -> usize {
        self.tokens.len()
    }

    fn windows(&self, start: usize, count: usize) -> impl Windows {
        Counters {
            cost: self,
            tokens: &self.tokens[start..],
            windows: vec![
                Window {
                    len: 0,
                    sum: 0,
                    counts: [0; 256]
                };
                count
            ],
        }
    }

    /// As if all runs had the mean length.
    fn offset(&self, run: usize) -> usize {
        run * (self.bytes / self.tokens.len()).min(16)
    }

    fn grid(&self) -> usize {
        GRID
    }
}

#[derive(Clone)]
struct Window {
    len: usize,
    sum: i64,
    counts: [u32; 256],
}

struct Counters<'a> {
    cost: &'a RunCost,
    tokens: &'a [u8],
    windows: Vec<Window>,
}

impl RunCost {
    #[inline(always)]
    fn step(&self, count: u32) -> i64 {
        self.steps[(count as usize).min(self.steps.len() - 1)].into()
    }
}

impl Windows for Counters<'_> {
    #[inline]
    fn remove(&mut self) {
        self.remove_many(1);
    }

    #[inline]
    fn append(&mut self, window: usize) {
        self.append_many(window, 1);
    }

    #[inline]
    fn size(&mut self, window: usize) -> f64 {
        let Window { len, sum, .. } = self.windows[window];
        self.cost.growth.get(len).map_or(f64::INFINITY, |growth| {
            (growth + sum) as f64 / BIT + PIECE_BITS
        })
    }

    #[inline]
    fn remove_many(&mut self, count: usize) {
        let (gone, rest) = self.tokens.split_at(count);
        self.tokens = rest;
        for Window { len, sum, counts } in &mut self.windows {
            *len -= count;
            let fall = gone.iter().map(|&token| {
                let count = &mut counts[usize::from(token)];
                *count -= 1;
                self.cost.step(*count)
            });
            *sum -= fall.sum::<i64>();
        }
    }

    #[inline]
    fn append_many(&mut self, window: usize, count: usize) {
        let Window { len, sum, counts } = &mut self.windows[window];
        let rise = self.tokens[*len..][..count].iter().map(|&token| {
            let count = &mut counts[usize::from(token)];
            *count += 1;
            self.cost.step(*count - 1)
        });
        *sum += rise.sum::<i64>();
        *len += count;
    }
}
