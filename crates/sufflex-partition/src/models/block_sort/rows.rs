//! The rows of a BWT that one window holds, searchable for the nearest of each symbol.
//!
//! This stands in for the range searching of Theorem 8. It is a tree of fan-out 64 over the rows. A node
//! knows which children hold any row, and which symbols occur below it. So a search passes over all that
//! would show it nothing new, and takes O(log n) for each symbol that it meets.

use super::symbol_set::SymbolSet;

const FAN_OUT_BITS: usize = 6;

#[derive(Clone, Copy)]
struct Node {
    children: u64,
    symbols: SymbolSet,
}

#[derive(Clone)]
pub(super) struct ActiveRows<'a> {
    symbols: &'a [u8],
    /// From the bottom, where children are rows, to a single root.
    levels: Vec<Vec<Node>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Backward,
    Forward,
}

impl Direction {
    /// The children past `child`.
    #[inline(always)]
    fn beyond(self, child: usize) -> u64 {
        match self {
            Self::Backward => (1 << child) - 1,
            Self::Forward => u64::MAX << child << 1,
        }
    }

    #[inline(always)]
    fn nearest(self, children: u64) -> usize {
        match self {
            Self::Backward => children.ilog2() as usize,
            Self::Forward => children.trailing_zeros() as usize,
        }
    }
}

/// What lies between a row and the nearest with the same symbol.
pub(super) struct Gap {
    /// `None` if the search ran off the end.
    pub(super) equal_row: Option<usize>,
    pub(super) met: SymbolSet,
}

impl<'a> ActiveRows<'a> {
    /// Holds none of the rows at first.
    pub(super) fn new(symbols: &'a [u8]) -> Self {
        let empty = Node {
            children: 0,
            symbols: SymbolSet::EMPTY,
        };
        let mut levels = Vec::new();
        let mut nodes = symbols.len();
        while levels.is_empty() || nodes > 1 {
            nodes = nodes.div_ceil(64).max(1);
            levels.push(vec![empty; nodes]);
        }
        Self { symbols, levels }
    }

    #[inline(always)]
    pub(super) fn symbol(&self, row: usize) -> u8 {
        self.symbols[row]
    }

    pub(super) fn insert(&mut self, row: usize) {
        let mut child = row;
        for level in &mut self.levels {
            let node = &mut level[child / 64];
            node.children |= 1 << (child % 64);
            node.symbols.insert(self.symbols[row]);
            child /= 64;
        }
    }

    /// `equal_rows` are the nearest on either side with the same symbol.
    pub(super) fn delete(&mut self, row: usize, equal_rows: [Option<usize>; 2]) {
        let mut child = row;
        let mut is_empty = true;
        for (height, level) in self.levels.iter_mut().enumerate() {
            let node = &mut level[child / 64];
            node.children &= !(u64::from(is_empty) << (child % 64));
            is_empty = node.children == 0;
            child /= 64;
            let is_below = |row: &usize| row >> (FAN_OUT_BITS * (height + 1)) == child;
            if equal_rows.iter().flatten().any(is_below) {
                return;
            }
            node.symbols.remove(self.symbols[row]);
        }
    }

    /// Goes from `row` to the nearest with its symbol, and shows `visit` the first of each other one.
    #[inline(always)]
    pub(super) fn search(
        &self,
        row: usize,
        direction: Direction,
        mut visit: impl FnMut(u8),
    ) -> Gap {
        let own = self.symbols[row];
        let mut met = SymbolSet::EMPTY;
        let (mut height, mut node) = (0, row / 64);
        let mut children = self.levels[0][node].children & direction.beyond(row % 64);
        loop {
            if children == 0 || (height > 0 && self.levels[height][node].symbols.is_within(&met)) {
                height += 1;
                let Some(level) = self.levels.get(height) else {
                    return Gap {
                        equal_row: None,
                        met,
                    };
                };
                children = level[node / 64].children & direction.beyond(node % 64);
                node /= 64;
                continue;
            }
            let nearest = direction.nearest(children);
            children ^= 1 << nearest;
            let child = 64 * node + nearest;
            if height > 0 {
                let below = &self.levels[height - 1][child];
                if !below.symbols.is_within(&met) {
                    (height, node, children) = (height - 1, child, below.children);
                }
            } else if self.symbols[child] == own {
                return Gap {
                    equal_row: Some(child),
                    met,
                };
            } else if !met.contains(self.symbols[child]) {
                met.insert(self.symbols[child]);
                visit(self.symbols[child]);
            }
        }
    }
}
