//! The arguments that `count` and `locate` share: what to look for, and where.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use sufflex_core::{Error, Printable};
use sufflex_input::PatternReader;

use crate::output::{counted, warn};

/// A batch ends at this many patterns or bytes, which bounds memory whatever the file's size.
const BATCH_PATTERNS: usize = 1 << 18;
const BATCH_BYTES: usize = 32 << 20;

#[derive(Debug, Args)]
pub(crate) struct Query {
    /// The exact bytes to look for, unless -f is given. Put -- before a pattern that starts with -
    #[arg(value_name = "PATTERN")]
    first: Option<OsString>,
    /// The archives to search, as if they were one
    #[arg(value_name = "ARCHIVE")]
    rest: Vec<OsString>,
    /// Read patterns from FILE, one a line; - is standard input
    ///
    /// This is much faster than a run for each pattern. Spaces are part of a pattern, and empty
    /// lines are skipped. Lines may end in LF, CRLF or CR. UTF-16 needs a byte-order mark, and is
    /// searched for as UTF-8.
    #[arg(short, long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// Read each pattern as hexadecimal digits, such as 00ff or "0d 0a"
    #[arg(long)]
    hex: bool,
}

/// Patterns that are searched for together.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    patterns: Vec<Vec<u8>>,
    /// Empty for a pattern from the command line.
    lines: Vec<u64>,
    bytes: usize,
}

impl Batch {
    pub(crate) fn patterns(&self) -> Vec<&[u8]> {
        self.patterns.iter().map(Vec::as_slice).collect()
    }

    /// The line of the pattern at `position`, if it came from a file.
    pub(crate) fn line(&self, position: usize) -> Option<u64> {
        self.lines.get(position).copied()
    }
}

impl Query {
    pub(crate) fn archives(&self) -> Result<Vec<&Path>> {
        let first = self.first.iter().filter(|_| self.file.is_some());
        let archives: Vec<_> = first.chain(&self.rest).map(Path::new).collect();
        if archives.is_empty() {
            bail!("expected PATTERN ARCHIVE... or -f FILE ARCHIVE...; see --help");
        }
        Ok(archives)
    }

    pub(crate) fn for_each_batch(&self, mut visit: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        if let Some(file) = &self.file {
            return self.read_file(file, visit);
        }
        let typed = self.first.clone().unwrap_or_default();
        visit(&Batch {
            patterns: vec![self.decode(typed.into_encoded_bytes())?],
            ..Batch::default()
        })
    }

    fn read_file(&self, path: &Path, mut visit: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        let (path, reader) = if path == Path::new("-") {
            let reader = PatternReader::new(io::stdin().lock());
            (Path::new("standard input"), reader)
        } else {
            let file = File::open(path).map_err(Error::from);
            (path, file.and_then(PatternReader::new))
        };
        let mut reader = reader.map_err(|error| error.in_file(path))?;
        let (mut batch, mut first_odd_line) = (Batch::default(), None);
        let name = Printable::path(path);
        let (mut is_empty, mut blank_lines) = (true, 0);
        for pattern in reader.by_ref() {
            let pattern = pattern.map_err(|error| error.in_file(path))?;
            let line = pattern.line();
            let bytes = pattern.into_bytes();
            if self.hex && bytes.trim_ascii().is_empty() {
                blank_lines += 1;
                continue;
            }
            is_empty = false;
            if bytes.contains(&0) || str::from_utf8(&bytes).is_err() {
                first_odd_line.get_or_insert(line);
            }
            let decoded = self.decode(bytes);
            let bytes = decoded.map_err(|error| error.context(format!("{name}: line {line}")))?;
            batch.bytes += bytes.len();
            batch.patterns.push(bytes);
            batch.lines.push(line);
            if batch.patterns.len() == BATCH_PATTERNS || batch.bytes >= BATCH_BYTES {
                visit(&std::mem::take(&mut batch))?;
            }
        }
        visit(&batch)?;
        if let Some(line) = first_odd_line {
            warn(format_args!(
                "{name}: line {line} is not UTF-8 text and was searched for byte by byte; \
                 if the documents are UTF-8, save the file as UTF-8"
            ));
        }
        blank_lines += reader.empty_lines();
        if is_empty {
            warn(format_args!("{name}: holds no pattern"));
        } else if blank_lines > 0 {
            let lines = counted(blank_lines, "empty line");
            warn(format_args!("{name}: skipped {lines}"));
        }
        Ok(())
    }

    fn decode(&self, mut pattern: Vec<u8>) -> Result<Vec<u8>> {
        if self.hex {
            pattern.retain(|byte| !byte.is_ascii_whitespace());
            let Ok(bytes) = hex::decode(&pattern) else {
                bail!("with --hex, a pattern is pairs of the digits 0-9 and a-f, such as 00ff");
            };
            pattern = bytes;
        }
        if pattern.is_empty() {
            bail!("the pattern is empty; give at least one byte");
        }
        Ok(pattern)
    }
}
