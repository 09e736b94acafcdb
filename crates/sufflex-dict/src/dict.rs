//! The two levels together.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use sufflex_core::Result;
use sufflex_store::{Parts, Reader, Sizes, Stored};
use sufflex_succinct::PackedInts;

use crate::bytes::contradiction;
use crate::dictionary::Weighted;
use crate::routing::Router;
use crate::storage::Buckets;
use crate::weights::{self, Maxima};
use crate::{DictBuilder, Dictionary, Keys, Position, Routing, Storage};

/// A [`Dictionary`] in memory or in a mapped file.
///
/// ```
/// use sufflex_dict::{Dict, Dictionary};
///
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("fruit.sfd");
/// Dict::new(["pear", "fig", "peach"])?.save(&path)?;
/// let fruit = Dict::open(&path)?;
/// assert_eq!(fruit.id(b"pear")?, Some(2));
/// assert_eq!(fruit.range(b"pea")?, 1..3);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dict {
    pub(crate) buckets: Buckets,
    pub(crate) router: Router,
    pub(crate) maxima: Option<PackedInts>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    routing: Routing,
    has_weights: bool,
}

impl Dict {
    /// Builds from keys in any order, with the default options. Equal keys become one.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn new(keys: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self> {
        Self::builder().build(keys)
    }

    /// Starts from the default options.
    pub fn builder() -> DictBuilder {
        DictBuilder::default()
    }

    sufflex_store::file_methods!();

    /// How it keeps its keys.
    pub fn storage(&self) -> Storage {
        self.buckets.storage()
    }

    /// How it finds their bucket.
    pub fn routing(&self) -> Routing {
        self.router.routing()
    }
}

impl Weighted for Dict {
    fn maxima(&self) -> Option<Maxima<'_>> {
        let maxima = self.maxima.as_ref()?;
        Some(Box::new(|index| {
            maxima.get(index).ok_or_else(contradiction)
        }))
    }
}

impl Dictionary for Dict {
    fn len(&self) -> usize {
        self.buckets.len()
    }

    fn position(&self, string: &[u8]) -> Result<Position> {
        if self.buckets.count() == 0 {
            return Ok(Position::before(0));
        }
        let search = |buckets: usize| match buckets.checked_sub(1) {
            Some(bucket) => self.buckets.search(bucket, string),
            None => Some(Position::before(0)),
        };
        self.router
            .route(&self.buckets, string)
            .and_then(search)
            .ok_or_else(contradiction)
    }

    fn keys(&self, ids: Range<usize>) -> Keys<'_> {
        self.buckets.keys(ids)
    }

    fn sizes(&self) -> Sizes {
        self.sizes()
    }
}

impl Stored for Dict {
    const KIND: &'static str = "dict";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&Header {
            routing: self.routing(),
            has_weights: self.maxima.is_some(),
        });
        parts.child("keys", &self.buckets);
        self.router.write(parts);
        if let Some(maxima) = &self.maxima {
            parts.child("weights", maxima);
        }
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let header: Header = reader.header()?;
        let dict = Self {
            buckets: reader.child("keys")?,
            router: Router::read(header.routing, reader)?,
            maxima: header
                .has_weights
                .then(|| reader.child("weights"))
                .transpose()?,
        };
        let nodes = weights::levels(dict.len()).last().map(|root| root.end);
        let is_valid = dict
            .maxima
            .as_ref()
            .is_none_or(|maxima| Some(maxima.len()) == nodes);
        is_valid
            .then_some(dict)
            .ok_or_else(|| reader.damaged("the wrong number of weights"))
    }
}
