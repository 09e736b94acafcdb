//! An open container: its table of contents over its bytes.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sufflex_core::{Error, Printable, Result};

use crate::wire::{PREAMBLE_LEN, Section, Table};
use crate::{Array, Reader, Sizes, Stored};

/// A container whose frame and table of contents are valid. Clones share the bytes.
///
/// ```
/// use sufflex_store::{Container, ErrorKind};
///
/// let error = Container::from_bytes(b"plain text").unwrap_err();
/// assert!(matches!(error.kind(), ErrorKind::Foreign));
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Container {
    pub(crate) bytes: Array<u8>,
    pub(crate) table: Arc<Table>,
    /// The file to name in errors.
    pub(crate) path: Option<PathBuf>,
}

/// The bytes of a section.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// Where they start.
    pub offset: u64,
    /// How many they are.
    pub len: u64,
    /// Their CRC-32.
    pub checksum: u32,
}

impl Container {
    /// Maps a file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is no container, is cut short, or is from a later release.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::map(&Self::open_file(path)?, path)
    }

    /// The first half of [`open`](Self::open).
    #[doc(hidden)]
    pub fn open_file(path: &Path) -> Result<File> {
        open_regular(path).map_err(|error| error.in_file(path))
    }

    /// The second half.
    #[doc(hidden)]
    pub fn map(file: &File, path: &Path) -> Result<Self> {
        let bytes = Array::map(file).map_err(Error::from);
        let opened = bytes.and_then(|bytes| Self::over(bytes, Some(path.to_owned())));
        opened.map_err(|error| error.in_file(path))
    }

    /// Where each section lies, by its path.
    #[doc(hidden)]
    pub fn extents(&self) -> HashMap<&str, Extent> {
        let extent = |section: &Section| Extent {
            offset: section.range().start as u64,
            len: section.range().len() as u64,
            checksum: section.checksum,
        };
        self.table
            .sections
            .iter()
            .map(|section| (&*section.path, extent(section)))
            .collect()
    }

    /// Opens a copy of `bytes`.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::over(Array::copied(bytes), None)
    }

    pub(crate) fn over(bytes: Array<u8>, path: Option<PathBuf>) -> Result<Self> {
        let table = Arc::new(Table::decode(&bytes)?);
        Ok(Self { bytes, table, path })
    }

    /// The [`Stored::KIND`] of the outermost structure.
    pub fn kind(&self) -> &str {
        &self.table.structures[0].kind
    }

    /// The outermost structure, with its arrays in place.
    ///
    /// # Errors
    ///
    /// If it is not a `T`, is from a later release, or contradicts itself.
    pub fn load<T: Stored>(&self) -> Result<T> {
        Reader::load(self).map_err(|error| self.blame(error))
    }

    /// The container's size by part.
    pub fn sizes(&self) -> Sizes {
        Sizes::of(&self.table, self.bytes.len() as u64)
    }

    /// Reads every byte that opening did not. No flipped bit passes both.
    ///
    /// # Errors
    ///
    /// Names the first section that fails its checksum.
    pub fn verify(&self) -> Result<()> {
        let mut end = PREAMBLE_LEN;
        for section in &self.table.sections {
            let range = section.range();
            if self.bytes[end..range.start].iter().any(|&byte| byte != 0) {
                return Err(self.blame(Error::damaged("the padding between sections is not zero")));
            }
            self.verify_section(section)?;
            end = range.end;
        }
        Ok(())
    }

    /// Checks only the array at `path`, or all arrays of the inner structure there.
    ///
    /// # Errors
    ///
    /// Names the first section that fails its checksum.
    #[doc(hidden)]
    pub fn verify_part(&self, path: &str) -> Result<()> {
        let is_inside = |section: &&Section| {
            let rest = section.path.strip_prefix(path);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let mut sections = self.table.sections.iter().filter(is_inside);
        sections.try_for_each(|section| self.verify_section(section))
    }

    fn verify_section(&self, section: &Section) -> Result<()> {
        if crc32fast::hash(&self.bytes[section.range()]) == section.checksum {
            return Ok(());
        }
        let name = Printable::new(&section.path);
        Err(self.blame(Error::damaged(format!(
            "section '{name}' fails its checksum"
        ))))
    }

    fn blame(&self, error: Error) -> Error {
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}

fn open_regular(path: &Path) -> Result<File> {
    // Asked before opening, because opening a pipe waits for its writer.
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::from(io::ErrorKind::IsADirectory).into());
    }
    if !metadata.is_file() {
        return Err(Error::invalid(
            "not a regular file, so it cannot be mapped; save it to one first",
        ));
    }
    Ok(File::open(path)?)
}
