//! The arguments that `count` and `locate` share: what to look for, and where.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use serde::Serialize;
use sufflex_core::{Error, Printable};
use sufflex_input::{Pattern, PatternFormat, PatternReader, reverse_complement};

use crate::output::{BytesField, counted, warn};

/// A batch ends at this many patterns or bytes, which bounds memory whatever the file's size.
const BATCH_PATTERNS: usize = 1 << 17;
const BATCH_BYTES: usize = 32 << 20;

#[derive(Debug, Args)]
pub(crate) struct Query {
    /// The exact bytes to look for, unless -f is given. Put -- before a pattern that starts with -
    #[arg(value_name = "PATTERN")]
    first: Option<OsString>,
    /// The archives to search, as if they were one
    #[arg(value_name = "ARCHIVE")]
    rest: Vec<OsString>,
    /// Read patterns from FILE: one a line, or FASTA or FASTQ reads; - is standard input
    ///
    /// This is much faster than a run for each pattern. Spaces are part of a pattern, and empty
    /// lines are skipped. Lines may end in LF, CRLF or CR, and the file may be compressed. UTF-16
    /// needs a byte-order mark, and is searched for as UTF-8. The results of a read start with its name.
    #[arg(short, long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// What FILE holds [default: as its content says]
    #[arg(long, value_enum, value_name = "FORMAT", requires = "file")]
    pattern_format: Option<FormatName>,
    /// Read each pattern as hexadecimal digits, such as 00ff or "0d 0a"
    #[arg(long)]
    hex: bool,
    /// Also look for the reverse complement of each pattern, which must be IUPAC codes
    ///
    /// A pattern that is its own reverse complement matches on both strands, and so twice.
    #[arg(long)]
    both_strands: bool,
    /// Also take the places that differ from a pattern in at most K bytes
    #[arg(long, value_name = "K")]
    pub(crate) mismatches: Option<usize>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    Lines,
    Fasta,
    Fastq,
}

/// Patterns that are searched for together.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    /// The strands of one pattern after another.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Empty for a pattern from the command line.
    lines: Vec<u64>,
    /// Empty unless they are reads.
    names: Vec<u8>,
    name_ends: Vec<usize>,
}

/// Where a pattern came from, to be flattened into a JSON record.
#[derive(Debug, Serialize)]
pub(crate) struct Label<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
    #[serde(flatten)]
    name: Option<BytesField<'a>>,
}

impl Label<'_> {
    /// A read's name, or else its line.
    pub(crate) fn column(&self) -> Option<String> {
        match self.name() {
            Some(name) => Some(Printable::new(name).to_string()),
            None => self.line.map(|line| line.to_string()),
        }
    }

    pub(crate) fn name(&self) -> Option<&[u8]> {
        self.name.as_ref().map(BytesField::bytes)
    }
}

fn part<'a>(bytes: &'a [u8], ends: &[usize], position: usize) -> &'a [u8] {
    &bytes[position.checked_sub(1).map_or(0, |before| ends[before])..ends[position]]
}

impl Batch {
    /// [`Query::strands`] for each pattern.
    pub(crate) fn searches(&self) -> Vec<&[u8]> {
        (0..self.ends.len())
            .map(|position| part(&self.bytes, &self.ends, position))
            .collect()
    }

    pub(crate) fn label(&self, pattern: usize) -> Label<'_> {
        let name =
            (pattern < self.name_ends.len()).then(|| part(&self.names, &self.name_ends, pattern));
        Label {
            line: self.lines.get(pattern).copied(),
            name: name.map(|name| BytesField::new("name", name)),
        }
    }

    fn push_search(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.ends.push(self.bytes.len());
    }

    fn push_label(&mut self, pattern: &Pattern) {
        self.lines.push(pattern.line());
        if let Some(name) = pattern.name() {
            self.names.extend_from_slice(name);
            self.name_ends.push(self.names.len());
        }
    }

    fn is_full(&self) -> bool {
        self.ends.len() >= BATCH_PATTERNS || self.bytes.len() + self.names.len() >= BATCH_BYTES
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

    /// How many searches a pattern makes.
    pub(crate) fn strands(&self) -> usize {
        1 + usize::from(self.both_strands)
    }

    pub(crate) fn for_each_batch(&self, mut visit: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        if let Some(file) = &self.file {
            return self.read_file(file, visit);
        }
        let mut batch = Batch::default();
        self.add(
            self.first.as_deref().unwrap_or_default().as_encoded_bytes(),
            &mut batch,
        )?;
        visit(&batch)
    }

    fn open<'a>(&self, input: impl Read + 'a) -> sufflex_core::Result<PatternReader<'a>> {
        match self
            .pattern_format
            .or(self.hex.then_some(FormatName::Lines))
        {
            None => PatternReader::new(input),
            Some(FormatName::Lines) => PatternReader::with_format(input, PatternFormat::Lines),
            Some(FormatName::Fasta) => PatternReader::with_format(input, PatternFormat::Fasta),
            Some(FormatName::Fastq) => PatternReader::with_format(input, PatternFormat::Fastq),
        }
    }

    fn read_file(&self, path: &Path, mut visit: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        let (path, input) = open_or_stdin(path)?;
        let mut reader = self.open(input).map_err(|error| error.in_file(path))?;
        let (name, has_reads) = (
            Printable::path(path),
            reader.format() != PatternFormat::Lines,
        );
        if has_reads && self.pattern_format.is_none() {
            let format = if reader.format() == PatternFormat::Fasta {
                "FASTA"
            } else {
                "FASTQ"
            };
            warn(format_args!(
                "{name}: read as {format}; --pattern-format lines would take each line"
            ));
        }
        let (mut batch, mut first_odd_line) = (Batch::default(), None);
        let (mut is_empty, mut blanks) = (true, 0);
        for pattern in reader.by_ref() {
            let pattern = pattern.map_err(|error| error.in_file(path))?;
            let (line, bytes) = (pattern.line(), pattern.bytes());
            if self.hex && bytes.trim_ascii().is_empty() {
                blanks += 1;
                continue;
            }
            let is_guessed = !has_reads && self.pattern_format.is_none();
            if is_empty && is_guessed && matches!(bytes, [b'>' | b'@', ..]) {
                warn(format_args!(
                    "{name}: read as a pattern on each line; if it holds reads, pass --pattern-format"
                ));
            }
            is_empty = false;
            if bytes.contains(&0) || str::from_utf8(bytes).is_err() {
                first_odd_line.get_or_insert(line);
            }
            self.add(bytes, &mut batch)
                .with_context(|| format!("{name}: line {line}"))?;
            batch.push_label(&pattern);
            if batch.is_full() {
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
        blanks += reader.skipped();
        if is_empty {
            warn(format_args!("{name}: holds no pattern"));
        } else if blanks > 0 {
            let blanks = counted(
                blanks,
                if has_reads {
                    "empty read"
                } else {
                    "empty line"
                },
            );
            warn(format_args!("{name}: skipped {blanks}"));
        }
        Ok(())
    }

    /// Adds the searches for a pattern as it was typed.
    fn add(&self, typed: &[u8], batch: &mut Batch) -> Result<()> {
        let decoded = self.hex.then(|| from_hex(typed)).transpose()?;
        let pattern = decoded.as_deref().unwrap_or(typed);
        if pattern.is_empty() {
            bail!("the pattern is empty; give at least one byte");
        }
        batch.push_search(pattern);
        if self.both_strands {
            let fault =
                "with --both-strands, a pattern is bases: A, C, G, T, U or other IUPAC codes";
            batch.push_search(&reverse_complement(pattern).context(fault)?);
        }
        Ok(())
    }
}

/// A file, or standard input for `-`, and what to call it.
pub(crate) fn open_or_stdin(path: &Path) -> Result<(&Path, Box<dyn Read>)> {
    if path == Path::new("-") {
        return Ok((Path::new("standard input"), Box::new(io::stdin().lock())));
    }
    Ok((
        path,
        Box::new(File::open(path).map_err(|error| Error::from(error).in_file(path))?),
    ))
}

fn from_hex(typed: &[u8]) -> Result<Vec<u8>> {
    let digits: Vec<u8> = typed
        .iter()
        .copied()
        .filter(|byte| !byte.is_ascii_whitespace())
        .collect();
    hex::decode(digits)
        .ok()
        .context("with --hex, a pattern is pairs of the digits 0-9 and a-f, such as 00ff")
}
