//! A shard: one index, its document table, and how it joins its neighbours.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use sufflex_core::{Error, Result, TextIndex};
use sufflex_store::{Container, Parts, Reader, Stored};

use crate::Hit;
use crate::index::Index;
use crate::landmarks::Landmarks;
use crate::table::Table;

const INDEX: &str = "index";
const TABLE: &str = "documents";

/// How a shard's first and last rows go on in its neighbours.
///
/// The text on both sides of a cut is repeated here, so that short patterns are matched across it
/// without a step in the index.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Cuts {
    /// How many bytes of the first row's document lie in earlier shards.
    pub(crate) resumes_at: u64,
    /// The first bytes of the first row, if it resumes a document.
    pub(crate) head: Vec<u8>,
    /// The last bytes of the last row, if its document goes on in the next shard.
    pub(crate) tail: Vec<u8>,
}

impl Cuts {
    /// The most bytes that are written as `head` or `tail`.
    pub(crate) const EDGE_LEN: usize = 64;
}

/// What a shard's container holds.
#[derive(Clone, Debug)]
pub(crate) struct StoredShard {
    pub(crate) cuts: Cuts,
    /// Its documents are in upper case, and patterns are made so.
    pub(crate) ignores_case: bool,
    pub(crate) index: Index,
    pub(crate) table: Table,
    pub(crate) landmarks: Landmarks,
}

#[derive(Serialize, Deserialize)]
struct Header {
    cuts: Cuts,
    ignores_case: bool,
}

impl Stored for StoredShard {
    const KIND: &'static str = "shard";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&Header {
            cuts: self.cuts.clone(),
            ignores_case: self.ignores_case,
        });
        self.index.write(parts, INDEX);
        parts.child(TABLE, &self.table);
        parts.child("lines", &self.landmarks);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let Header { cuts, ignores_case } = reader.header()?;
        Ok(Self {
            cuts,
            ignores_case,
            index: Index::read(reader, INDEX)?,
            table: reader.child(TABLE)?,
            landmarks: reader.child("lines")?,
        })
    }
}

/// An open shard in its place in an archive.
#[derive(Clone, Debug)]
pub(crate) struct Shard {
    pub(crate) stored: StoredShard,
    pub(crate) container: Container,
    /// The number of the member in row 0.
    pub(crate) first_member: usize,
    path: Option<Arc<Path>>,
    table_is_sound: OnceLock<()>,
    index_is_sound: OnceLock<()>,
}

impl Shard {
    pub(crate) fn open(container: Container, path: Option<Arc<Path>>) -> Result<Self> {
        Ok(Self {
            stored: container.load()?,
            container,
            first_member: 0,
            path,
            table_is_sound: OnceLock::new(),
            index_is_sound: OnceLock::new(),
        })
    }

    pub(crate) fn index(&self) -> &dyn TextIndex {
        self.stored.index.queries()
    }

    /// `pattern` as the index would have it.
    pub(crate) fn spell<'a>(&self, pattern: &'a [u8]) -> Cow<'a, [u8]> {
        // Without an early exit, the check takes many bytes at a time.
        if self.stored.ignores_case
            && pattern
                .iter()
                .fold(false, |any, byte| any | byte.is_ascii_lowercase())
        {
            return pattern.to_ascii_uppercase().into();
        }
        pattern.into()
    }

    /// Asks the index about a batch of patterns, spelled as it has them.
    pub(crate) fn ask<T>(
        &self,
        patterns: &[&[u8]],
        query: impl FnOnce(&dyn TextIndex, &[&[u8]]) -> T,
    ) -> T {
        if !self.stored.ignores_case {
            return query(self.index(), patterns);
        }
        let spelled: Vec<Cow<'_, [u8]>> =
            patterns.iter().map(|pattern| self.spell(pattern)).collect();
        query(
            self.index(),
            &spelled.iter().map(AsRef::as_ref).collect::<Vec<&[u8]>>(),
        )
    }

    /// The table, on trust. Whatever it says must be safe to act on.
    pub(crate) fn table(&self) -> &Table {
        &self.stored.table
    }

    /// The table, after its checksums have passed.
    pub(crate) fn checked_table(&self) -> Result<&Table> {
        once(&self.table_is_sound, || {
            self.container.verify_part(TABLE)?;
            let tiles = self.table().tiles(self.index().len());
            tiles.then_some(()).ok_or_else(|| self.bad_table())
        })?;
        Ok(self.table())
    }

    pub(crate) fn check_index(&self) -> Result<()> {
        once(&self.index_is_sound, || self.container.verify_part(INDEX))
    }

    /// Whether row 0 is a later piece of a document from the previous shard.
    pub(crate) fn resumes(&self) -> bool {
        self.stored.cuts.resumes_at > 0
    }

    /// Whether the last row's document goes on in the next shard.
    pub(crate) fn is_unfinished(&self) -> bool {
        !self.stored.cuts.tail.is_empty()
    }

    pub(crate) fn last_row(&self) -> usize {
        self.table().rows() - 1
    }

    /// The offset within its document at which the text of `row` starts.
    pub(crate) fn offset_of(&self, row: usize) -> u64 {
        match row {
            0 => self.stored.cuts.resumes_at,
            _ => 0,
        }
    }

    /// The documents that start here.
    pub(crate) fn document_count(&self) -> u64 {
        let rows = self.table().documents();
        rows.saturating_sub(self.resumes().into())
    }

    /// The bytes of text, less separators.
    pub(crate) fn text_len(&self) -> u64 {
        let separators = self.table().documents().saturating_sub(1);
        (self.index().len() as u64).saturating_sub(separators)
    }

    /// The document and offset of a hit of the index.
    pub(crate) fn hit_at(&self, offset: usize) -> Hit {
        let row = self.table().row_at(offset);
        let within = offset.saturating_sub(self.table().start(row)) as u64;
        let offset = self.offset_of(row).saturating_add(within);
        Hit::new(self.first_member + row, offset)
    }

    /// The offsets at which the empty pattern counts. The offset at a cut is the earlier shard's.
    pub(crate) fn offsets(&self) -> Range<usize> {
        match self.table().documents() {
            0 => 0..0,
            _ => usize::from(self.resumes())..self.index().len() + 1,
        }
    }

    /// Up to `len` bytes from the start of row 0, unchecked.
    pub(crate) fn head(&self, len: usize) -> Vec<u8> {
        let len = len.min(self.table().text_range(0).end);
        match self.stored.cuts.head.get(..len) {
            Some(head) => head.to_vec(),
            None => self.index().extract(0..len).unwrap_or_default(),
        }
    }

    /// Up to `len` bytes from the end of the last row, unchecked.
    pub(crate) fn tail(&self, len: usize) -> Vec<u8> {
        let (tail, end) = (&self.stored.cuts.tail, self.index().len());
        let len = len.min(end.saturating_sub(self.table().start(self.last_row())));
        match tail.len().checked_sub(len) {
            Some(start) => tail[start..].to_vec(),
            None => self.index().extract(end - len..end).unwrap_or_default(),
        }
    }

    pub(crate) fn bad_table(&self) -> Error {
        self.blame(Error::damaged("a document table contradicts itself"))
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}

/// Runs `check` unless it has passed before.
fn once(passed: &OnceLock<()>, check: impl FnOnce() -> Result<()>) -> Result<()> {
    if passed.get().is_none() {
        check()?;
        passed.get_or_init(|| ());
    }
    Ok(())
}
