//! The heaviest keys of a range, by a best-first search in a tree of maxima.
//!
//! The tree is one array: the weights by identifier, then the greatest of every 16, and so on up to one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use sufflex_core::Result;

use crate::Dictionary;
use crate::bytes::contradiction;

pub(crate) const FAN_OUT: usize = 16;

/// Reads the tree's array at an index.
pub(crate) type Maxima<'a> = Box<dyn FnMut(usize) -> Result<u64> + 'a>;

/// A key, its identifier and its weight.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Completion {
    id: usize,
    key: Vec<u8>,
    weight: u64,
}

impl Completion {
    /// Its rank among all keys.
    pub fn id(&self) -> usize {
        self.id
    }

    /// Its bytes.
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    /// The same, owned.
    pub fn into_key(self) -> Vec<u8> {
        self.key
    }

    /// The sum of the weights that it was added with.
    pub fn weight(&self) -> u64 {
        self.weight
    }
}

/// Where each level lies in the array, for `len` keys.
pub(crate) fn levels(len: usize) -> Vec<Range<usize>> {
    let above = |level: &Range<usize>| {
        (level.len() > 1).then(|| level.end..level.end + level.len().div_ceil(FAN_OUT))
    };
    std::iter::successors(Some(0..len), above).collect()
}

/// Appends the levels above `weights`.
pub(crate) fn grow_tree(weights: &mut Vec<u64>) {
    for level in levels(weights.len())
        .into_iter()
        .filter(|level| level.len() > 1)
    {
        let maxima = weights[level]
            .chunks(FAN_OUT)
            .filter_map(|group| group.iter().copied().max());
        weights.extend(maxima.collect::<Vec<u64>>());
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Subtree {
    weight: u64,
    first_id: Reverse<usize>,
    level: usize,
    node: usize,
}

pub(crate) fn top<D: Dictionary + ?Sized>(
    dictionary: &D,
    mut maxima: Maxima<'_>,
    mut ids: Range<usize>,
    k: usize,
) -> Result<Vec<Completion>> {
    let levels = levels(dictionary.len());
    let mut offer =
        |heap: &mut BinaryHeap<Subtree>, level: usize, nodes: Range<usize>| -> Result<()> {
            for node in nodes.start..nodes.end.min(levels[level].len()) {
                let first_id = Reverse(node * FAN_OUT.pow(level as u32));
                heap.push(Subtree {
                    weight: maxima(levels[level].start + node)?,
                    first_id,
                    level,
                    node,
                });
            }
            Ok(())
        };
    let mut heap = BinaryHeap::new();
    for level in 0..levels.len() {
        let start = ids.start.next_multiple_of(FAN_OUT).min(ids.end);
        let end = (ids.end - ids.end % FAN_OUT).max(start);
        offer(&mut heap, level, ids.start..start)?;
        offer(&mut heap, level, end..ids.end)?;
        ids = start / FAN_OUT..end / FAN_OUT;
    }
    let mut found = Vec::new();
    while found.len() < k
        && let Some(Subtree {
            weight,
            level,
            node,
            ..
        }) = heap.pop()
    {
        match level.checked_sub(1) {
            Some(below) => offer(&mut heap, below, node * FAN_OUT..(node + 1) * FAN_OUT)?,
            None => found.push(Completion {
                id: node,
                key: dictionary.key(node)?.ok_or_else(contradiction)?,
                weight,
            }),
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_weights_are_read() {
        let dict = crate::Dict::new((0..50_000u32).map(u32::to_be_bytes)).unwrap();
        for mut tree in [samples::shuffled(50_000, 1), vec![7; 50_000]] {
            grow_tree(&mut tree);
            let mut reads = 0;
            let read = Box::new(|index| {
                reads += 1;
                Ok(tree[index])
            });
            assert_eq!(top(&dict, read, 5..49_999, 3).unwrap().len(), 3);
            assert!(reads < 300, "{reads}");
        }
    }
}
