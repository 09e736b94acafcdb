//! The upper level: from a string to the bucket in which it falls, by the buckets' first keys.

mod blind;
mod compacted;
mod numbers;

use serde::{Deserialize, Serialize};
use sufflex_core::Result;
use sufflex_store::{Parts, Reader};

use crate::storage::Buckets;
use blind::Blind;
use compacted::Compacted;
use numbers::Numbers;

/// How a [`Dict`](crate::Dict) finds the bucket of a string of p bytes, among m.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Routing {
    /// Binary search: no space, and log m comparisons.
    Binary,
    /// [Interpolation](crate::InterpolationSearch) on eight bytes of the buckets' first keys, and binary search among ties.
    Interpolation,
    /// A compacted trie, whose edges point into the keys: O(p) time, and a key read for each node.
    CompactedTrie,
    /// A Patricia trie with blind search: O(p) time, and only one key read.
    Patricia,
}

#[derive(Clone, Debug)]
pub(crate) enum Router {
    Binary,
    Interpolation(Numbers),
    CompactedTrie(Compacted),
    Patricia(Blind),
}

impl Router {
    pub(crate) fn new(routing: Routing, buckets: &Buckets) -> Result<Self> {
        Ok(match routing {
            Routing::Binary => Self::Binary,
            Routing::Interpolation => Self::Interpolation(Numbers::new(buckets)?),
            Routing::CompactedTrie => Self::CompactedTrie(Compacted::new(buckets)?),
            Routing::Patricia => Self::Patricia(Blind::new(buckets)?),
        })
    }

    pub(crate) fn routing(&self) -> Routing {
        match self {
            Self::Binary => Routing::Binary,
            Self::Interpolation(_) => Routing::Interpolation,
            Self::CompactedTrie(_) => Routing::CompactedTrie,
            Self::Patricia(_) => Routing::Patricia,
        }
    }

    /// How many buckets start at or before `string`. There is at least one bucket. `None` is damage.
    #[inline]
    pub(crate) fn route(&self, buckets: &Buckets, string: &[u8]) -> Option<usize> {
        match self {
            Self::Binary => Some(buckets.bisect(0..buckets.count(), string)),
            Self::Interpolation(numbers) => numbers.route(buckets, string),
            Self::CompactedTrie(trie) => trie.route(buckets, string),
            Self::Patricia(trie) => trie.route(buckets, string),
        }
    }

    pub(crate) fn write(&self, parts: &mut Parts) {
        match self {
            Self::Binary => {}
            Self::Interpolation(numbers) => parts.child("routing", numbers),
            Self::CompactedTrie(trie) => parts.child("routing", trie),
            Self::Patricia(trie) => parts.child("routing", trie),
        }
    }

    pub(crate) fn read(routing: Routing, reader: &mut Reader<'_>) -> Result<Self> {
        Ok(match routing {
            Routing::Binary => Self::Binary,
            Routing::Interpolation => Self::Interpolation(reader.child("routing")?),
            Routing::CompactedTrie => Self::CompactedTrie(reader.child("routing")?),
            Routing::Patricia => Self::Patricia(reader.child("routing")?),
        })
    }
}
