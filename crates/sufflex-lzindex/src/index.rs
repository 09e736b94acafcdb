//! The index as users see it.

use std::fmt;
use std::ops::{Range, RangeBounds};
use std::path::Path;
use std::sync::Arc;

use sufflex_core::cpu::Tier;
use sufflex_core::internal::resolve_range;
use sufflex_core::{Hits, Lines, Result, forward_text_index};
use sufflex_store::{Container, Parts, Reader, Sizes, Stored};

use crate::extract::extract;
use crate::search::Search;
use crate::tries::{Following, Tries};
use crate::{LzIndexBuilder, Pairing};

/// An index over a text's LZ78 phrases, which replaces the text.
///
/// Its methods follow the rules of [`TextIndex`](sufflex_core::TextIndex), and take any type that holds bytes. The
/// work within one search is what overlaps, so a batch of patterns is no faster than a loop. A built index and an opened
/// one are the same type, and clones share the data. The [crate's page](crate) has an example.
#[derive(Clone)]
pub struct LzIndex(Arc<Tries>);

impl LzIndex {
    /// Indexes `text` with the default options.
    ///
    /// # Errors
    ///
    /// If it has more than 2^31 phrases, or memory runs out.
    pub fn new(text: impl AsRef<[u8]>) -> Result<Self> {
        Self::builder().build(text)
    }

    /// Starts from the default options.
    pub fn builder() -> LzIndexBuilder {
        LzIndexBuilder::default()
    }

    pub(crate) fn assemble(tries: Tries) -> Self {
        Self(Arc::new(tries))
    }

    /// Maps a saved index, in constant time. The file must not be changed in place while in use.
    /// [`Container::verify`] checks its bytes.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is no LZ-index, is cut short, or is from a later release.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Container::open(path)?.load()
    }

    /// Writes the index to `path`, replacing any file there only once the new one is whole.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Parts::of(self).save(path)
    }

    /// The size of the saved index, by part.
    pub fn sizes(&self) -> Sizes {
        Parts::of(self).sizes()
    }

    /// The pairing that it was built with.
    pub fn pairing(&self) -> Pairing {
        match self.0.following {
            Following::Map(_) => Pairing::Maps,
            Following::Range(_) => Pairing::Range,
        }
    }

    /// For tests: the same index, queried with the instructions of `tier`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tier(mut self, tier: Tier) -> Self {
        Arc::make_mut(&mut self.0).set_tier(tier);
        self
    }

    /// The length of the text in bytes.
    pub fn len(&self) -> usize {
        self.0.len
    }

    /// Whether the text is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How often `pattern` occurs.
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> usize {
        Search::new(&self.0, pattern.as_ref()).count()
    }

    /// How often each pattern occurs.
    pub fn count_many<P: AsRef<[u8]>>(&self, patterns: &[P]) -> Vec<usize> {
        patterns.iter().map(|pattern| self.count(pattern)).collect()
    }

    /// The offsets at which `pattern` occurs, in no particular order. Those across three phrases or more are found at
    /// once, and the others as they are asked for.
    pub fn locate(&self, pattern: impl AsRef<[u8]>) -> Hits<'_> {
        Hits::new(Search::new(&self.0, pattern.as_ref()))
    }

    /// All offsets of each pattern, in no particular order.
    pub fn locate_many<P: AsRef<[u8]>>(&self, patterns: &[P]) -> Vec<Vec<usize>> {
        patterns
            .iter()
            .map(|pattern| self.locate(pattern).collect())
            .collect()
    }

    /// The line around each hit of `pattern`, with at most `reach` bytes on either side of it.
    pub fn lines(&self, pattern: impl AsRef<[u8]>, reach: usize) -> Lines<'_> {
        Lines::new(self, pattern.as_ref(), reach)
    }

    /// The text in `range`. For a large share of it the whole text is decoded, which is faster.
    ///
    /// # Errors
    ///
    /// If the range is reversed or ends past the text.
    pub fn extract(&self, range: impl RangeBounds<usize>) -> Result<Vec<u8>> {
        Ok(extract(&self.0, &[resolve_range(range, self.len())?]).swap_remove(0))
    }

    /// The text in each range.
    ///
    /// # Errors
    ///
    /// As [`extract`](Self::extract), for the first range that fails.
    pub fn extract_many(&self, ranges: &[Range<usize>]) -> Result<Vec<Vec<u8>>> {
        ranges
            .iter()
            .try_for_each(|range| resolve_range(range.clone(), self.len()).map(drop))?;
        Ok(extract(&self.0, ranges))
    }
}

forward_text_index!(LzIndex);

impl Stored for LzIndex {
    const KIND: &'static str = "lz-index";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        self.0.write(parts);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        Tries::read(reader).map(Self::assemble)
    }
}

impl fmt::Debug for LzIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LzIndex")
            .field("len", &self.len())
            .field("pairing", &self.pairing())
            .finish()
    }
}
