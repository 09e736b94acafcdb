//! Where a shard's lines end, and where its documents turn out to be binary.
//!
//! Of each row's line feeds, every `stride`-th is *marked*. So a line is found and numbered with no text decoded, or with
//! no more than a stride of lines.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use sufflex_core::Result;
use sufflex_store::{Parts, Reader, Stored};
use sufflex_succinct::{EliasFano, EliasFanoBuilder};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Numbering {
    pub(crate) stride: usize,
    /// The line feeds of the first row's document in earlier shards.
    pub(crate) lines_before: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Landmarks {
    pub(crate) numbering: Numbering,
    pub(crate) marks: EliasFano,
    /// The first zero byte of each row that has one.
    zeros: EliasFano,
}

impl Landmarks {
    pub(crate) fn new(
        text: &[u8],
        rows: impl Iterator<Item = Range<usize>> + Clone,
        numbering: Numbering,
    ) -> Result<Self> {
        let rows = rows.filter(|row| !row.is_empty());
        let line_feeds = |row: &Range<usize>| memchr::memchr_iter(b'\n', &text[row.clone()]);
        let count = rows
            .clone()
            .map(|row| line_feeds(&row).count() / numbering.stride)
            .sum();
        let (mut marks, mut zeros) = (EliasFanoBuilder::new(count, text.len())?, Vec::new());
        for row in rows {
            let marked = line_feeds(&row)
                .skip(numbering.stride - 1)
                .step_by(numbering.stride);
            marked.for_each(|at| marks.push(row.start + at));
            zeros.extend(memchr::memchr(0, &text[row.clone()]).map(|at| row.start + at));
        }
        Ok(Self {
            numbering,
            marks: marks.build()?,
            zeros: EliasFano::new(&zeros, text.len())?,
        })
    }

    pub(crate) fn first_zero(&self, row: Range<usize>) -> Option<usize> {
        self.zeros
            .get(self.zeros.rank(row.start))
            .filter(|offset| row.contains(offset))
    }
}

impl Stored for Landmarks {
    const KIND: &'static str = "landmarks";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&self.numbering);
        parts.child("marks", &self.marks);
        parts.child("zeros", &self.zeros);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let numbering: Numbering = reader.header()?;
        if numbering.stride == 0 {
            return Err(reader.damaged("no stride"));
        }
        Ok(Self {
            numbering,
            marks: reader.child("marks")?,
            zeros: reader.child("zeros")?,
        })
    }
}
