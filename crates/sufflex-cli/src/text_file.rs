//! The one file that a command reads.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use sufflex_core::{Error, Result};

#[derive(Debug, Args)]
pub(crate) struct TextFile {
    /// A file, read as bytes; - is standard input
    file: PathBuf,
}

impl TextFile {
    /// For messages.
    pub(crate) fn name(&self) -> &Path {
        if self.is_stdin() {
            Path::new("standard input")
        } else {
            &self.file
        }
    }

    fn is_stdin(&self) -> bool {
        self.file.as_os_str() == "-"
    }

    /// Whether writing to `path` would replace the text.
    pub(crate) fn is_at(&self, path: &Path) -> bool {
        let real = |path: &Path| path.canonicalize().ok();
        !self.is_stdin() && real(path).is_some_and(|path| Some(path) == real(&self.file))
    }

    pub(crate) fn open(&self) -> Result<Box<dyn Read>> {
        if self.is_stdin() {
            return Ok(Box::new(io::stdin()));
        }
        let file =
            File::open(&self.file).map_err(|error| Error::from(error).in_file(&self.file))?;
        Ok(Box::new(file))
    }

    /// The whole text, or its first `limit` bytes.
    pub(crate) fn read(&self, limit: Option<usize>) -> Result<Vec<u8>> {
        let limit = limit.map_or(u64::MAX, |limit| limit as u64);
        let mut text = Vec::new();
        let read = self.open()?.take(limit).read_to_end(&mut text);
        read.map_err(|error| Error::from(error).in_file(self.name()))?;
        Ok(text)
    }
}
