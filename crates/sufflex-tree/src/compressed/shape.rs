//! The tree's shape: parentheses for the inner nodes, and a bit vector that says where the leaves stand among them.
//!
//! ```text
//! banana   ( $ ( a$ ( ana$ anana$ ) ) banana$ ( na$ nana$ ) )
//! events   0 1 0 1  0 1    1      0 0 1       0 1   1     0 0
//! ```
//!
//! A query gives `None` only on a damaged file, where its rows may be any at all.

use std::ops::Range;

use sufflex_core::Result;
use sufflex_store::{Parts, Reader, Stored};
use sufflex_succinct::{BitVector, Parentheses, RankSelect};

use crate::Node;
use crate::outline::{Event, Outline};

#[derive(Debug)]
pub(super) struct Shape {
    inner: Parentheses,
    events: BitVector,
}

impl Shape {
    pub(super) fn new(outline: &Outline<'_>) -> Result<Self> {
        let parentheses = 2 * outline.inner_nodes();
        let len = parentheses + outline.leaves();
        let mut opens = vec![0u64; parentheses.div_ceil(64)];
        let mut leaves = vec![0u64; len.div_ceil(64)];
        let set = |words: &mut [u64], position: usize| words[position / 64] |= 1 << (position % 64);
        let mut position = 0;
        outline.traverse(|event| match event {
            Event::Open => {
                set(&mut opens, position);
                position += 1;
            }
            Event::Leaf { row } => set(&mut leaves, position + row),
            Event::Close { .. } => position += 1,
        });
        Ok(Self {
            inner: Parentheses::new(BitVector::from_words(&opens, parentheses)?)?,
            events: BitVector::from_words(&leaves, len)?,
        })
    }

    pub(super) fn leaves(&self) -> usize {
        self.events.count_ones()
    }

    /// How many parentheses come before a leaf.
    fn gap(&self, row: usize) -> Option<usize> {
        self.events.select(row)?.checked_sub(row)
    }

    /// How many leaves come before a parenthesis.
    fn row(&self, position: usize) -> Option<usize> {
        self.events.select_zero(position)?.checked_sub(position)
    }

    fn rows(&self, open: usize) -> Option<Range<usize>> {
        Some(self.row(open)?..self.row(self.inner.find_close(open)?)?)
    }

    /// Where the lowest inner node above two rows opens.
    fn above(&self, [first, last]: [usize; 2]) -> Option<usize> {
        let start = self.gap(first)?;
        let end = if first == last {
            start
        } else {
            self.gap(last)?
        };
        self.inner.enclose_range(start..end)
    }

    pub(super) fn join(&self, rows: [usize; 2]) -> Option<Range<usize>> {
        self.rows(self.above(rows)?)
    }

    pub(super) fn parent(&self, node: Node) -> Option<Range<usize>> {
        let open = self.above([node.start, node.end - 1])?;
        self.rows(if node.is_leaf() {
            open
        } else {
            self.inner.enclose(open)?
        })
    }

    /// A function from the first row of a child of `node` to the row after its last.
    pub(super) fn child_ends(&self, node: Node) -> impl Fn(usize) -> Option<usize> {
        let open = self.above([node.start, node.end - 1]);
        let depth = open.map_or(0, |open| self.inner.excess(open)) + 1;
        move |row| match self.inner.open_at_depth(self.gap(row)?, depth) {
            Some(child) => self.row(self.inner.find_close(child)?),
            None => Some(row + 1),
        }
    }
}

impl Stored for Shape {
    const KIND: &'static str = "tree-shape";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.child("inner", &self.inner);
        parts.child("events", &self.events);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(Self {
            inner: reader.child("inner")?,
            events: reader.child("events")?,
        })
    }
}
