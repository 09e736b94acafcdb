//! A shard that is being filled.

use sufflex_core::{Collection, Result};
use sufflex_input::Entry;
use sufflex_store::Parts;

use crate::IndexBuilder;
use crate::shard::{Cuts, StoredShard};
use crate::table::{TableBuilder, TextDigest};

#[derive(Debug, Default)]
pub(super) struct Draft {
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
}

impl Draft {
    /// A shard whose first piece will go on from `offset` of its document.
    pub(super) fn resuming(offset: u64) -> Self {
        let mut draft = Self::default();
        draft.cuts.resumes_at = offset;
        draft
    }

    pub(super) fn table(&self) -> &TableBuilder {
        &self.table
    }

    /// The length of the text, separators included.
    pub(super) fn len(&self) -> usize {
        self.text.as_bytes().len()
    }

    pub(super) fn add_without_text(&mut self, entry: &Entry) -> Result<()> {
        self.table.push(entry, None)
    }

    pub(super) fn start_piece(&mut self) {
        self.piece_start = self.text.push([]);
    }

    pub(super) fn extend_piece(&mut self, bytes: &[u8]) {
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
        self.table.push(entry, Some(digest))
    }

    /// Ends a piece, which is not empty, in the middle of its document.
    pub(super) fn cut_piece(&mut self, entry: &Entry) -> Result<()> {
        let piece = &self.text.as_bytes()[self.piece_start..];
        self.cuts.tail = piece[piece.len().saturating_sub(Cuts::EDGE_LEN)..].to_vec();
        self.end_piece(entry)
    }

    pub(super) fn build(self, index: IndexBuilder) -> Result<Built> {
        let shard = StoredShard {
            cuts: self.cuts,
            table: self.table.finish(),
            index: index.build(self.text)?,
        };
        Ok(Built {
            parts: Parts::of(&shard),
            text_len: self.text_len,
        })
    }
}
