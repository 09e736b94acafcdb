//! A node, as the interval of its leaves.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// A node of a suffix [`Tree`](crate::Tree). It is the rows of its leaves, so it serves in every tree of the same text.
#[derive(Clone, Copy)]
pub struct Node {
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// Where the explicit tree probably has it.
    pub(crate) hint: usize,
}

impl Node {
    /// `rows` are not empty.
    pub(crate) fn over(rows: Range<usize>) -> Self {
        Self {
            start: rows.start,
            end: rows.end,
            hint: 0,
        }
    }

    /// The rows of its leaves: their places among all suffixes, of which the empty one is the first.
    pub fn rows(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether it is a single suffix.
    pub fn is_leaf(self) -> bool {
        self.end - self.start == 1
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.rows() == other.rows()
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.rows().hash(state);
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(&self.rows()).finish()
    }
}

/// The first of `rows` that is not `is_before`, or their end.
pub(crate) fn partition_point(
    mut rows: Range<usize>,
    mut is_before: impl FnMut(usize) -> bool,
) -> usize {
    while !rows.is_empty() {
        let middle = rows.start.midpoint(rows.end);
        if is_before(middle) {
            rows.start = middle + 1;
        } else {
            rows.end = middle;
        }
    }
    rows.start
}
