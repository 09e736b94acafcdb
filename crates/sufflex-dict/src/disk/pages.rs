//! Reading a file's pages by position, and counting them.
//!
//! The pages are the container's first section. It starts with filler, so that each of them is also a page of the file.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};
use sufflex_core::{Error, Result};
use sufflex_store::{Container, Reader, Sizes};

use crate::bytes::{common_prefix, contradiction};
use crate::patricia::Mismatch;
use crate::weights::Maxima;

pub(super) const SECTION: &str = "pages";
/// Where a container's first section starts.
pub(super) const SECTION_START: usize = 64;
pub(super) const DEFAULT_PAGE_SIZE: usize = 4096;
/// A query keeps so many of the pages that it has read.
const KEPT: usize = 64;

/// What every paged file says of itself.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Layout {
    pub(super) len: usize,
    pub(super) page_size: usize,
    /// The address of the tree over the weights, which has 8 bytes for each entry.
    pub(super) weights: Option<u64>,
}

pub(super) fn check_page_size(size: usize) -> Result<()> {
    let is_valid = size.is_power_of_two() && (256..=65_536).contains(&size);
    is_valid
        .then_some(())
        .ok_or_else(|| Error::invalid("a page's size must be a power of two from 256 to 65536"))
}

impl Layout {
    pub(super) fn check(self, reader: &mut Reader<'_>) -> Result<()> {
        let bytes = reader.array::<u8>(SECTION)?.len();
        let is_valid = check_page_size(self.page_size).is_ok()
            && (bytes + SECTION_START).is_multiple_of(self.page_size)
            && self.len <= bytes;
        is_valid
            .then_some(())
            .ok_or_else(|| reader.damaged("pages of the wrong size"))
    }
}

#[derive(Debug)]
pub(super) struct PagedFile {
    pub(super) layout: Layout,
    pub(super) sizes: Sizes,
    file: File,
    path: PathBuf,
    /// Where the pages lie in the file.
    extent: Range<u64>,
    reads: AtomicU64,
}

impl PagedFile {
    /// The container has been loaded, with this layout.
    pub(super) fn new(
        file: File,
        path: &Path,
        container: &Container,
        layout: Layout,
    ) -> Result<Self> {
        let section = *container.extents().get(SECTION).ok_or_else(contradiction)?;
        let filler = (layout.page_size - SECTION_START) as u64;
        Ok(Self {
            layout,
            sizes: container.sizes(),
            file,
            path: path.to_owned(),
            extent: section.offset + filler..section.offset + section.len,
            reads: AtomicU64::new(0),
        })
    }

    pub(super) fn reads(&self) -> u64 {
        self.reads.load(Ordering::Relaxed)
    }

    pub(super) fn pages(&self) -> Pages<'_> {
        Pages {
            file: self,
            kept: Vec::new(),
        }
    }

    pub(super) fn maxima(&self) -> Option<Maxima<'_>> {
        let (start, mut pages) = (self.layout.weights?, self.pages());
        Some(Box::new(move |index| {
            Ok(number(
                &pages.from(start.wrapping_add(8 * index as u64))?,
                0,
                8,
            ))
        }))
    }

    fn read(&self, page: u64) -> Result<Arc<[u8]>> {
        let size = self.layout.page_size;
        if page >= (self.extent.end - self.extent.start) / size as u64 {
            return Err(contradiction());
        }
        let mut bytes = vec![0; size];
        self.reads.fetch_add(1, Ordering::Relaxed);
        read_at(
            &self.file,
            self.extent.start + page * size as u64,
            &mut bytes,
        )
        .map_err(|error| Error::from(error).in_file(&self.path))?;
        Ok(bytes.into())
    }
}

#[cfg(unix)]
pub(crate) fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

/// Without a positioned read, threads take turns at seeking.
#[cfg(not(unix))]
pub(crate) fn read_at(mut file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    use std::io::{Read, Seek};
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    file.seek(io::SeekFrom::Start(offset))?;
    file.read_exact(bytes)
}

/// The little-endian number of `width` bytes, at most 8, at `start`. Past the end it is 0.
pub(super) fn number(bytes: &[u8], start: usize, width: usize) -> u64 {
    let field = bytes.get(start..start + width).unwrap_or_default();
    field
        .iter()
        .rev()
        .fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// The bytes that a number up to `largest` takes.
pub(super) fn width_of(largest: u64) -> usize {
    (u64::BITS - largest.leading_zeros()).div_ceil(8) as usize
}

/// A page from some place on.
#[derive(Clone)]
pub(super) struct Tail {
    page: Arc<[u8]>,
    start: usize,
}

impl std::ops::Deref for Tail {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.page[self.start..]
    }
}

/// Where a key's bytes lie.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeyPlace {
    pub(super) address: u64,
    pub(super) len: usize,
}

struct KeptPage {
    number: u64,
    bytes: Arc<[u8]>,
}

/// One query's view of the file. It starts with no page, so every query is counted from cold.
pub(super) struct Pages<'a> {
    file: &'a PagedFile,
    /// The latest last.
    kept: Vec<KeptPage>,
}

impl Pages<'_> {
    /// From `address` to the end of its page.
    pub(super) fn from(&mut self, address: u64) -> Result<Tail> {
        let size = self.file.layout.page_size as u64;
        let (number, start) = (address / size, (address % size) as usize);
        let kept = match self.kept.iter().rposition(|kept| kept.number == number) {
            Some(index) => self.kept.remove(index),
            None => KeptPage {
                number,
                bytes: self.file.read(number)?,
            },
        };
        if self.kept.len() == KEPT {
            self.kept.remove(0);
        }
        let page = Arc::clone(&kept.bytes);
        self.kept.push(kept);
        Ok(Tail { page, start })
    }

    pub(super) fn read_key(&mut self, place: KeyPlace, key: &mut Vec<u8>) -> Result<()> {
        key.clear();
        while key.len() < place.len {
            let tail = self.from(place.address.wrapping_add(key.len() as u64))?;
            key.extend_from_slice(&tail[..tail.len().min(place.len - key.len())]);
        }
        Ok(())
    }

    /// Reads the key from after the bytes that are known to be `shared`, up to the first that differs.
    pub(super) fn compare(
        &mut self,
        string: &[u8],
        place: KeyPlace,
        shared: usize,
    ) -> Result<Mismatch> {
        let mut shared = shared.min(place.len);
        while shared < place.len.min(string.len()) {
            let tail = self.from(place.address.wrapping_add(shared as u64))?;
            let chunk = &tail[..tail.len().min(place.len - shared)];
            let equal = common_prefix(chunk, &string[shared..]);
            shared += equal;
            if let Some(&byte) = chunk.get(equal) {
                return Ok(Mismatch::after(
                    shared,
                    string.get(shared).copied(),
                    Some(byte),
                ));
            }
        }
        // One of them has ended, so it does not matter which byte the key has.
        Ok(Mismatch::after(
            shared,
            string.get(shared).copied(),
            (shared < place.len).then_some(0),
        ))
    }
}
