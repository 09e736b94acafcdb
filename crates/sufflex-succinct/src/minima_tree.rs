//! Values under a tree of their minima, which takes a seventh more space and answers in O(log n) time.

use std::ops::Range;

use sufflex_core::Result;
use sufflex_store::{Parts, Reader};

use crate::PackedInts;

const FAN_OUT: usize = 8;

/// The values and the tree.
#[derive(Clone, Debug)]
pub struct MinimaTree {
    /// Where each level is among the values, from the leaves up to the root.
    levels: Vec<Range<usize>>,
    values: PackedInts,
}

fn levels(len: usize) -> Vec<Range<usize>> {
    let above = |level: &Range<usize>| {
        (level.len() > 1).then(|| level.end..level.end + level.len().div_ceil(FAN_OUT))
    };
    std::iter::successors(Some(0..len), above).collect()
}

impl MinimaTree {
    /// Builds the tree.
    pub fn new(mut values: Vec<u64>) -> Result<Self> {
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

    /// Lists it as the part `minima`.
    pub fn write(&self, parts: &mut Parts) {
        parts.child("minima", &self.values);
    }

    /// Takes back that of `len` values.
    pub fn read(reader: &mut Reader<'_>, len: usize) -> Result<Self> {
        let minima = Self {
            levels: levels(len),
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

    /// The first index from `index` on whose value is at most `most`.
    pub(crate) fn next_at_most(&self, index: usize, most: usize) -> Option<usize> {
        let first_of = |level: usize, start: usize| {
            (start..(start + 1).next_multiple_of(FAN_OUT))
                .find(|&node| self.get(level, node) <= most as u64)
        };
        let mut start = index;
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

    /// The last index before `index` whose value is at most `most`.
    pub(crate) fn last_at_most(&self, index: usize, most: usize) -> Option<usize> {
        let last_of = |level: usize, last: usize| {
            (last - last % FAN_OUT..=last).rfind(|&node| self.get(level, node) <= most as u64)
        };
        let mut end = index;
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

    /// The least value in `range`, or `u64::MAX` if it has none.
    pub fn least(&self, mut range: Range<usize>) -> u64 {
        let mut least = u64::MAX;
        for level in 0..self.levels.len() {
            if range.is_empty() {
                break;
            }
            let start = range.start.next_multiple_of(FAN_OUT).min(range.end);
            let end = (range.end - range.end % FAN_OUT).max(start);
            let loose = (range.start..start).chain(end..range.end);
            least = loose.fold(least, |least, node| least.min(self.get(level, node)));
            range = start / FAN_OUT..end / FAN_OUT;
        }
        least
    }
}
