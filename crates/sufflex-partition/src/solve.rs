//! The algorithms. Each finds a short path from the first border between items to the last, in the
//! graph whose edges are pieces.

mod fast;
mod grid;
mod ladder;
mod paths;
mod polish;
mod thinning;

use std::ops::Range;

use sufflex_core::{Progress, Result};

use crate::cost::Private;
use crate::partition::{Piece, priced};
use crate::{Cost, Partitioner, Windows};
use grid::Grid;
use ladder::Ladder;
use paths::Paths;
use thinning::Thinning;

pub(crate) use fast::{FastOptions, fast};

/// Progress is reported each time this many offsets have passed.
const REPORT_SPACING: usize = 1 << 14;

pub(crate) struct Problem<'a, C> {
    pub(crate) cost: &'a C,
    pub(crate) max_piece: usize,
    pub(crate) progress: &'a dyn Progress,
}

impl<C> Clone for Problem<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Problem<'_, C> {}

/// The pieces that are allowed to start at one item.
#[derive(Clone, Copy)]
struct Reach {
    start: usize,
    last_end: usize,
}

impl<C: Cost> Problem<'_, C> {
    fn allows(self, start: usize, end: usize) -> bool {
        end == start + 1
            || self
                .cost
                .offset(end)
                .saturating_sub(self.cost.offset(start))
                <= self.max_piece
    }

    /// One for each item, in order.
    fn reaches(self) -> impl Iterator<Item = Reach> {
        let len = self.cost.len();
        let mut last_end = 0;
        (0..len).map(move |start| {
            while last_end < len && self.allows(start, last_end + 1) {
                last_end += 1;
            }
            Reach { start, last_end }
        })
    }

    /// As [`reaches`](Self::reaches), and counts them as progress.
    fn reported_reaches(self) -> impl Iterator<Item = Reach> {
        let mut reported = self.cost.offset(0);
        self.reaches().inspect(move |reach| {
            let passed = self.cost.offset(reach.start + 1).saturating_sub(reported);
            if passed >= REPORT_SPACING || reach.start + 1 == self.cost.len() {
                self.progress.advance(passed as u64);
                reported += passed;
            }
        })
    }

    /// The number of allowed pieces.
    pub(crate) fn candidates(self) -> u64 {
        let counts = self.reaches().map(|reach| reach.last_end - reach.start);
        counts.fold(0, |sum, count| sum.saturating_add(count as u64))
    }
}

pub(crate) fn exact<C: Cost>(problem: Problem<'_, C>) -> Result<Vec<Piece>> {
    let mut paths = Paths::new(problem.cost.len())?;
    for Reach { start, last_end } in problem.reported_reaches() {
        let mut window = problem.cost.windows(start, 1);
        for end in start + 1..=last_end {
            window.append(0);
            let bits = window.size(0);
            if bits == f64::INFINITY {
                break;
            }
            paths.relax(start, end, paths.bits_to(start) + bits);
        }
    }
    Ok(paths.pieces())
}

pub(crate) fn within<C: Cost>(problem: Problem<'_, C>, epsilon: f64) -> Result<Vec<Piece>> {
    let pieces = within_on_grid(problem, 0..problem.cost.len(), 1, epsilon)?;
    Ok(polish::join(problem, &pieces))
}

/// Partitions `items` between cells of `cell_len`, each of which is an allowed piece.
fn within_on_grid<C: Cost>(
    problem: Problem<'_, C>,
    items: Range<usize>,
    cell_len: usize,
    epsilon: f64,
) -> Result<Vec<Piece>> {
    let Problem {
        cost,
        max_piece,
        progress,
    } = problem;
    if let Some(cost) = cost.as_order0(Private)
        && items.len() <= thinning::MAX_LEN
        && epsilon >= thinning::LEAST_EPSILON
    {
        let start = items.start;
        let thinning = Thinning {
            cost,
            items,
            cell_len,
            max_piece,
            epsilon,
            progress,
        };
        return Ok(priced(cost, start, &thinning.cuts()?));
    }
    let grid = Grid {
        cost,
        items,
        cell_len,
    };
    let mut pieces = cheaper_of_both(
        Problem {
            cost: &grid,
            max_piece,
            progress,
        },
        epsilon,
    )?;
    pieces
        .iter_mut()
        .for_each(|piece| piece.end = grid.item(piece.end));
    Ok(pieces)
}

/// Runs the ladder, or the exact programme if that has less to do and is within its limit.
fn cheaper_of_both<C: Cost>(problem: Problem<'_, C>, epsilon: f64) -> Result<Vec<Piece>> {
    let ladder = Ladder::survey(problem, epsilon);
    // A window takes one removal and one addition for each item.
    let moves = ladder
        .affordable_windows()
        .saturating_mul(2 * problem.cost.len() as u64);
    if problem.candidates() <= moves.min(Partitioner::EXACT_LIMIT) {
        exact(problem)
    } else {
        ladder.solve(problem)
    }
}

pub(crate) fn pruned<C: Cost>(problem: Problem<'_, C>, epsilon: f64) -> Result<Vec<Piece>> {
    Ladder::survey(problem, epsilon).solve(problem)
}
