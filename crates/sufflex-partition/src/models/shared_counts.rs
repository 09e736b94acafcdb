//! Each symbol's count in every window, in space that does not depend on the alphabet (Lemma 3).
//!
//! Windows share their start. So a position's count is its rank among equal symbols, less those that
//! have been removed. A removal must find the symbol's last position in each window; a list for each
//! symbol links those. The paper unlinks a position as soon as it is last in no window. Here the next
//! removal does so as it passes, which needs no backward links and costs O(1) amortized.

use std::collections::VecDeque;
use std::hash::Hash;

use foldhash::HashMap;

const NONE: usize = usize::MAX;

/// A position that the longest window holds. Positions count from the first start.
#[derive(Clone, Copy)]
struct Position {
    symbol: usize,
    /// How many earlier positions hold the same symbol.
    rank: usize,
    /// The latest of those.
    previous: usize,
    /// The next in its symbol's list.
    next: usize,
}

#[derive(Clone, Copy)]
struct SymbolState<K> {
    key: K,
    seen: usize,
    removed: usize,
    latest: usize,
    /// The head of its list.
    first: usize,
}

/// Symbols are `K`s, and are renamed to small numbers for as long as a window holds them.
pub(super) struct SharedCounts<K> {
    names: HashMap<K, usize>,
    symbols: Vec<SymbolState<K>>,
    /// The names that have been given back.
    free: Vec<usize>,
    /// From `start` on.
    positions: VecDeque<Position>,
    start: usize,
    ends: Vec<usize>,
}

impl<K: Copy + Hash + Eq> SharedCounts<K> {
    pub(super) fn new(windows: usize) -> Self {
        Self {
            names: HashMap::default(),
            symbols: Vec::new(),
            free: Vec::new(),
            positions: VecDeque::new(),
            start: 0,
            ends: vec![0; windows],
        }
    }

    #[inline]
    pub(super) fn len(&self, window: usize) -> usize {
        self.ends[window] - self.start
    }

    /// Extends a window, and returns how often it held the new symbol before. `key_at` gives the
    /// symbol at a position, and is asked once for each.
    #[inline]
    pub(super) fn append(&mut self, window: usize, key_at: impl FnOnce(usize) -> K) -> usize {
        let position = self.ends[window];
        self.ends[window] += 1;
        if position - self.start == self.positions.len() {
            self.meet(position, key_at(position));
        }
        let Position {
            symbol,
            rank,
            previous,
            ..
        } = self.positions[position - self.start];
        let count = rank - self.symbols[symbol].removed;
        let link = match count {
            0 => &mut self.symbols[symbol].first,
            _ => &mut self.positions[previous - self.start].next,
        };
        if *link != position {
            self.positions[position - self.start].next = std::mem::replace(link, position);
        }
        count
    }

    fn meet(&mut self, position: usize, key: K) {
        let symbol = *self.names.entry(key).or_insert_with(|| {
            let state = SymbolState {
                key,
                seen: 0,
                removed: 0,
                latest: NONE,
                first: NONE,
            };
            let symbol = self.free.pop().unwrap_or(self.symbols.len());
            match self.symbols.get_mut(symbol) {
                Some(unused) => *unused = state,
                None => self.symbols.push(state),
            }
            symbol
        });
        let state = &mut self.symbols[symbol];
        self.positions.push_back(Position {
            symbol,
            rank: state.seen,
            previous: std::mem::replace(&mut state.latest, position),
            next: NONE,
        });
        state.seen += 1;
    }

    /// Drops the first position, and tells `visit` how often each window still holds its symbol.
    #[inline]
    pub(super) fn remove(&mut self, mut visit: impl FnMut(usize, usize)) {
        let Self {
            positions, start, ..
        } = self;
        let state = &mut self.symbols[positions[0].symbol];
        let mut last = state.first;
        // The position that `last` should follow, if it is not to be the head.
        let mut kept = NONE;
        for (window, &end) in self.ends.iter().enumerate() {
            let before = last;
            while positions[last - *start].next < end {
                last = positions[last - *start].next;
            }
            if last != before {
                kept = if window == 0 { NONE } else { before };
            }
            match kept {
                NONE => state.first = last,
                _ => positions[kept - *start].next = last,
            }
            visit(window, positions[last - *start].rank - state.removed);
        }
        if state.first == *start {
            state.first = positions[0].next;
        }
        state.removed += 1;
        if state.removed == state.seen {
            self.free.extend(self.names.remove(&state.key));
        }
        positions.pop_front();
        *start += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn space_follows_the_window_and_not_the_symbols_that_have_passed() {
        let mut counts = SharedCounts::new(1);
        for position in 0..10_000 {
            assert_eq!(counts.append(0, |at| at / 2), position % 2);
            if position >= 9 {
                counts.remove(|_, _| ());
            }
        }
        assert!(counts.symbols.len() <= 6 && counts.names.len() <= 6);
    }
}
