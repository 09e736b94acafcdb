//! A shard that is being filled.

use sufflex_core::{Collection, Result};
use sufflex_input::Entry;
use sufflex_store::Parts;

use crate::IndexBuilder;
use crate::landmarks::{Landmarks, Numbering};
use crate::shard::{Cuts, StoredShard};
use crate::table::{TableBuilder, TextDigest};

/// What building takes for each row beside its table, in lists of separators.
const ROW_BYTES: usize = 32;
/// So much of a table or a recipe does not count.
const FREE_BYTES: usize = 256 << 10;

/// How much of a shard some text and its table fill. Building takes several times the text, but only about twice the table.
pub(super) fn weight_of(text_len: usize, table_len: usize) -> usize {
    text_len + table_len.saturating_sub(FREE_BYTES) / 2
}

#[derive(Debug, Default)]
pub(super) struct Draft {
    /// That of all its documents.
    ignores_case: bool,
    /// The line feeds of the first piece's document in earlier shards.
    lines_before: u64,
    piece_recipe: Vec<u8>,
    text: Collection,
    table: TableBuilder,
    cuts: Cuts,
    /// Where the newest piece starts in `text`.
    piece_start: usize,
    piece_checksum: crc32fast::Hasher,
    /// The bytes of `text` that are not separators.
    text_len: u64,
}

/// A shard that is ready to be written.
#[derive(Debug)]
pub(super) struct Built {
    pub(super) parts: Parts,
    pub(super) text_len: u64,
    /// Those that start in it.
    pub(super) documents: u64,
}

impl Draft {
    /// The shard that goes on with this one's last document, from `offset`.
    pub(super) fn successor(&self, offset: u64) -> Self {
        let earlier = if self.table.rows() == 1 {
            self.lines_before
        } else {
            0
        };
        let own = memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.piece_start..]).count();
        let mut draft = Self {
            lines_before: earlier + own as u64,
            ..Self::default()
        };
        draft.cuts.resumes_at = offset;
        draft
    }

    pub(super) fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    pub(super) fn has_text(&self) -> bool {
        self.table.documents() > 0
    }

    /// A shard is searched with case or without, so it cannot have documents of both kinds.
    pub(super) fn suits(&self, document: &Entry) -> bool {
        !self.has_text() || self.ignores_case == document.ignores_case()
    }

    pub(super) fn weight(&self) -> usize {
        let table_len = self.table.size() + ROW_BYTES * self.table.rows() + self.piece_recipe.len();
        weight_of(self.text.as_bytes().len(), table_len)
    }

    pub(super) fn add_without_text(&mut self, entry: &Entry) -> Result<()> {
        self.table.push(entry, None, &[])
    }

    pub(super) fn start_piece(&mut self, entry: &Entry) {
        self.ignores_case = entry.ignores_case();
        self.piece_start = self.text.push([]);
    }

    pub(super) fn extend_piece(&mut self, bytes: &[u8], recipe: &[u8]) {
        self.piece_recipe.extend_from_slice(recipe);
        self.text.extend_last(bytes);
        self.piece_checksum.update(bytes);
        self.text_len += bytes.len() as u64;
    }

    pub(super) fn end_piece(&mut self, entry: &Entry) -> Result<()> {
        let piece = &self.text.as_bytes()[self.piece_start..];
        if self.table.is_empty() && self.cuts.resumes_at > 0 {
            self.cuts.head = piece[..piece.len().min(Cuts::EDGE_LEN)].to_vec();
        }
        let digest = TextDigest {
            len: piece.len(),
            checksum: std::mem::take(&mut self.piece_checksum).finalize(),
        };
        self.table
            .push(entry, Some(digest), &std::mem::take(&mut self.piece_recipe))
    }

    /// Ends a piece, which is not empty, in the middle of its document.
    pub(super) fn cut_piece(&mut self, entry: &Entry) -> Result<()> {
        let piece = &self.text.as_bytes()[self.piece_start..];
        self.cuts.tail = piece[piece.len().saturating_sub(Cuts::EDGE_LEN)..].to_vec();
        self.end_piece(entry)
    }

    pub(super) fn build(self, index: IndexBuilder) -> Result<Built> {
        let documents = self.table.documents() - u64::from(self.cuts.resumes_at > 0);
        let table = self.table.finish();
        let numbering = Numbering {
            stride: index.line_stride(),
            lines_before: self.lines_before,
        };
        let rows = (0..table.rows()).map(|row| table.text_range(row));
        let shard = StoredShard {
            landmarks: Landmarks::new(self.text.as_bytes(), rows, numbering)?,
            ignores_case: self.ignores_case,
            cuts: self.cuts,
            table,
            index: index.build(self.text)?,
        };
        Ok(Built {
            parts: Parts::of(&shard),
            text_len: self.text_len,
            documents,
        })
    }
}
