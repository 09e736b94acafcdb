//! Files of patterns, as editors and sequencers save them.

use std::fmt;
use std::io::{BufRead, Read};

use sufflex_core::{Error, ErrorKind, Result};

use crate::blocks::{Blocks, Lines};
use crate::compression::Decompressor;
use crate::encoding::{Decoder, Faults};
use crate::formats::fastq::{Reads, Sequence};
use crate::{Compression, Encoding, sniff};

/// One pattern of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    line: u64,
    name: Option<Vec<u8>>,
    bytes: Vec<u8>,
}

impl Pattern {
    /// The most bytes that one may have: 64 MiB.
    pub const LONGEST: usize = 64 << 20;

    /// The number of its line, or of its header's, from 1. Empty lines count.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The identifier of a FASTA or FASTQ record.
    pub fn name(&self) -> Option<&[u8]> {
        self.name.as_deref()
    }

    /// The line without its ending, with its spaces, or the record's bases in their own case.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The same, owned.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// What a file of patterns holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PatternFormat {
    /// One on each line.
    Lines,
    /// FASTA records.
    Fasta,
    /// FASTQ reads.
    Fastq,
}

type Input<'a> = Blocks<Box<dyn Read + 'a>>;

/// Streams the patterns of a file.
///
/// It may be compressed, and in UTF-16 with a byte-order mark, which is turned into UTF-8. A line ends at LF, CRLF, CR or
/// the end of the file, and a mark at its start is dropped. All else is taken as bytes. An error is the last item.
///
/// ```
/// use sufflex_input::PatternReader;
///
/// let mut patterns = PatternReader::new(&b"\xef\xbb\xbfone\r\n\r\n two"[..])?;
/// assert_eq!(patterns.next().unwrap()?.bytes(), b"one");
/// assert_eq!(patterns.next().unwrap()?.line(), 3);
/// assert_eq!(patterns.skipped(), 1);
///
/// let read = PatternReader::new(&b">r1 left\nGATT\nACA\n"[..])?.next().unwrap()?;
/// assert_eq!((read.name().unwrap(), read.bytes()), (&b"r1"[..], &b"GATTACA"[..]));
/// # Ok::<(), sufflex_core::Error>(())
/// ```
pub struct PatternReader<'a> {
    format: PatternFormat,
    /// `None` after an error.
    source: Option<Source<'a>>,
    skipped: u64,
}

enum Source<'a> {
    Lines(Lines<Input<'a>>),
    /// With the record whose header has been read.
    Fasta(Lines<Input<'a>>, Option<Sequence>),
    Fastq(Reads<Input<'a>>),
}

impl<'a> PatternReader<'a> {
    /// Reads the start of `input` to learn its form and its format.
    ///
    /// # Errors
    ///
    /// If reading fails, or the file is in a form whose bytes would be searched for in vain: a zip, UTF-32, or UTF-16
    /// without a byte-order mark.
    pub fn new(input: impl Read + 'a) -> Result<Self> {
        Self::open(Box::new(input), None).map_err(plain)
    }

    /// The same for a format that is known.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn with_format(input: impl Read + 'a, format: PatternFormat) -> Result<Self> {
        Self::open(Box::new(input), Some(format)).map_err(plain)
    }

    fn open(input: Box<dyn Read + 'a>, format: Option<PatternFormat>) -> Result<Self> {
        let mut input: Input<'a> = Blocks::new(input);
        if let Some(compression) = Compression::of(input.fill_buf()?) {
            input = Blocks::new(Box::new(Decompressor::new(compression, input, usize::MAX)));
        }
        if let Some(encoding) = encoding_of(input.fill_buf()?)? {
            input = Blocks::new(Box::new(Decoder::new(
                input,
                encoding,
                Faults::RefuseMalformed,
            )));
        }
        let format = format.unwrap_or(match input.fill_buf()? {
            sample if sniff::is_fasta(sample) => PatternFormat::Fasta,
            sample if sniff::is_fastq(sample) => PatternFormat::Fastq,
            _ => PatternFormat::Lines,
        });
        let lines = Lines::new(input, Pattern::LONGEST);
        let source = match format {
            PatternFormat::Lines => Source::Lines(lines),
            PatternFormat::Fasta => Source::Fasta(lines, None),
            PatternFormat::Fastq => Source::Fastq(Reads::new(lines)),
        };
        Ok(Self {
            format,
            source: Some(source),
            skipped: 0,
        })
    }

    /// What the file is read as.
    pub fn format(&self) -> PatternFormat {
        self.format
    }

    /// How many empty lines, or records without bases, have been passed over so far.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }
}

impl Source<'_> {
    fn next(&mut self) -> Result<Option<Pattern>> {
        let sequence = match self {
            Self::Lines(lines) => {
                return Ok(lines.advance()?.then(|| Pattern {
                    line: lines.number,
                    name: None,
                    bytes: lines.line.clone(),
                }));
            }
            Self::Fasta(lines, open) => next_record(lines, open)?,
            Self::Fastq(reads) => reads.next()?,
        };
        Ok(sequence.map(|Sequence { line, name, bases }| Pattern {
            line,
            name: Some(name),
            bytes: bases,
        }))
    }
}

fn next_record(
    lines: &mut Lines<Input<'_>>,
    open: &mut Option<Sequence>,
) -> Result<Option<Sequence>> {
    while lines.advance()? {
        match (lines.line.trim_ascii_end().first(), &mut *open) {
            (None | Some(b';'), _) => {}
            (Some(b'>'), None) => *open = Some(Sequence::headed(lines)?),
            (Some(b'>'), Some(_)) => return Ok(open.replace(Sequence::headed(lines)?)),
            (_, Some(record)) => record.extend(lines)?,
            (_, None) => {
                return Err(Error::malformed(
                    lines.number,
                    "not FASTA, which starts with '>'",
                ));
            }
        }
    }
    Ok(open.take())
}

impl Iterator for PatternReader<'_> {
    type Item = Result<Pattern>;

    fn next(&mut self) -> Option<Result<Pattern>> {
        loop {
            match self.source.as_mut()?.next().transpose()? {
                Ok(pattern) if pattern.bytes.is_empty() => self.skipped += 1,
                Ok(pattern) => return Some(Ok(pattern)),
                Err(error) => {
                    self.source = None;
                    return Some(Err(plain(error)));
                }
            }
        }
    }
}

impl fmt::Debug for PatternReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternReader")
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

/// A fault in a file of patterns is none that can be skipped.
fn plain(error: Error) -> Error {
    match error.kind() {
        kind @ ErrorKind::Malformed { .. } => Error::invalid(kind.to_string()),
        _ => error,
    }
}

fn encoding_of(sample: &[u8]) -> Result<Option<Encoding>> {
    let fault = match sample {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "is UTF-32; save it as UTF-8",
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => return Ok(Encoding::marked(&sample[..2])),
        [b'P', b'K', 3, 4, ..] => "is a zip or an office document; save its text as UTF-8",
        [0x89, b'S', b'F', b'L', b'Z', ..] => {
            "was made by 'sufflex compress'; pipe it through 'sufflex decompress'"
        }
        [0x89, b'S', b'F', b'L', ..] => "is a Sufflex index or dictionary, and not a list",
        _ if Compression::of(sample).is_some() => "is compressed twice; decompress it first",
        _ if sniff::is_tar(sample) => "is a tar; unpack it first",
        _ if sniff::is_unmarked_utf16(sample) => {
            "looks like UTF-16 without a byte-order mark; save it as UTF-8"
        }
        _ => return Ok(None),
    };
    Err(Error::invalid(format!("the file {fault}")))
}
