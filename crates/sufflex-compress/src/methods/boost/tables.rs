//! The codes for lengths, found by clustering the pieces: each takes the table that suits it, and each table is fitted to its pieces.

use super::strides::{CONTEXTS, Piece};
use super::{LENGTHS_BITS, MOST_TABLES};
use crate::code::Code;

const ROUNDS: usize = 5;
/// A table's description must be spread over so many strides.
const STRIDES_PER_TABLE: usize = 30_000;
/// What a pair of classes is taken to cost in a table that lacks it.
const ABSENT_BITS: u32 = 14;

pub(super) struct Choice {
    pub(super) tables: Vec<[Code; CONTEXTS]>,
    /// By piece.
    pub(super) chosen: Vec<usize>,
}

/// How often a piece has a pair of classes in a context.
struct Tally {
    cell: u16,
    count: u32,
}

fn tallies(piece: &Piece<'_>) -> Vec<Tally> {
    let mut counts = [0; CONTEXTS << 8];
    piece
        .strides()
        .for_each(|stride| counts[stride.context << 8 | usize::from(stride.classes())] += 1);
    (0..)
        .zip(counts)
        .filter(|&(_, count)| count > 0)
        .map(|(cell, count)| Tally { cell, count })
        .collect()
}

pub(super) fn choose(pieces: &[Piece<'_>]) -> Choice {
    let tallies = Vec::from_iter(pieces.iter().map(tallies));
    let strides = |piece: &[Tally]| {
        piece
            .iter()
            .map(|tally| tally.count as usize)
            .sum::<usize>()
    };
    let count = (tallies.iter().map(|piece| strides(piece)).sum::<usize>() / STRIDES_PER_TABLE)
        .clamp(1, MOST_TABLES.min(pieces.len()));
    // At first the pieces are dealt out by their mean classes.
    let mut order = Vec::from_iter(0..pieces.len());
    order.sort_by_cached_key(|&piece| {
        let classes = tallies[piece].iter().map(|tally| {
            usize::from((tally.cell >> 4 & 15) + (tally.cell & 15)) * tally.count as usize
        });
        (64 * classes.sum::<usize>() as u64) / strides(&tallies[piece]) as u64
    });
    let mut chosen = vec![0; pieces.len()];
    order
        .into_iter()
        .enumerate()
        .for_each(|(rank, piece)| chosen[piece] = rank * count / pieces.len());
    for _ in 0..ROUNDS {
        let tables = fit(&tallies, &chosen, count);
        let bits_in = |cell: usize, table: usize| {
            tables
                .get(table)
                .map_or(0, |codes| codes[cell >> 8].lengths[cell & 255].into())
        };
        let costs: Vec<[u32; MOST_TABLES]> = (0..CONTEXTS << 8)
            .map(|cell| {
                std::array::from_fn(|table| {
                    Some(bits_in(cell, table))
                        .filter(|&bits| bits > 0)
                        .unwrap_or(ABSENT_BITS)
                })
            })
            .collect();
        for (piece, chosen) in tallies.iter().zip(&mut chosen) {
            let mut sums = [0u32; MOST_TABLES];
            for tally in piece {
                let costs = sums.iter_mut().zip(&costs[usize::from(tally.cell)]);
                costs.for_each(|(sum, bits)| {
                    *sum = sum.wrapping_add(bits.wrapping_mul(tally.count))
                });
            }
            *chosen = (0..count).min_by_key(|&table| sums[table]).unwrap_or(0);
        }
    }
    Choice {
        tables: fit(&tallies, &chosen, count),
        chosen,
    }
}

fn fit(tallies: &[Vec<Tally>], chosen: &[usize], count: usize) -> Vec<[Code; CONTEXTS]> {
    let mut counts = vec![[[0; 256]; CONTEXTS]; count];
    for (piece, &table) in tallies.iter().zip(chosen) {
        piece.iter().for_each(|tally| {
            counts[table].as_flattened_mut()[usize::from(tally.cell)] += u64::from(tally.count)
        });
    }
    counts
        .iter()
        .map(|counts| {
            counts
                .each_ref()
                .map(|counts| Code::new(counts, LENGTHS_BITS))
        })
        .collect()
}
