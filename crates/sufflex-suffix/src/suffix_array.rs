//! The plain suffix array.

use libsais::{IsValidOutputFor, SmallAlphabet};
use sufflex_core::Result;
use sufflex_store::Array;

use crate::position::{Position, Width, Zeros, sort};

/// The offsets of a text's non-empty suffixes, in the byte order of the suffixes.
///
/// A suffix sorts before those that it is a prefix of. Clones share the memory.
///
/// ```
/// let suffix_array = sufflex_suffix::SuffixArray::new(b"abab")?;
/// assert_eq!(suffix_array.get(0), Some(2));
/// assert_eq!(suffix_array.get(4), None);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SuffixArray(Offsets);

/// The empty suffix comes first, and is hidden from users.
#[derive(Clone, Debug)]
enum Offsets {
    Narrow(Array<i32>),
    Wide(Array<i64>),
}

impl SuffixArray {
    /// Sorts the suffixes of `text`.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn new(text: impl AsRef<[u8]>) -> Result<Self> {
        Self::with_width(text.as_ref(), Width::Automatic)
    }

    #[doc(hidden)]
    pub fn with_width(text: &[u8], width: Width) -> Result<Self> {
        Self::sorted(text, Zeros::Symbols, width)
    }

    fn sorted<S: SmallAlphabet>(text: &[S], zeros: Zeros, width: Width) -> Result<Self>
    where
        i32: IsValidOutputFor<S>,
        i64: IsValidOutputFor<S>,
    {
        Ok(Self(if width.is_narrow(text.len()) {
            Offsets::Narrow(sort(text, zeros)?.freeze())
        } else {
            Offsets::Wide(sort(text, zeros)?.freeze())
        }))
    }

    /// The length of the text.
    pub fn len(&self) -> usize {
        self.offset(0)
    }

    /// Whether the text is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The offset of the suffix that has `rank` smaller ones, or `None` from [`len`](Self::len) on.
    #[inline]
    pub fn get(&self, rank: usize) -> Option<usize> {
        (rank < self.len()).then(|| self.offset(rank + 1))
    }

    /// All offsets, smallest suffix first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator {
        (1..self.len() + 1).map(|row| self.offset(row))
    }

    #[inline]
    fn offset(&self, row: usize) -> usize {
        match &self.0 {
            Offsets::Narrow(offsets) => offsets[row].index(),
            Offsets::Wide(offsets) => offsets[row].index(),
        }
    }
}

/// Sorts the suffixes of 16-bit symbols.
pub fn sort_wide(text: &[u16]) -> Result<SuffixArray> {
    SuffixArray::sorted(text, Zeros::Symbols, Width::Automatic)
}

/// The same for documents that are not empty and each end in a zero, at which comparisons end in favour
/// of the earlier document.
pub fn sort_documents(text: &[u16]) -> Result<SuffixArray> {
    SuffixArray::sorted(text, Zeros::Terminators, Width::Automatic)
}
