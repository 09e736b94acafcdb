//! The integer types that hold positions, and the one call into libsais.

use std::panic::RefUnwindSafe;

use libsais::{IsValidOutputFor, OutputElement, SmallAlphabet, SuffixArrayConstruction};
use sufflex_core::{ErrorKind, Result};
use sufflex_store::internal::Buffer;

/// How wide positions are while a text is sorted or inverted. Results do not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Width {
    /// 32 bits if they suffice.
    #[default]
    Automatic,
    /// 64 bits, so that small tests reach the code for large texts.
    Wide,
}

impl Width {
    /// Whether 32 bits are used for a text of `len` bytes, leaving room for two rows more.
    pub fn is_narrow(self, len: usize) -> bool {
        self == Self::Automatic && len < i32::MAX as usize - 2
    }
}

/// A row or an offset. The types are signed because libsais's are.
pub trait Position: OutputElement + IsValidOutputFor<u8> + Send + Sync + RefUnwindSafe {
    /// `index` fits.
    fn from_index(index: usize) -> Self;
    /// Its value.
    fn index(self) -> usize;
}

impl Position for i32 {
    #[inline(always)]
    fn from_index(index: usize) -> Self {
        index as Self
    }

    #[inline(always)]
    fn index(self) -> usize {
        self as u32 as usize
    }
}

impl Position for i64 {
    #[inline(always)]
    fn from_index(index: usize) -> Self {
        index as Self
    }

    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

/// What a zero in the text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Zeros {
    Symbols,
    /// The end of a document, which is not empty. An earlier one sorts before a later one.
    Terminators,
}

/// The offsets of all suffixes of some bytes in their order, the empty one included and first.
pub fn sort_bytes<P: Position>(text: &[u8]) -> Result<Buffer<P>> {
    sort(text, Zeros::Symbols)
}

/// The offsets of all suffixes of `text` in their order, the empty one included and first.
pub(crate) fn sort<S, P>(text: &[S], zeros: Zeros) -> Result<Buffer<P>>
where
    S: SmallAlphabet,
    P: Position + IsValidOutputFor<S>,
{
    let mut offsets = Buffer::<P>::zeroed(text.len() + 1)?;
    offsets[0] = P::from_index(text.len());
    let mut construction = SuffixArrayConstruction::for_text(text)
        .in_borrowed_buffer(&mut offsets[1..])
        .single_threaded();
    if zeros == Zeros::Terminators {
        construction = construction.generalized_suffix_array();
    }
    construction
        .run()
        // The arguments are valid, which leaves only its own allocations to fail.
        .map_err(|_| ErrorKind::OutOfMemory((text.len() * size_of::<P>()) as u64))?;
    Ok(offsets)
}
