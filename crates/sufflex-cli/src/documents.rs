//! Inputs that are read whole into memory, with their names.

use std::io::{self, Write};

use indicatif::HumanBytes;
use sufflex_core::{Collection, Result};
use sufflex_input::{EntryKind, Inputs};

use crate::findings;
use crate::output::counted;

#[derive(Debug, Default)]
pub(crate) struct Documents {
    collection: Collection,
    names: Vec<Vec<u8>>,
}

/// An offset within a document.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place<'a> {
    pub(crate) name: &'a [u8],
    pub(crate) offset: usize,
}

/// Appends to the last document.
struct Appender<'a>(&'a mut Collection);

impl Write for Appender<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend_last(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Documents {
    pub(crate) fn read(inputs: &Inputs) -> Result<Self> {
        let mut documents = Self::default();
        let report = inputs.read(|entry, text| {
            if *entry.kind() == EntryKind::Document {
                documents.names.push(entry.name().to_vec());
                documents.collection.push([]);
                io::copy(text, &mut Appender(&mut documents.collection))?;
            }
            Ok(())
        })?;
        findings::tell(&report);
        Ok(documents)
    }

    pub(crate) fn collection(&self) -> &Collection {
        &self.collection
    }

    /// `offset` lies in the joined text.
    pub(crate) fn place(&self, offset: usize) -> Place<'_> {
        let separators = self.collection.separators();
        let earlier = &separators[..separators.partition_point(|&end| end < offset)];
        Place {
            name: &self.names[earlier.len()],
            offset: offset - earlier.last().map_or(0, |end| end + 1),
        }
    }

    /// Such as "2 documents of 1.50 KiB".
    pub(crate) fn describe(&self) -> String {
        let bytes = self.collection.as_bytes().len() - self.collection.separators().len();
        format!(
            "{} of {}",
            counted(self.names.len() as u64, "document"),
            HumanBytes(bytes as u64)
        )
    }
}
