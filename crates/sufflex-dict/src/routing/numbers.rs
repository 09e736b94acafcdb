//! Routing by interpolation, with keys as integers.

use sufflex_core::Result;
use sufflex_store::{Parts, Reader, Stored};
use sufflex_succinct::PackedInts;

use crate::InterpolationSearch;
use crate::bytes::{common_prefix, number};
use crate::storage::Buckets;

/// Only one head in so many has its number here. Then the numbers stay in the cache, and the buckets between two are fetched together.
const STRIDE: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Numbers {
    /// All heads start with so many equal bytes. A head's number is the eight after them.
    skipped: usize,
    distinct: InterpolationSearch,
    /// The first of those heads that has each number, and the count of buckets.
    firsts: PackedInts,
}

impl Numbers {
    pub(super) fn new(buckets: &Buckets) -> Result<Self> {
        let skipped = common_prefix(
            buckets.head(0),
            buckets.head(buckets.count().saturating_sub(1)),
        );
        let (mut distinct, mut firsts) = (Vec::new(), Vec::new());
        for bucket in (0..buckets.count()).step_by(STRIDE) {
            let number = number(&buckets.head(bucket)[skipped..]);
            if distinct.last() != Some(&number) {
                distinct.push(number);
                firsts.push(bucket as u64);
            }
        }
        firsts.push(buckets.count() as u64);
        Ok(Self {
            skipped,
            distinct: InterpolationSearch::new(&distinct)?,
            firsts: PackedInts::new(&firsts)?,
        })
    }

    #[inline]
    pub(super) fn route(&self, buckets: &Buckets, string: &[u8]) -> Option<usize> {
        if self.skipped > 0 {
            let prefix = buckets.head(0).get(..self.skipped)?;
            if !string.starts_with(prefix) {
                return Some(if string < prefix { 0 } else { buckets.count() });
            }
        }
        let number = number(&string[self.skipped..]);
        let rank = self.distinct.rank(number);
        let first = self.firsts.get(rank)? as usize;
        let is_tied = self.distinct.values().get(rank) == Some(&number);
        let end = self.firsts.get(rank + usize::from(is_tied))? as usize;
        buckets.prefetch(first.saturating_sub(STRIDE));
        Some(buckets.bisect(first.saturating_sub(STRIDE - 1)..end, string))
    }
}

impl Stored for Numbers {
    const KIND: &'static str = "dict-interpolation";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&self.skipped);
        parts.child("numbers", &self.distinct);
        parts.child("firsts", &self.firsts);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let skipped = reader.header()?;
        Ok(Self {
            skipped,
            distinct: reader.child("numbers")?,
            firsts: reader.child("firsts")?,
        })
    }
}
