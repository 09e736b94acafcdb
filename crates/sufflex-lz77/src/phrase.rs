//! The two forms of a phrase.

use serde::{Deserialize, Serialize};

/// A copy or one literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Phrase {
    /// A byte that has no source.
    Literal(u8),
    /// Earlier text again.
    Copy {
        /// How far back it starts. If that is less than its length, it overlaps itself.
        distance: usize,
        /// How many bytes it has.
        len: usize,
    },
}

/// A copy and the byte after it, as Ziv and Lempel have them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Triple {
    pub(crate) distance: usize,
    pub(crate) len: usize,
    pub(crate) next: Option<u8>,
}

impl Triple {
    /// Nothing is checked until it is decoded.
    #[inline]
    pub fn new(distance: usize, len: usize, next: Option<u8>) -> Self {
        Self {
            distance,
            len,
            next,
        }
    }

    /// How far back the copy starts, or 0 if it is empty.
    #[inline]
    pub fn distance(&self) -> usize {
        self.distance
    }

    /// How many bytes the copy has.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the copy is empty.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// `None` only where the copy reaches the end of the text.
    #[inline]
    pub fn next(&self) -> Option<u8> {
        self.next
    }

    /// The same text as at most two phrases, for [`decode`](crate::decode).
    pub fn phrases(self) -> impl Iterator<Item = Phrase> {
        let Self {
            distance,
            len,
            next,
        } = self;
        let copy = (len > 0).then_some(Phrase::Copy { distance, len });
        copy.into_iter().chain(next.map(Phrase::Literal))
    }
}
