//! The document table of a shard: a row for each document, piece, directory or link.
//!
//! Row `r` spans `starts[r]..starts[r + 1]` of the shard's text: its own bytes and one separator.
//! So a row without text spans nothing, an empty document spans one offset, and finding the row of
//! a hit is one binary search that decodes no name.

mod record;

use std::ops::Range;

use serde::{Deserialize, Serialize};
use sufflex_core::Result;
use sufflex_input::{Entry, EntryKind};
use sufflex_store::{Array, Parts, Reader, Stored};

use record::Record;

/// Records are decoded from the start of their block, which has this many.
const BLOCK: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    documents: u64,
    starts: Starts,
    /// The CRC-32 of each row's text.
    checksums: Array<u32>,
    /// Where each block starts in `records`.
    blocks: Array<u64>,
    records: Array<u8>,
}

#[derive(Clone, Debug)]
enum Starts {
    Narrow(Array<u32>),
    Wide(Array<u64>),
}

#[derive(Serialize, Deserialize)]
struct Header {
    documents: u64,
    wide: bool,
}

impl Table {
    /// At least one.
    pub(crate) fn rows(&self) -> usize {
        self.checksums.len()
    }

    /// The number of rows that have text.
    pub(crate) fn documents(&self) -> u64 {
        self.documents
    }

    pub(crate) fn checksum(&self, row: usize) -> u32 {
        self.checksums[row]
    }

    pub(crate) fn start(&self, row: usize) -> usize {
        match &self.starts {
            Starts::Narrow(starts) => starts[row] as usize,
            Starts::Wide(starts) => starts[row] as usize,
        }
    }

    /// Where the row's text is. Never reversed, and empty for a row that has none.
    pub(crate) fn text_range(&self, row: usize) -> Range<usize> {
        let start = self.start(row);
        start..self.start(row + 1).saturating_sub(1).max(start)
    }

    /// The row that spans `offset`. It is a valid row even if the table is damaged.
    pub(crate) fn row_at(&self, offset: usize) -> usize {
        let inner = 1..self.rows();
        match &self.starts {
            Starts::Narrow(starts) => starts[inner].partition_point(|&at| at as usize <= offset),
            Starts::Wide(starts) => starts[inner].partition_point(|&at| at as usize <= offset),
        }
    }

    /// Whether the rows follow one another and cover a text of `len` bytes exactly.
    pub(crate) fn tiles(&self, len: usize) -> bool {
        let end = len + usize::from(self.documents > 0);
        self.start(0) == 0
            && self.start(self.rows()) == end
            && (0..self.rows()).all(|row| self.start(row) <= self.start(row + 1))
    }

    pub(crate) fn cursor(&self) -> Cursor<'_> {
        Cursor {
            table: self,
            record: Record::default(),
            recipe: &[],
            rest: &[],
            next_row: 0,
        }
    }
}

/// Reads entries. Rows in ascending order cost one record each.
#[derive(Debug)]
pub(crate) struct Cursor<'a> {
    table: &'a Table,
    record: Record,
    /// The record's.
    recipe: &'a [u8],
    rest: &'a [u8],
    next_row: usize,
}

impl<'a> Cursor<'a> {
    /// The recipe of `row`, which is empty if it has none, unless its record is malformed.
    pub(crate) fn recipe(&mut self, row: usize) -> Option<&'a [u8]> {
        let first = row - row % BLOCK;
        if self.next_row <= first || self.next_row > row + 1 {
            let start = usize::try_from(self.table.blocks[row / BLOCK]).ok()?;
            self.rest = self.table.records.get(start..)?;
            self.record = Record::default();
            self.next_row = first;
        }
        while self.next_row <= row {
            self.recipe = self.record.decode(&mut self.rest)?;
            self.next_row += 1;
        }
        Some(self.recipe)
    }

    /// The entry of `row`, likewise.
    pub(crate) fn entry(&mut self, row: usize) -> Option<Entry> {
        self.recipe(row)?;
        let has_text = self.table.start(row) != self.table.start(row + 1);
        let entry = self.record.to_entry()?;
        (has_text == (*entry.kind() == EntryKind::Document)).then_some(entry)
    }
}

impl Stored for Table {
    const KIND: &'static str = "document-table";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&Header {
            documents: self.documents,
            wide: matches!(self.starts, Starts::Wide(_)),
        });
        match &self.starts {
            Starts::Narrow(starts) => parts.array("starts", starts),
            Starts::Wide(starts) => parts.array("starts", starts),
        }
        parts.array("checksums", &self.checksums);
        parts.array("blocks", &self.blocks);
        parts.array("records", &self.records);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let Header { documents, wide } = reader.header()?;
        let checksums: Array<u32> = reader.array("checksums")?;
        let rows = checksums.len();
        if rows == 0 || documents > rows as u64 {
            return Err(reader.damaged("too few rows"));
        }
        Ok(Self {
            documents,
            starts: if wide {
                Starts::Wide(reader.array_of_len("starts", rows + 1)?)
            } else {
                Starts::Narrow(reader.array_of_len("starts", rows + 1)?)
            },
            checksums,
            blocks: reader.array_of_len("blocks", rows.div_ceil(BLOCK))?,
            records: reader.array("records")?,
        })
    }
}

/// What the table keeps of a row's text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextDigest {
    pub(crate) len: usize,
    pub(crate) checksum: u32,
}

#[derive(Debug, Default)]
pub(crate) struct TableBuilder {
    documents: u64,
    /// Where each row ends, which is where the next one starts.
    ends: Vec<u64>,
    checksums: Vec<u32>,
    blocks: Vec<u64>,
    records: Vec<u8>,
    last: Record,
}

impl TableBuilder {
    pub(crate) fn push(
        &mut self,
        entry: &Entry,
        text: Option<TextDigest>,
        recipe: &[u8],
    ) -> Result<()> {
        if self.ends.len().is_multiple_of(BLOCK) {
            self.blocks.push(self.records.len() as u64);
            self.last = Record::default();
        }
        self.last.encode(entry, recipe, &mut self.records)?;
        let span = text.map_or(0, |text| text.len as u64 + 1);
        self.ends.push(self.ends.last().unwrap_or(&0) + span);
        self.checksums.push(text.map_or(0, |text| text.checksum));
        self.documents += u64::from(text.is_some());
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub(crate) fn rows(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn documents(&self) -> u64 {
        self.documents
    }

    /// About how much memory the rows take.
    pub(crate) fn size(&self) -> usize {
        self.records.len() + size_of_val(&*self.ends) + size_of_val(&*self.checksums)
    }

    pub(crate) fn finish(self) -> Table {
        let mut starts = self.ends;
        starts.insert(0, 0);
        let narrow: Result<Vec<u32>, _> = starts.iter().map(|&start| start.try_into()).collect();
        Table {
            documents: self.documents,
            starts: match narrow {
                Ok(narrow) => Starts::Narrow(Array::copied(&narrow)),
                Err(_) => Starts::Wide(Array::copied(&starts)),
            },
            checksums: Array::copied(&self.checksums),
            blocks: Array::copied(&self.blocks),
            records: Array::copied(&self.records),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use quickcheck::{Arbitrary, Gen};
    use sufflex_store::Container;

    use super::*;

    fn reopened(builder: TableBuilder) -> Table {
        let mut bytes = Vec::new();
        Parts::of(&builder.finish()).write_to(&mut bytes).unwrap();
        Container::from_bytes(&bytes).unwrap().load().unwrap()
    }

    fn random_entry(random: &mut Gen, times: &[SystemTime]) -> Entry {
        let link = EntryKind::Symlink(Vec::arbitrary(random));
        let kinds = [EntryKind::Document, EntryKind::Directory, link];
        let mut name = random.choose(&["", "a/", "a/b/"]).unwrap().to_string();
        name += &String::arbitrary(random);
        let mut entry = Entry::new(name, random.choose(&kinds).unwrap().clone());
        if bool::arbitrary(random) {
            entry = entry.with_mode(*random.choose(&[0, 0o644, 0o7777]).unwrap());
        }
        if bool::arbitrary(random) {
            entry = entry.with_modified(*random.choose(times).unwrap());
        }
        entry
    }

    #[test]
    fn entries_come_back_in_any_order() {
        let random = &mut Gen::from_size_and_seed(200, 1);
        let mut times: Vec<_> = (0..8).map(|_| SystemTime::arbitrary(random)).collect();
        times.push(SystemTime::UNIX_EPOCH);
        let entries: Vec<_> = (0..500).map(|_| random_entry(random, &times)).collect();
        let mut builder = TableBuilder::default();
        for entry in &entries {
            let has_text = *entry.kind() == EntryKind::Document;
            let (len, checksum) = (0, 0);
            let text = has_text.then_some(TextDigest { len, checksum });
            builder.push(entry, text, &[]).unwrap();
        }
        let table = reopened(builder);
        let mut cursor = table.cursor();
        for row in (0..500).chain((0..500).rev()).chain((0..500).step_by(7)) {
            assert_eq!(cursor.entry(row).as_ref(), Some(&entries[row]));
        }
    }

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn offsets_do_not_stop_at_32_bits() {
        for len in [(1 << 31) + 1, (1 << 32) - 8, (1 << 32) - 7, (1 << 32) + 1] {
            let mut builder = TableBuilder::default();
            for len in [len, 5] {
                let text = TextDigest { len, checksum: 0 };
                builder
                    .push(&Entry::document("a"), Some(text), &[])
                    .unwrap();
            }
            let table = reopened(builder);
            assert!(table.tiles(len + 6));
            assert_eq!((table.row_at(len), table.row_at(len + 1)), (0, 1));
            assert_eq!(table.text_range(1), len + 1..len + 6);
        }
    }
}
