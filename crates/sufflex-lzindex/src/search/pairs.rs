//! Hits across two phrases: the first is in a range of ranks, and the second in a range of preorders.
//!
//! With maps, the shorter range is scanned for neighbours in the other (Section 9). With Range, the wavelet matrix
//! counts or lists them.

use std::ops::Range;

use sufflex_succinct::PackedInts;

use crate::tries::{Following, Tries, entry};

/// How many candidates are scanned at a time.
const BATCH: usize = 256;

/// One way to cut the pattern in two. Reporting uses up one of its ranges.
pub(super) struct Split {
    /// The length of the first part.
    pub(super) border: usize,
    pub(super) ranks: Range<usize>,
    pub(super) preorders: Range<usize>,
}

#[inline(always)]
fn holds(range: &Range<usize>, value: usize) -> bool {
    value.wrapping_sub(range.start) < range.len()
}

fn count_leading_into(map: &PackedInts, from: &Range<usize>, into: &Range<usize>) -> usize {
    from.clone()
        .map(|index| usize::from(holds(into, entry(map, index))))
        .sum()
}

/// Takes a batch off `from`. For those that lead `into` the other range, it appends what `pick` makes of an index and
/// its entry, without a branch.
#[inline(always)]
fn sift(
    map: &PackedInts,
    from: &mut Range<usize>,
    into: &Range<usize>,
    pick: impl Fn(usize, usize) -> usize,
    out: &mut Vec<usize>,
) {
    let (mut kept, mut count) = ([0; BATCH], 0);
    let end = from.end.min(from.start + BATCH);
    for index in std::mem::replace(&mut from.start, end)..end {
        let value = entry(map, index);
        kept[count % BATCH] = pick(index, value);
        count += usize::from(holds(into, value));
    }
    out.extend_from_slice(&kept[..count]);
}

impl Split {
    fn values(&self) -> Range<u64> {
        self.preorders.start as u64..self.preorders.end as u64
    }

    pub(super) fn is_done(&self) -> bool {
        self.ranks.is_empty() || self.preorders.is_empty()
    }

    pub(super) fn count(&self, tries: &Tries) -> usize {
        let Self {
            ranks, preorders, ..
        } = self;
        match &tries.following {
            Following::Range(matrix) => matrix.count(ranks.clone(), self.values()),
            Following::Map(map) if ranks.len() < preorders.len() => {
                count_leading_into(map, ranks, preorders)
            }
            Following::Map(_) => count_leading_into(&tries.previous, preorders, ranks),
        }
    }

    /// Appends hits until there are about `goal` offsets, or none is left.
    pub(super) fn report(&mut self, tries: &Tries, goal: usize, offsets: &mut Vec<usize>) {
        let first = offsets.len();
        while offsets.len() < goal && !self.is_done() {
            match &tries.following {
                Following::Range(matrix) => {
                    let found = matrix.distinct(self.ranks.clone(), self.values());
                    offsets.extend(found.take(goal - first).map(|preorder| preorder as usize));
                    self.preorders.start = match offsets.last() {
                        Some(last) if offsets.len() == goal => last + 1,
                        _ => self.preorders.end,
                    };
                }
                Following::Map(map) if self.ranks.len() < self.preorders.len() => {
                    sift(
                        map,
                        &mut self.ranks,
                        &self.preorders,
                        |_, preorder| preorder,
                        offsets,
                    );
                }
                Following::Map(_) => sift(
                    &tries.previous,
                    &mut self.preorders,
                    &self.ranks,
                    |preorder, _| preorder,
                    offsets,
                ),
            }
        }
        for offset in &mut offsets[first..] {
            *offset = entry(&tries.starts, *offset).wrapping_sub(self.border);
        }
    }
}
