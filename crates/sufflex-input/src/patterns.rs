//! Files of patterns, one a line, as editors on any system save them.

use std::fmt;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use sufflex_core::{Error, Result};

use crate::utf16::{ByteOrder, Utf16Reader};

/// How much of a file's start decides its encoding.
const SAMPLE_LEN: u64 = 256;
const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// One line of a pattern file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    line: u64,
    bytes: Vec<u8>,
}

impl Pattern {
    /// The number of its line, from 1. Empty lines count.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The line without its ending. Spaces are kept.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// Streams the patterns of a file.
///
/// A line ends at LF, CRLF, CR or the end of the file. Empty lines hold no pattern. A byte-order
/// mark that starts a line is dropped, and UTF-16 that starts with one is turned into UTF-8. All else is
/// taken as bytes.
///
/// ```
/// use sufflex_input::PatternReader;
///
/// let mut patterns = PatternReader::new(&b"\xef\xbb\xbfone\r\n\r\n two"[..])?;
/// assert_eq!(patterns.next().unwrap()?.into_bytes(), b"one");
/// assert_eq!(patterns.next().unwrap()?.line(), 3);
/// assert_eq!(patterns.empty_lines(), 1);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
pub struct PatternReader<'a> {
    input: Box<dyn BufRead + 'a>,
    lines: u64,
    empty_lines: u64,
    /// The last line ended at a CR, so an LF that follows belongs to it.
    after_carriage_return: bool,
}

impl<'a> PatternReader<'a> {
    /// Reads the start of `input` to learn its encoding.
    ///
    /// # Errors
    ///
    /// If reading fails, or the file is in a form whose bytes would be searched for in vain:
    /// compressed, UTF-32, or UTF-16 without a byte-order mark.
    pub fn new(mut input: impl Read + 'a) -> Result<Self> {
        let mut sample = Vec::new();
        input.by_ref().take(SAMPLE_LEN).read_to_end(&mut sample)?;
        let encoding = Encoding::of(&sample)?;
        sample.drain(..encoding.mark_len());
        let input = BufReader::with_capacity(1 << 16, Cursor::new(sample).chain(input));
        Ok(Self {
            input: match encoding {
                Encoding::Bytes | Encoding::MarkedUtf8 => Box::new(input),
                Encoding::Utf16(order) => Box::new(Utf16Reader::new(input, order)),
            },
            lines: 0,
            empty_lines: 0,
            after_carriage_return: false,
        })
    }

    /// How many empty lines have been passed over so far.
    pub fn empty_lines(&self) -> u64 {
        self.empty_lines
    }

    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let buffer = match self.input.fill_buf() {
                Ok([]) => return Ok(Some(line).filter(|line| !line.is_empty())),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            };
            if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let len = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..len]);
            self.after_carriage_return = buffer.get(len) == Some(&b'\r');
            self.input.consume(len + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }
}

impl Iterator for PatternReader<'_> {
    type Item = Result<Pattern>;

    fn next(&mut self) -> Option<Result<Pattern>> {
        loop {
            let line = self.lines + 1;
            let mut bytes = match self.next_line() {
                Ok(bytes) => bytes?,
                Err(error) => {
                    self.input = Box::new(io::empty());
                    let named = io::Error::new(error.kind(), format!("line {line}: {error}"));
                    return Some(Err(named.into()));
                }
            };
            self.lines = line;
            // Files that were joined bring their own marks.
            if bytes.starts_with(UTF8_MARK) {
                bytes.drain(..UTF8_MARK.len());
            }
            if !bytes.is_empty() {
                return Some(Ok(Pattern { line, bytes }));
            }
            self.empty_lines += 1;
        }
    }
}

impl fmt::Debug for PatternReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternReader")
            .field("lines", &self.lines)
            .finish_non_exhaustive()
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    MarkedUtf8,
    Utf16(ByteOrder),
}

impl Encoding {
    fn of(sample: &[u8]) -> Result<Self> {
        let fault = match sample {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "is UTF-32; save it as UTF-8",
            [0xef, 0xbb, 0xbf, ..] => return Ok(Self::MarkedUtf8),
            [0xff, 0xfe, ..] => return Ok(Self::Utf16(ByteOrder::Little)),
            [0xfe, 0xff, ..] => return Ok(Self::Utf16(ByteOrder::Big)),
            [0x1f, 0x8b, 0x08, ..]
            | [0x28, 0xb5, 0x2f, 0xfd, ..]
            | [0xfd, b'7', b'z', b'X', b'Z', 0, ..]
            | [b'P', b'K', 3, 4, ..]
            | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] => {
                "is compressed; decompress it first"
            }
            _ if looks_like_utf16(sample) => {
                "looks like UTF-16 without a byte-order mark; save it as UTF-8"
            }
            _ => return Ok(Self::Bytes),
        };
        Err(Error::invalid(format!("the pattern file {fault}")))
    }

    fn mark_len(self) -> usize {
        match self {
            Self::Bytes => 0,
            Self::MarkedUtf8 => 3,
            Self::Utf16(_) => 2,
        }
    }
}

/// In UTF-16, spaces, line ends and Latin letters have a zero byte, always on the same side.
fn looks_like_utf16(sample: &[u8]) -> bool {
    let zeros_on = |side: usize| {
        let units = sample.chunks_exact(2);
        units.filter(|unit| unit[side] == 0).count()
    };
    let (even, odd) = (zeros_on(0), zeros_on(1));
    sample.len().is_multiple_of(2)
        && even.min(odd) == 0
        && even.max(odd) >= 2.max(sample.len() / 16)
}
