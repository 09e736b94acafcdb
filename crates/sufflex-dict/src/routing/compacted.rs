//! Routing by a compacted trie: Section 1.4.
//!
//! Nodes are numbered level by level, so that a node's children are neighbours. An edge's text is read from the first head below it.

use std::collections::VecDeque;
use std::ops::Range;

use sufflex_core::Result;
use sufflex_store::{Array, Parts, Reader, Stored};
use sufflex_succinct::PackedInts;

use crate::bytes::{common_prefix, count_while};
use crate::storage::Buckets;

#[derive(Clone, Debug)]
pub(crate) struct Compacted {
    /// The first byte on the edge into each node.
    labels: Array<u8>,
    /// The length of the text that each node spells.
    depths: PackedInts,
    /// The first head below each.
    firsts: PackedInts,
    /// The first child of each, and the count of nodes.
    children: PackedInts,
}

impl Compacted {
    pub(super) fn new(buckets: &Buckets) -> Result<Self> {
        let (mut labels, mut depths, mut firsts, mut children) =
            (vec![0], Vec::new(), Vec::new(), Vec::new());
        let mut queue = VecDeque::from_iter(Some(0..buckets.count()));
        while let Some(Range { mut start, end }) = queue.pop_front() {
            let depth = common_prefix(buckets.head(start), buckets.head(end.saturating_sub(1)));
            depths.push(depth as u64);
            firsts.push(start as u64);
            children.push(labels.len() as u64);
            start += usize::from(buckets.head(start).len() == depth);
            while start < end {
                let label = buckets.head(start)[depth];
                let len = count_while(end - start, |index| {
                    buckets.head(start + index)[depth] == label
                });
                labels.push(label);
                queue.push_back(start..start + len);
                start += len;
            }
        }
        children.push(labels.len() as u64);
        Ok(Self {
            labels: Array::copied(&labels),
            depths: PackedInts::new(&depths)?,
            firsts: PackedInts::new(&firsts)?,
            children: PackedInts::new(&children)?,
        })
    }

    pub(super) fn route(&self, buckets: &Buckets, string: &[u8]) -> Option<usize> {
        let get = |column: &PackedInts, node: usize| column.get(node).map(|value| value as usize);
        let (mut node, mut matched, mut end) = (0, 0, buckets.count());
        loop {
            let (first, depth) = (get(&self.firsts, node)?, get(&self.depths, node)?);
            let (edge, rest) = (buckets.head(first).get(matched..depth)?, &string[matched..]);
            if !rest.starts_with(edge) {
                return Some(if rest < edge { first } else { end });
            }
            let children = get(&self.children, node)?..get(&self.children, node + 1)?;
            let (labels, byte) = (self.labels.get(children.clone())?, string.get(depth));
            node = children.start + labels.partition_point(|label| Some(label) < byte);
            if node == children.end {
                return Some(end);
            }
            if Some(&self.labels[node]) != byte {
                return get(&self.firsts, node);
            }
            if node + 1 < children.end {
                end = get(&self.firsts, node + 1)?;
            }
            matched = depth + 1;
        }
    }
}

impl Stored for Compacted {
    const KIND: &'static str = "dict-compacted-trie";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.array("labels", &self.labels);
        parts.child("depths", &self.depths);
        parts.child("firsts", &self.firsts);
        parts.child("children", &self.children);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let depths: PackedInts = reader.child("depths")?;
        Ok(Self {
            labels: reader.array_of_len("labels", depths.len())?,
            depths,
            firsts: reader.child("firsts")?,
            children: reader.child("children")?,
        })
    }
}
