//! `mtf`: groups of pages through the BWT, move-to-front and arithmetic coding, exactly as Section 7 prices them.
//!
//! Each page ends in a separator of its own, so row i is the empty suffix of page i. The row of a whole page gives no byte,
//! and is stored instead.

use sufflex_core::Result;
use sufflex_partition::{BlockSort, Coder, Partitioner};
use sufflex_suffix::Sorter;

use super::Payload;
use super::order0::Counts;
use crate::Split;
use crate::range::{BitCoder, RangeDecoder, RangeEncoder};

/// Each page more widens the partitioner's ladder, and each of its windows takes about a microsecond for a byte.
const MOST_PAGES: usize = 16;
const EPSILON: f64 = 1.0;

fn page_len(block_len: usize) -> usize {
    block_len.div_ceil(MOST_PAGES).max(4096)
}

pub(super) fn encode(text: &[u8], split: Split) -> Result<Payload> {
    let pages = Vec::from_iter(text.chunks(page_len(text.len())));
    let cuts = split.cut(
        &BlockSort::new(&pages, Coder::Arithmetic)?,
        &Partitioner::within(EPSILON)?,
    )?;
    let (mut coder, mut counts) = (RangeEncoder::new(), Counts::new());
    for group in cuts.pieces().map(|group| &pages[group]) {
        let mut symbols: Vec<u16> = Vec::new();
        for (separator, page) in (0..).zip(group) {
            symbols.extend(
                page.iter()
                    .map(|&byte| MOST_PAGES as u16 + u16::from(byte))
                    .chain([separator]),
            );
        }
        coder.number(group.len() as u32);
        let (mut list, mut ranks) = (
            std::array::from_fn::<u8, 256, _>(|byte| byte as u8),
            Vec::new(),
        );
        for (row, offset) in Sorter::default().sort(&symbols)?.iter().enumerate() {
            match offset
                .checked_sub(1)
                .and_then(|before| symbols[before].checked_sub(MOST_PAGES as u16))
            {
                Some(byte) => {
                    let rank = list
                        .iter()
                        .position(|&other| u16::from(other) == byte)
                        .unwrap_or(0);
                    list[..=rank].rotate_right(1);
                    ranks.push(rank as u8);
                }
                None => drop(coder.raw(row as u32, 32)),
            }
        }
        counts.write(&mut coder, &ranks);
    }
    Ok(Payload {
        bytes: coder.finish(),
        model_bits: cuts.model_bits,
    })
}

pub(super) fn decode(payload: &[u8], mut text: &mut [u8]) -> Option<()> {
    let (mut coder, mut counts, page_len) = (
        RangeDecoder::new(payload),
        Counts::new(),
        page_len(text.len()),
    );
    while !text.is_empty() {
        let pages = Some(coder.number(0) as usize)
            .filter(|&pages| pages <= text.len().div_ceil(page_len))?;
        let group = text.split_off_mut(..text.len().min(pages * page_len))?;
        let breaks = Vec::from_iter((0..pages).map(|_| coder.raw(0, 32) as usize));
        counts.read(&mut coder, group)?;
        invert(group, &breaks, page_len)?;
    }
    Some(())
}

/// Turns move-to-front's ranks into the pages. `breaks` are the rows that gave none, ascending.
fn invert(group: &mut [u8], breaks: &[usize], page_len: usize) -> Option<()> {
    let (mut list, mut next_rows) = (
        std::array::from_fn::<u8, 256, _>(|byte| byte as u8),
        [0u32; 256],
    );
    let mut column = Vec::with_capacity(group.len());
    for &rank in &*group {
        list[..=usize::from(rank)].rotate_right(1);
        column.push(list[0]);
        next_rows[usize::from(list[0])] += 1;
    }
    next_rows
        .iter_mut()
        .fold(breaks.len() as u32, |row, count| {
            row + std::mem::replace(count, row)
        });
    let longer = Vec::from_iter(column.iter().map(|&byte| {
        next_rows[usize::from(byte)] += 1;
        next_rows[usize::from(byte)] - 1
    }));
    let mut rows = Vec::from_iter(0..breaks.len());
    for offset in (0..page_len).rev() {
        for (row, byte) in rows
            .iter_mut()
            .zip(group.iter_mut().skip(offset).step_by(page_len))
        {
            let place = row.checked_sub(breaks.iter().filter(|&&other| other < *row).count())?;
            (*byte, *row) = (*column.get(place)?, longer[place] as usize);
        }
    }
    Some(())
}
