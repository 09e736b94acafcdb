//! Hits within one phrase. Where a phrase ends in the pattern, all that start with that phrase hold it too.

use std::ops::Range;

use crate::tries::{Node, Tries, entry};

/// How many of those phrases are looked up together.
const BATCH: usize = 64;

#[derive(Default)]
pub(super) struct Within {
    pattern_len: usize,
    /// The phrases that end in the pattern, and have not been looked up.
    ranks: Range<usize>,
    subtrees: Vec<Subtree>,
}

struct Subtree {
    preorders: Range<usize>,
    /// Where the pattern starts in each phrase.
    inset: usize,
}

impl Within {
    pub(super) fn new(ranks: Range<usize>, pattern_len: usize) -> Self {
        Self {
            pattern_len,
            ranks,
            subtrees: Vec::new(),
        }
    }

    fn next_nodes(&mut self, tries: &Tries) -> Vec<Node> {
        tries.nodes_of(self.ranks.by_ref().take(BATCH))
    }

    pub(super) fn count(mut self, tries: &Tries) -> usize {
        let mut count = 0;
        while !self.ranks.is_empty() {
            let sizes = self
                .next_nodes(tries)
                .into_iter()
                .map(|node| tries.subtree(node).len());
            count = sizes.fold(count, usize::saturating_add);
        }
        count
    }

    /// Appends hits until there are `goal` offsets, or none is left.
    pub(super) fn report(&mut self, tries: &Tries, goal: usize, offsets: &mut Vec<usize>) {
        while offsets.len() < goal {
            if let Some(Subtree { preorders, inset }) = self.subtrees.last_mut() {
                let end = preorders
                    .end
                    .min(preorders.start.saturating_add(goal - offsets.len()));
                let due = std::mem::replace(&mut preorders.start, end)..end;
                offsets.extend(
                    due.map(|preorder| entry(&tries.starts, preorder).wrapping_add(*inset)),
                );
                self.subtrees.pop_if(|subtree| subtree.preorders.is_empty());
            } else if self.ranks.is_empty() {
                return;
            } else {
                let nodes = self.next_nodes(tries).into_iter();
                self.subtrees.extend(nodes.map(|node| Subtree {
                    preorders: tries.subtree(node),
                    inset: node.depth().saturating_sub(self.pattern_len),
                }));
            }
        }
    }
}
