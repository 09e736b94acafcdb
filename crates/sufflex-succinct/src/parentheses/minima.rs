//! The least excess in each line, both its ends included, and a tree of minima above those.

use std::ops::Range;

use sufflex_core::Result;
use sufflex_store::{Parts, Reader};

use crate::PackedInts;

const FAN_OUT: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Minima {
    /// Where each level is among the values, from the lines up to the root.
    levels: Vec<Range<usize>>,
    values: PackedInts,
}

fn levels(lines: usize) -> Vec<Range<usize>> {
    let above = |level: &Range<usize>| {
        (level.len() > 1).then(|| level.end..level.end + level.len().div_ceil(FAN_OUT))
    };
    std::iter::successors(Some(0..lines), above).collect()
}

impl Minima {
    pub(super) fn new(mut values: Vec<u64>) -> Result<Self> {
        let levels = levels(values.len());
        for level in &levels[..levels.len() - 1] {
            let least = values[level.clone()]
                .chunks(FAN_OUT)
                .filter_map(|chunk| chunk.iter().copied().min());
            values.extend(least.collect::<Vec<u64>>());
        }
        Ok(Self {
            levels,
            values: PackedInts::new(&values)?,
        })
    }

    pub(super) fn write(&self, parts: &mut Parts) {
        parts.child("minima", &self.values);
    }

    pub(super) fn read(reader: &mut Reader<'_>, lines: usize) -> Result<Self> {
        let minima = Self {
            levels: levels(lines),
            values: reader.child("minima")?,
        };
        let is_valid = minima
            .levels
            .last()
            .is_some_and(|root| root.end == minima.values.len());
        is_valid
            .then_some(minima)
            .ok_or_else(|| reader.damaged("the wrong number of minima"))
    }

    /// Past the end of its level, a node is above everything.
    #[inline]
    fn get(&self, level: usize, node: usize) -> u64 {
        let index = self.levels[level].clone().nth(node);
        index
            .and_then(|index| self.values.get(index))
            .unwrap_or(u64::MAX)
    }

    /// The first line from `line` on where the excess is at most `most`.
    pub(super) fn next_at_most(&self, line: usize, most: usize) -> Option<usize> {
        let first_of = |level: usize, start: usize| {
            (start..(start + 1).next_multiple_of(FAN_OUT))
                .find(|&node| self.get(level, node) <= most as u64)
        };
        let mut start = line;
        for level in 0..self.levels.len() {
            if let Some(node) = first_of(level, start) {
                return (0..level)
                    .rev()
                    .try_fold(node, |node, level| first_of(level, node * FAN_OUT));
            }
            start = start / FAN_OUT + 1;
        }
        None
    }

    /// The last line before `line` where the excess is at most `most`.
    pub(super) fn last_at_most(&self, line: usize, most: usize) -> Option<usize> {
        let last_of = |level: usize, last: usize| {
            (last - last % FAN_OUT..=last).rfind(|&node| self.get(level, node) <= most as u64)
        };
        let mut end = line;
        for level in 0..self.levels.len() {
            let last = end.checked_sub(1)?;
            if let Some(node) = last_of(level, last) {
                return (0..level)
                    .rev()
                    .try_fold(node, |node, level| last_of(level, (node + 1) * FAN_OUT - 1));
            }
            end = last / FAN_OUT;
        }
        None
    }

    /// The least excess in `lines`.
    pub(super) fn least(&self, mut lines: Range<usize>) -> u64 {
        let mut least = u64::MAX;
        for level in 0..self.levels.len() {
            let start = lines.start.next_multiple_of(FAN_OUT).min(lines.end);
            let end = (lines.end - lines.end % FAN_OUT).max(start);
            let loose = (lines.start..start).chain(end..lines.end);
            least = loose.fold(least, |least, node| least.min(self.get(level, node)));
            lines = start / FAN_OUT..end / FAN_OUT;
        }
        least
    }
}
