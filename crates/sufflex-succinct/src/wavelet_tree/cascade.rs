//! Fractional cascading: from a group of the directory to where the search goes on in the next node.
//!
//! Walks keep their order. So the group that a group's first bit leads to is not after the one that any of
//! its other bits lead to. A node that starts within a group has links for its own first bit.

use sufflex_core::Result;

use super::shape::{Node, NodeId, ROOT, Shape};
use crate::staged::{Key, Staged};
use crate::{PackedInts, RankSelect};

/// Where a walk goes from a node.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Down { bit: bool },
    Up,
}

const WAYS: [Way; 3] = [Way::Down { bit: false }, Way::Down { bit: true }, Way::Up];

/// One for each way, from the start of each group and then from that of each node.
#[derive(Clone, Debug)]
pub(super) struct Links(pub(super) PackedInts);

impl Links {
    pub(super) fn new<B: Staged>(shape: &Shape, bits: &B) -> Result<Self> {
        let nodes = shape.nodes();
        let mut links = Vec::new();
        let mut push = |id: usize, position: usize| {
            let keys = WAYS.map(|way| key_after(shape, bits, id as NodeId, position, way));
            links.extend(keys.map(|key| key.map_or(0, |key| group_of(bits, key) as u64)));
        };
        for group in 0..bits.groups() {
            let start = bits.group_start(group);
            push(nodes.partition_point(|node| node.start <= start) - 1, start);
        }
        nodes
            .iter()
            .enumerate()
            .for_each(|(id, node)| push(id, node.start));
        PackedInts::new(&links).map(Self)
    }

    /// A group that is not after that of the key which follows `probe`, a search within node `id`.
    #[inline(always)]
    pub(super) fn follow<B: Staged>(
        &self,
        bits: &B,
        id: NodeId,
        node: &Node,
        probe: &B::Probe,
        way: Way,
    ) -> usize {
        let group = B::group_of(probe);
        let is_own = bits.group_start(group).wrapping_sub(node.start) < node.len;
        let from = if is_own {
            group
        } else {
            bits.groups() + usize::from(id)
        };
        let way = match way {
            Way::Down { bit } => usize::from(bit),
            Way::Up => 2,
        };
        self.0
            .get(from.wrapping_mul(WAYS.len()).wrapping_add(way))
            .unwrap_or(0) as usize
    }
}

fn group_of<B: Staged>(bits: &B, key: Key) -> usize {
    let mut probe = bits.aim(key.before);
    bits.approach(&mut probe, key.measure);
    B::group_of(&probe)
}

/// What a walk at `position` searches for next, if it can go that way.
fn key_after(
    shape: &Shape,
    bits: &impl RankSelect,
    id: NodeId,
    position: usize,
    way: Way,
) -> Option<Key> {
    let node = Some(shape.node(id)).filter(|node| !node.is_leaf())?;
    let index = position - node.start;
    Some(match way {
        Way::Down { bit } => {
            let child = shape.node(node.children[usize::from(bit)]);
            (!child.is_leaf()).then_some(())?;
            Key::position(child.start + node.rank(bit, index, bits.rank(position)))
        }
        Way::Up => {
            let parent = Some(shape.node(node.parent)).filter(|_| id != ROOT)?;
            let bit = parent.bit_towards(id);
            Key::rank(bit, parent.before[usize::from(bit)] + index)
        }
    })
}
