//! The shape of the suffix tree, read off the LCP array.
//!
//! A stack of the depths on the path to each leaf says which nodes end after it, as in Section 2.3.2 of Ferragina, "The
//! Magic of Algorithms". The same from right to left says which start before it.

use sufflex_suffix::LcpArray;

/// A step of a traversal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    /// Into an inner node.
    Open,
    Leaf {
        row: usize,
    },
    /// Out of an inner node.
    Close {
        depth: usize,
    },
}

pub(crate) struct Outline<'a> {
    lcp: &'a LcpArray,
    /// From the traversal's end to its start, a one for each node that opens and a zero for each leaf.
    reversed: Vec<u64>,
    inner_nodes: usize,
}

/// The string depths of the inner nodes above a leaf, but for the root.
#[derive(Default)]
struct Path(Vec<usize>);

impl Path {
    /// Moves on to a leaf that shares so much with this one, and shows `leave` the depth of each node left behind.
    #[inline]
    fn cross(&mut self, shared: usize, mut leave: impl FnMut(usize)) {
        while let Some(depth) = self.0.pop_if(|depth| *depth > shared) {
            leave(depth);
        }
        if shared > *self.0.last().unwrap_or(&0) {
            self.0.push(shared);
        }
    }
}

impl<'a> Outline<'a> {
    pub(crate) fn new(lcp: &'a LcpArray) -> Self {
        let mut reversed = vec![0u64; (2 * lcp.len() + 2).div_ceil(64)];
        let (mut path, mut position) = (Path::default(), 0);
        for shared in lcp.iter().rev() {
            position += 1;
            path.cross(shared, |_| {
                reversed[position / 64] |= 1 << (position % 64);
                position += 1;
            });
        }
        Self {
            lcp,
            reversed,
            inner_nodes: position - lcp.len() + 1,
        }
    }

    pub(crate) fn leaves(&self) -> usize {
        self.lcp.len() + 1
    }

    pub(crate) fn inner_nodes(&self) -> usize {
        self.inner_nodes
    }

    pub(crate) fn traverse(&self, mut visit: impl FnMut(Event)) {
        visit(Event::Open);
        visit(Event::Leaf { row: 0 });
        let (mut path, mut row) = (Path::default(), 0);
        for position in (0..self.lcp.len() + self.inner_nodes - 1).rev() {
            if self.reversed[position / 64] >> (position % 64) & 1 == 1 {
                visit(Event::Open);
                continue;
            }
            row += 1;
            visit(Event::Leaf { row });
            // A row's number is the rank of the next.
            path.cross(self.lcp.get(row).unwrap_or(0), |depth| {
                visit(Event::Close { depth })
            });
        }
        visit(Event::Close { depth: 0 });
    }
}
