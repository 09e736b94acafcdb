//! Routing by a Patricia trie in preorder.

use sufflex_core::Result;
use sufflex_store::{Parts, Reader, Stored};
use sufflex_succinct::PackedInts;

use crate::bytes::contradiction;
use crate::patricia::{self, Fork, Mismatch, Node, Patricia, Subtrie};
use crate::storage::Buckets;

#[derive(Clone, Debug)]
pub(crate) struct Blind {
    bits: PackedInts,
    left_leaves: PackedInts,
}

struct Search<'a> {
    trie: &'a Blind,
    buckets: &'a Buckets,
}

impl Blind {
    pub(super) fn new(buckets: &Buckets) -> Result<Self> {
        let nodes = patricia::of_keys(buckets.count(), |bucket| buckets.head(bucket))?;
        let column =
            |field: fn(&Node) -> u64| PackedInts::new(&Vec::from_iter(nodes.iter().map(field)));
        Ok(Self {
            bits: column(|node| node.bit)?,
            left_leaves: column(|node| node.left_leaves as u64)?,
        })
    }

    pub(super) fn route(&self, buckets: &Buckets, string: &[u8]) -> Option<usize> {
        let position = Search {
            trie: self,
            buckets,
        }
        .blind_search(string)
        .ok()?;
        Some(position.id().map_or(position.rank(), |head| head + 1))
    }
}

impl Patricia for Search<'_> {
    fn root(&self) -> Subtrie {
        Subtrie {
            address: 0,
            leaves: 0..self.buckets.count(),
        }
    }

    #[inline]
    fn fork(&mut self, address: u64) -> Result<Fork> {
        let field = |column: &PackedInts| column.get(address as usize).ok_or_else(contradiction);
        let node = Node {
            bit: field(&self.trie.bits)?,
            left_leaves: field(&self.trie.left_leaves)? as usize,
        };
        Ok(Fork::in_preorder(address, node))
    }

    fn compare(&mut self, string: &[u8], leaf: &Subtrie) -> Result<Mismatch> {
        Ok(Mismatch::between(
            string,
            self.buckets.head(leaf.leaves.start),
        ))
    }
}

impl Stored for Blind {
    const KIND: &'static str = "dict-patricia";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.child("bits", &self.bits);
        parts.child("left-leaves", &self.left_leaves);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(Self {
            bits: reader.child("bits")?,
            left_leaves: reader.child("left-leaves")?,
        })
    }
}
