//! Binary Patricia tries and the blind search of Section 1.5, wherever their nodes are kept.
//!
//! A key is read as nine bits for each byte: a one, and then the byte from its highest bit. Zeros follow without end. So keys keep
//! their order, and none is a prefix of another. A node holds only the bit at which its keys part, and how many go left.

use std::cmp::Ordering;
use std::ops::Range;

use sufflex_core::Result;
use sufflex_succinct::CartesianTree;

use crate::Position;
use crate::bytes::{common_prefix, contradiction};

const BITS: u64 = 9;

#[inline(always)]
fn has_one(string: &[u8], bit: u64) -> bool {
    let byte = usize::try_from(bit / BITS)
        .ok()
        .and_then(|index| string.get(index));
    byte.is_some_and(|&byte| (256 | u16::from(byte)) >> (8 - bit % BITS) & 1 == 1)
}

/// How a string compares with a key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mismatch {
    pub(crate) order: Ordering,
    /// The first bit that differs.
    pub(crate) bit: u64,
}

impl Mismatch {
    pub(crate) fn between(string: &[u8], key: &[u8]) -> Self {
        let shared = common_prefix(string, key);
        Self::after(
            shared,
            string.get(shared).copied(),
            key.get(shared).copied(),
        )
    }

    /// From the bytes that follow the `shared` ones in each.
    pub(crate) fn after(shared: usize, of_string: Option<u8>, of_key: Option<u8>) -> Self {
        let within = of_string
            .zip(of_key)
            .map_or(0, |(a, b)| 1 + (a ^ b).leading_zeros());
        Self {
            order: of_string.cmp(&of_key),
            bit: shared as u64 * BITS + u64::from(within),
        }
    }

    pub(crate) fn shared_bytes(self) -> usize {
        (self.bit / BITS) as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) bit: u64,
    pub(crate) left_leaves: usize,
}

/// A node or a leaf, and the keys below it.
#[derive(Clone, Debug)]
pub(crate) struct Subtrie {
    /// The trie's own way to find it.
    pub(crate) address: u64,
    pub(crate) leaves: Range<usize>,
}

/// A node with the addresses of its children.
pub(crate) struct Fork {
    pub(crate) node: Node,
    pub(crate) children: [u64; 2],
}

impl Fork {
    /// Where addresses are places in preorder, not counting leaves.
    pub(crate) fn in_preorder(address: u64, node: Node) -> Self {
        Self {
            node,
            children: [address + 1, address.wrapping_add(node.left_leaves as u64)],
        }
    }
}

/// The nodes in preorder, from the bit at which each key parts from the next.
pub(crate) fn preorder(bits: &[u64]) -> Result<Vec<Node>> {
    struct Pending {
        node: usize,
        first_leaf: usize,
    }
    let tree = CartesianTree::new(bits)?;
    let mut stack = Vec::from_iter(tree.root().map(|node| Pending {
        node,
        first_leaf: 0,
    }));
    let mut nodes = Vec::with_capacity(bits.len());
    while let Some(Pending { node, first_leaf }) = stack.pop() {
        nodes.push(Node {
            bit: bits[node],
            left_leaves: node + 1 - first_leaf,
        });
        stack.extend(tree.right(node).map(|right| Pending {
            node: right,
            first_leaf: node + 1,
        }));
        stack.extend(tree.left(node).map(|node| Pending { node, first_leaf }));
    }
    Ok(nodes)
}

/// The same from sorted, distinct keys.
pub(crate) fn of_keys<'a>(len: usize, key: impl Fn(usize) -> &'a [u8]) -> Result<Vec<Node>> {
    preorder(&Vec::from_iter(
        (1..len).map(|index| Mismatch::between(key(index - 1), key(index)).bit),
    ))
}

/// A trie of at least one key.
pub(crate) trait Patricia {
    fn root(&self) -> Subtrie;

    fn fork(&mut self, address: u64) -> Result<Fork>;

    fn compare(&mut self, string: &[u8], leaf: &Subtrie) -> Result<Mismatch>;

    /// Goes down from the root, to the right where `turn` says so, until a leaf or until it says nothing.
    #[inline]
    fn descend(&mut self, turn: impl Fn(Node, &Subtrie) -> Option<bool>) -> Result<Subtrie> {
        let mut here = self.root();
        while here.leaves.len() > 1 {
            let Fork { node, children } = self.fork(here.address)?;
            if !(1..here.leaves.len()).contains(&node.left_leaves) {
                return Err(contradiction());
            }
            let Some(is_right) = turn(node, &here) else {
                break;
            };
            let middle = here.leaves.start + node.left_leaves;
            here.address = children[usize::from(is_right)];
            here.leaves = if is_right {
                middle..here.leaves.end
            } else {
                here.leaves.start..middle
            };
        }
        Ok(here)
    }

    /// Follows the bits of `string` to the key that shares most with it, compares that one key, and goes down again to where
    /// they part.
    #[inline]
    fn blind_search(&mut self, string: &[u8]) -> Result<Position> {
        let leaf = self.descend(|node, _| Some(has_one(string, node.bit)))?;
        let Mismatch { order, bit } = self.compare(string, &leaf)?;
        if order.is_eq() {
            return Ok(Position::at(leaf.leaves.start));
        }
        let leaves = self
            .descend(|node, _| (node.bit < bit).then(|| has_one(string, node.bit)))?
            .leaves;
        Ok(Position::before(if order.is_lt() {
            leaves.start
        } else {
            leaves.end
        }))
    }
}
