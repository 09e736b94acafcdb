//! Building a String B-tree from the leaves up, with one open page on each level.

use std::cmp::Ordering;
use std::path::Path;

use sufflex_core::{Error, Result};
use sufflex_store::{IfExists, Parts};

use super::btree::Header;
use super::node::{Draft, Slot};
use super::output::{Output, Spool};
use super::pages::{DEFAULT_PAGE_SIZE, KeyPlace, Layout, check_page_size};
use crate::key_list::{add_weight, quoted};
use crate::patricia::Mismatch;

#[derive(Debug)]
struct Level {
    draft: Draft,
    pages: Spool,
    /// The slots in those pages. Each two stand for a child.
    written: u64,
}

/// Writes a [`StringBTree`](crate::StringBTree) from keys in sorted order, in a few megabytes beside the longest key.
///
/// Until [`finish`](Self::finish) the pages wait in temporary files beside the output, and a file that is there stays whole.
#[derive(Debug)]
pub struct StringBTreeWriter {
    output: Output,
    page_size: usize,
    keys: Spool,
    levels: Vec<Level>,
    /// From the first key that has one. That of the last key is not yet written.
    weights: Option<Spool>,
    last: Vec<u8>,
    last_weight: u64,
    len: usize,
    /// With duplicates.
    added: u64,
    has_failed: bool,
}

impl StringBTreeWriter {
    /// Starts a file with pages of 4 KiB.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or may not be replaced.
    pub fn create(path: impl AsRef<Path>, if_exists: IfExists) -> Result<Self> {
        Self::with_page_size(path, if_exists, DEFAULT_PAGE_SIZE)
    }

    /// The same for another size.
    ///
    /// # Errors
    ///
    /// Also unless that is a power of two from 256 to 65,536.
    pub fn with_page_size(
        path: impl AsRef<Path>,
        if_exists: IfExists,
        page_size: usize,
    ) -> Result<Self> {
        check_page_size(page_size)?;
        let output = Output::create(path.as_ref(), if_exists)?;
        Ok(Self {
            keys: output.spool()?,
            output,
            page_size,
            levels: Vec::new(),
            weights: None,
            last: Vec::new(),
            last_weight: 0,
            len: 0,
            added: 0,
            has_failed: false,
        })
    }

    /// Adds a key. One that equals the last changes nothing.
    ///
    /// # Errors
    ///
    /// If it is below the last in byte order, which the error names, or writing fails. After any error every later call fails too.
    pub fn add(&mut self, key: impl AsRef<[u8]>) -> Result<()> {
        self.push(key.as_ref(), None)
    }

    /// Adds a key with a weight. Those of equal keys add up, and a key without one weighs 0.
    ///
    /// # Errors
    ///
    /// Also if such a sum does not fit.
    pub fn add_weighted(&mut self, key: impl AsRef<[u8]>, weight: u64) -> Result<()> {
        self.push(key.as_ref(), Some(weight))
    }

    /// Completes the file, and returns the number of distinct keys.
    ///
    /// # Errors
    ///
    /// If writing fails, or anything has failed before.
    pub fn finish(self) -> Result<usize> {
        let path = self.output.path.clone();
        self.complete().map_err(|error| error.in_file(path))
    }

    fn begin(&mut self) -> Result<()> {
        match std::mem::replace(&mut self.has_failed, true) {
            true => Err(Error::invalid(
                "the dictionary is incomplete after an error",
            )),
            false => Ok(()),
        }
    }

    pub(crate) fn push(&mut self, key: &[u8], weight: Option<u64>) -> Result<()> {
        self.begin()?;
        self.added += 1;
        let mismatch = Mismatch::between(key, &self.last);
        if mismatch.order == Ordering::Less {
            let (number, key, last) = (self.added, quoted(key), quoted(&self.last));
            return Err(Error::invalid(format!(
                "key {number}, {key}, is out of order: by its bytes it sorts before {last}"
            )));
        }
        self.store(key, weight, mismatch)
            .map_err(|error| error.in_file(&self.output.path))?;
        add_weight(&mut self.last_weight, weight.unwrap_or(0), key)?;
        self.has_failed = false;
        Ok(())
    }

    fn store(&mut self, key: &[u8], weight: Option<u64>, mismatch: Mismatch) -> Result<()> {
        if weight.is_some() && self.weights.is_none() {
            let weights = self.weights.insert(self.output.spool()?);
            (1..self.len).try_for_each(|_| weights.push(&[0; 8]))?;
        }
        if mismatch.order == Ordering::Equal && self.len > 0 {
            return Ok(());
        }
        self.write_weight()?;
        self.keys.make_room(key.len(), self.page_size)?;
        let place = KeyPlace {
            address: self.keys.len(),
            len: key.len(),
        };
        self.keys.push(key)?;
        key.clone_into(&mut self.last);
        self.len += 1;
        self.insert(
            0,
            &[Slot {
                place,
                id: self.len - 1,
                bit: mismatch.bit,
            }],
        )
    }

    fn write_weight(&mut self) -> Result<()> {
        if let Some(weights) = self.weights.as_mut().filter(|_| self.len > 0) {
            weights.push(&std::mem::take(&mut self.last_weight).to_le_bytes())?;
        }
        Ok(())
    }

    fn insert(&mut self, height: usize, slots: &[Slot]) -> Result<()> {
        if height == self.levels.len() {
            self.levels.push(Level {
                draft: Draft::default(),
                pages: self.output.spool()?,
                written: 0,
            });
        }
        if !self.levels[height].draft.has_room(slots, self.page_size) {
            self.close_page(height)?;
        }
        slots
            .iter()
            .for_each(|&slot| self.levels[height].draft.push(slot));
        Ok(())
    }

    fn close_page(&mut self, height: usize) -> Result<()> {
        let level = &mut self.levels[height];
        let draft = std::mem::take(&mut level.draft);
        level
            .pages
            .push(&draft.encode(if height == 0 { 0 } else { level.written / 2 })?)?;
        level.pages.end_page(self.page_size)?;
        level.written += draft.slots.len() as u64;
        // The last key parts from the first at the earliest bit at which any neighbours do.
        let last = draft.slots[1..]
            .iter()
            .copied()
            .reduce(|before, slot| Slot {
                bit: before.bit.min(slot.bit),
                ..slot
            });
        self.insert(
            height + 1,
            &Vec::from_iter([draft.slots[0]].into_iter().chain(last)),
        )
    }

    fn complete(mut self) -> Result<usize> {
        self.begin()?;
        self.write_weight()?;
        let mut height = 0;
        while height < self.levels.len() {
            self.close_page(height)?;
            if self.levels[height].pages.len() == self.page_size as u64 {
                self.levels.truncate(height + 1);
            }
            height += 1;
        }
        let Self {
            mut output,
            page_size,
            len,
            ..
        } = self;
        output.add(self.keys, page_size)?;
        let levels = self
            .levels
            .into_iter()
            .map(|level| output.add(level.pages, page_size))
            .collect::<Result<_>>()?;
        let weights = self
            .weights
            .map(|weights| output.add_weights(weights, page_size))
            .transpose()?;
        output.commit(
            &Parts::of(&Header {
                layout: Layout {
                    len,
                    page_size,
                    weights,
                },
                levels,
            }),
            page_size,
        )?;
        Ok(len)
    }
}
