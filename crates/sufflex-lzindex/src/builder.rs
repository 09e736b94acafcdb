//! Options.

use serde::{Deserialize, Serialize};
use sufflex_core::{Collection, Result};

use crate::LzIndex;
use crate::alphabet::Coded;
use crate::build::build;

/// How the hits across two phrases are found. Both take about the same space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Pairing {
    /// By a scan of the phrases that end in the first part, or of those that start with the second. It is the faster
    /// to locate, but may scan many for few hits.
    #[default]
    Maps,
    /// By range search in a wavelet matrix. That bounds the worst case: O(log n) time for each way to cut the pattern,
    /// and for each hit.
    Range,
}

/// Options for an [`LzIndex`].
///
/// Building takes one thread, and about 29 bytes for each phrase beside the text. Prose and DNA have a phrase for
/// every 10 to 12 bytes, and random bytes one for every 3.
///
/// ```
/// use sufflex_lzindex::{LzIndex, Pairing};
///
/// let index = LzIndex::builder().pairing(Pairing::Range).build("GATTACA")?;
/// assert_eq!(index.count("TA"), 1);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LzIndexBuilder {
    pairing: Pairing,
}

impl LzIndexBuilder {
    /// Chooses how the hits across two phrases are found.
    pub fn pairing(mut self, pairing: Pairing) -> Self {
        self.pairing = pairing;
        self
    }

    /// Indexes one text.
    ///
    /// # Errors
    ///
    /// If it has more than 2^31 phrases, or memory runs out.
    pub fn build(&self, text: impl AsRef<[u8]>) -> Result<LzIndex> {
        self.build_from(text.as_ref(), &[])
    }

    /// Indexes documents so that no match crosses two of them.
    ///
    /// # Errors
    ///
    /// As [`build`](Self::build).
    pub fn build_collection(&self, collection: Collection) -> Result<LzIndex> {
        self.build_from(collection.as_bytes(), collection.separators())
    }

    fn build_from(&self, bytes: &[u8], separators: &[usize]) -> Result<LzIndex> {
        build(Coded::new(bytes, separators), separators, self.pairing).map(LzIndex::assemble)
    }
}
