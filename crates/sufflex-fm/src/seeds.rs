//! A table of the first steps of a search.
//!
//! It holds the rows of every string of `depth` symbols drawn from the most frequent few. A string's
//! key is its symbols as digits, the first one highest.

use serde::{Deserialize, Serialize};
use sufflex_core::Result;
use sufflex_store::{Parts, Reader, Stored};
use sufflex_succinct::{PackedInts, PackedIntsBuilder};

use crate::alphabet::Alphabet;
use crate::lf::{LfMapping, Rows};
use crate::sequence::RankQuery;

/// Deeper tables than this would only be read from main memory, and take long to fill.
const MAX_KEY_BITS: u32 = 24;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Shape {
    digit_bits: u8,
    depth: u8,
}

impl Shape {
    fn key_bits(self) -> u32 {
        u32::from(self.digit_bits) * u32::from(self.depth)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Seeds {
    shape: Shape,
    /// For each key its first row, then the row after its last.
    borders: PackedInts,
}

/// An entry of the table.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Key(usize);

impl Seeds {
    pub(crate) fn new(lf: &LfMapping, rows_per_seed: usize) -> Result<Self> {
        let alphabet = lf.alphabet();
        let digit_bits = (1..8)
            .find(|bits| alphabet.is_dominated_by(1 << bits))
            .unwrap_or(8);
        let key_bits = (lf.rows() / rows_per_seed).max(1).ilog2().min(MAX_KEY_BITS);
        let shape = Shape {
            digit_bits,
            depth: key_bits as u8 / digit_bits,
        };

        let mut table = vec![lf.all_rows()];
        for _ in 0..shape.depth {
            let mut longer = Vec::with_capacity(table.len() << digit_bits);
            for symbol in 0..alphabet.len().min(1 << digit_bits) {
                let mut queries: Vec<RankQuery> =
                    table.iter().map(|rows| rows.after(symbol as u8)).collect();
                lf.rank_many(&mut queries);
                longer.extend(queries.into_iter().map(|ranked| lf.rows_of(ranked)));
            }
            longer.resize(table.len() << digit_bits, Rows::EMPTY);
            table = longer;
        }
        let mut borders = PackedIntsBuilder::new(2 * table.len(), lf.rows() as u64)?;
        for (key, rows) in table
            .into_iter()
            .enumerate()
            .filter(|(_, rows)| !rows.is_empty())
        {
            borders.set(2 * key, rows.start as u64);
            borders.set(2 * key + 1, rows.end as u64);
        }
        Ok(Self {
            shape,
            borders: borders.build(),
        })
    }

    /// How many bytes at the end of a pattern an entry stands for.
    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.shape.depth.into()
    }

    /// The entry for the end of `pattern`, if the table has one. It is on its way into the cache.
    #[inline(always)]
    pub(crate) fn key(&self, alphabet: &Alphabet, pattern: &[u8]) -> Option<Key> {
        let mut key = 0;
        let mut all_digits = 0;
        for &byte in &pattern[pattern.len().checked_sub(self.depth())?..] {
            let digit = usize::from(alphabet.symbol(byte)?);
            key = key << self.shape.digit_bits | digit;
            all_digits |= digit;
        }
        (all_digits >> self.shape.digit_bits == 0).then(|| {
            self.borders.prefetch(2 * key);
            Key(key)
        })
    }

    /// The rows of an entry, within the first `total_rows`.
    #[inline(always)]
    pub(crate) fn rows(&self, Key(key): Key, total_rows: usize) -> Rows {
        let border = |index| self.borders.get(index).unwrap_or(0) as usize;
        let end = border(2 * key + 1).min(total_rows);
        Rows {
            start: border(2 * key).min(end),
            end,
        }
    }
}

impl Stored for Seeds {
    const KIND: &'static str = "fm-seeds";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&self.shape);
        parts.child("borders", &self.borders);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let shape: Shape = reader.header()?;
        let borders: PackedInts = reader.child("borders")?;
        let is_valid = (1..=8).contains(&shape.digit_bits)
            && shape.key_bits() <= MAX_KEY_BITS
            && borders.len() == 2 << shape.key_bits();
        is_valid
            .then_some(Self { shape, borders })
            .ok_or_else(|| reader.damaged("an impossible shape"))
    }
}
