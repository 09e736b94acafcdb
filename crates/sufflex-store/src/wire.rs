//! The bytes of a container. `docs/format.md` gives the same layout in prose.
//!
//! ```text
//! | preamble | pad | section | pad | section | ... | table of contents | trailer |
//! 0          16    64
//! ```
//!
//! The table comes last so that sections can be streamed to a pipe as they are made.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};
use sufflex_core::{Error, ErrorKind, Result};

/// Sections start at multiples of this.
pub(crate) const ALIGNMENT: usize = 64;
/// The high bit and the line feed show a transfer that was not binary.
const MAGIC: [u8; 8] = *b"\x89SFLEX\r\n";
const END_MAGIC: [u8; 4] = *b"XLFS";
const VERSION: u32 = 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Preamble {
    magic: [u8; 8],
    version: u32,
    reserved: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Trailer {
    table_offset: u64,
    container_len: u64,
    table_checksum: u32,
    magic: [u8; 4],
}

pub(crate) const PREAMBLE_LEN: usize = size_of::<Preamble>();
const TRAILER_LEN: usize = size_of::<Trailer>();

pub(crate) const PREAMBLE: Preamble = Preamble {
    magic: MAGIC,
    version: VERSION,
    reserved: 0,
};

/// The table of contents. Paths join names with `/`; the outermost structure's path is empty.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Table {
    /// Sorted by path.
    pub(crate) structures: Vec<Structure>,
    /// In file order.
    pub(crate) sections: Vec<Section>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Structure {
    pub(crate) path: String,
    pub(crate) kind: String,
    pub(crate) version: u32,
    pub(crate) header: Vec<u8>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Section {
    pub(crate) path: String,
    pub(crate) need: Need,
    pub(crate) offset: u64,
    pub(crate) len: u64,
    /// Of fixed width, so that a container's size is known before its checksums are.
    #[serde(with = "postcard::fixint::le")]
    pub(crate) checksum: u32,
}

/// What a reader that does not know a section must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Need {
    /// Refuse the file.
    Required,
    /// Skip the section.
    Optional,
}

impl Section {
    /// [`Table::decode`] has checked that this lies within the container.
    pub(crate) fn range(&self) -> Range<usize> {
        self.offset as usize..(self.offset + self.len) as usize
    }
}

pub(crate) fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() {
        name.to_owned()
    } else {
        format!("{parent}/{name}")
    }
}

impl Table {
    /// Where the last section ends and the table starts.
    pub(crate) fn offset(&self) -> u64 {
        self.sections
            .last()
            .map_or(PREAMBLE_LEN as u64, |last| last.offset + last.len)
    }

    /// Lists a section after the others.
    pub(crate) fn push(&mut self, path: &str, need: Need, len: u64, checksum: u32) {
        self.sections.push(Section {
            path: path.to_owned(),
            need,
            offset: self.offset().next_multiple_of(ALIGNMENT as u64),
            len,
            checksum,
        });
    }

    /// The table and the trailer.
    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut bytes = postcard::to_allocvec(self).expect("a table is plain data");
        let trailer = Trailer {
            table_offset: self.offset(),
            container_len: self.offset() + (bytes.len() + TRAILER_LEN) as u64,
            table_checksum: crc32fast::hash(&bytes),
            magic: END_MAGIC,
        };
        bytes.extend_from_slice(bytemuck::bytes_of(&trailer));
        bytes
    }

    /// Reads and checks everything in `container` but its sections and their padding.
    pub(crate) fn decode(container: &[u8]) -> Result<Self> {
        check_preamble(container)?;
        let table_end = container.len() - TRAILER_LEN;
        let trailer: Trailer = bytemuck::pod_read_unaligned(&container[table_end..]);
        if trailer.magic != END_MAGIC || trailer.container_len != container.len() as u64 {
            return Err(ErrorKind::Truncated.into());
        }
        usize::try_from(trailer.table_offset)
            .ok()
            .and_then(|start| container.get(start..table_end))
            .filter(|bytes| crc32fast::hash(bytes) == trailer.table_checksum)
            .and_then(|bytes| postcard::from_bytes::<Self>(bytes).ok())
            .filter(|table| table.is_laid_out_up_to(trailer.table_offset))
            .ok_or_else(|| Error::damaged("the table of contents is not valid"))
    }

    fn is_laid_out_up_to(&self, table_offset: u64) -> bool {
        let mut end = PREAMBLE_LEN as u64;
        for section in &self.sections {
            if section.offset != end.next_multiple_of(ALIGNMENT as u64) {
                return false;
            }
            end = section.offset.saturating_add(section.len);
            if end > table_offset {
                return false;
            }
        }
        end == table_offset
            && self
                .structures
                .first()
                .is_some_and(|root| root.path.is_empty())
            && self.structures.is_sorted_by(|a, b| a.path < b.path)
    }
}

fn check_preamble(container: &[u8]) -> Result<()> {
    let start = &container[..container.len().min(MAGIC.len())];
    if start.is_empty() || !MAGIC.starts_with(start) {
        return Err(ErrorKind::Foreign.into());
    }
    let Some(bytes) = container.get(..PREAMBLE_LEN) else {
        return Err(ErrorKind::Truncated.into());
    };
    let Preamble {
        version, reserved, ..
    } = bytemuck::pod_read_unaligned(bytes);
    if version > VERSION {
        Err(ErrorKind::Newer(format!("container version {version}")).into())
    } else if version == 0 || reserved != 0 {
        Err(Error::damaged("the preamble is not valid"))
    } else if container.len() < PREAMBLE_LEN + TRAILER_LEN {
        Err(ErrorKind::Truncated.into())
    } else {
        Ok(())
    }
}
