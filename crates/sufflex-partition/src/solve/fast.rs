//! The fast mode: few windows over a grid, chunk by chunk, and then local repairs.

use std::num::NonZeroUsize;
use std::ops::Range;

use rayon::prelude::*;
use sufflex_core::{Error, Result};

use super::{Problem, polish, within_on_grid};
use crate::Cost;
use crate::partition::Piece;

/// [`Partitioner::fast`](crate::Partitioner::fast) states these three.
const CHUNK_CELLS: usize = 4096;
const CHUNK_OFFSETS: usize = 1 << 20;
const EPSILON: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FastOptions {
    pub(crate) grid: Option<NonZeroUsize>,
    pub(crate) threads: Option<NonZeroUsize>,
}

pub(crate) fn fast<C: Cost>(problem: Problem<'_, C>, options: FastOptions) -> Result<Vec<Piece>> {
    let len = problem.cost.len();
    let wanted = options.grid.map_or(problem.cost.grid(), NonZeroUsize::get);
    let cell_len = fitting_cell_len(problem, wanted.clamp(1, len));
    let chunks = chunks(problem.cost, cell_len);
    let solve = |items: &Range<usize>| solve_chunk(problem, items.clone(), cell_len);
    let in_parallel = || chunks.par_iter().map(solve).collect();
    let solved: Result<Vec<Vec<Piece>>> = match options.threads.map(NonZeroUsize::get) {
        threads if threads == Some(1) || chunks.len() == 1 => chunks.iter().map(solve).collect(),
        Some(threads) => rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(chunks.len()))
            .build()
            .map_err(|error| Error::from(std::io::Error::other(error)))?
            .install(in_parallel),
        None => in_parallel(),
    };

    Ok(polish::join(problem, &solved?.concat()))
}

fn chunks(cost: &impl Cost, cell_len: usize) -> Vec<Range<usize>> {
    let mut chunks: Vec<Range<usize>> = Vec::new();
    for cell in stretches(cost.len(), cell_len) {
        match chunks.last_mut() {
            Some(chunk)
                if chunk.len() / cell_len < CHUNK_CELLS
                    && cost
                        .offset(chunk.end)
                        .saturating_sub(cost.offset(chunk.start))
                        < CHUNK_OFFSETS =>
            {
                chunk.end = cell.end;
            }
            _ => chunks.push(cell),
        }
    }
    chunks
}

fn stretches(len: usize, each: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len)
        .step_by(each)
        .map(move |start| start..start + each.min(len - start))
}

fn fitting_cell_len<C: Cost>(problem: Problem<'_, C>, mut cell_len: usize) -> usize {
    let len = problem.cost.len();
    while !stretches(len, cell_len).all(|cell| problem.allows(cell.start, cell.end)) {
        cell_len /= 2;
    }
    cell_len
}

fn solve_chunk<C: Cost>(
    problem: Problem<'_, C>,
    items: Range<usize>,
    cell_len: usize,
) -> Result<Vec<Piece>> {
    let start = items.start;
    let mut pieces = within_on_grid(problem, items, cell_len, EPSILON)?;
    if cell_len > 1 {
        pieces = polish::merge(problem, start, &pieces);
        polish::shift(problem, start, &mut pieces, cell_len);
    }
    Ok(pieces)
}
