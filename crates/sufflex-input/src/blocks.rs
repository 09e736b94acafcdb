//! Buffered reading in blocks of one size, and lines of bounded length.

use std::io::{self, BufRead, Read};

use sufflex_core::{Error, Result};

pub(crate) const BLOCK: usize = 64 << 10;
pub(crate) const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// A reader whose buffer is always filled to the brim. So the first block is a sample to recognise the input by, and
/// nothing that is made of the blocks depends on how a pipe happens to deliver them.
pub(crate) struct Blocks<R> {
    reader: R,
    block: Vec<u8>,
    taken: usize,
    has_ended: bool,
}

impl<R: Read> Blocks<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self {
            reader,
            block: Vec::new(),
            taken: 0,
            has_ended: false,
        }
    }
}

impl<R: Read> BufRead for Blocks<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.block.len() && !self.has_ended {
            self.block.clear();
            self.block.reserve(BLOCK);
            self.taken = 0;
            self.has_ended = self
                .reader
                .by_ref()
                .take(BLOCK as u64)
                .read_to_end(&mut self.block)?
                < BLOCK;
        }
        Ok(&self.block[self.taken..])
    }

    fn consume(&mut self, amount: usize) {
        self.taken += amount;
    }
}

impl<R: Read> Read for Blocks<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

pub(crate) fn line_feeds(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

/// Lines that end at LF, CRLF, CR or the end of the input.
pub(crate) struct Lines<R> {
    input: R,
    longest: usize,
    /// The current one, without its ending or a byte-order mark, which joined files bring along.
    pub(crate) line: Vec<u8>,
    /// Its number, from 1.
    pub(crate) number: u64,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    AtStart,
    /// An LF that follows belongs to the line before.
    AfterCarriageReturn,
    /// The rest of a line that was too long is still to be passed over.
    Overlong,
}

impl<R: BufRead> Lines<R> {
    pub(crate) fn new(input: R, longest: usize) -> Self {
        Self {
            input,
            longest,
            line: Vec::new(),
            number: 0,
            state: State::AtStart,
        }
    }

    pub(crate) fn longest(&self) -> usize {
        self.longest
    }

    /// Moves to the next line, if there is one. One that is too long is an error as soon as it is, and reading can go on.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            let Some(&first) = buffer.first() else {
                return Ok(!self.line.is_empty() && self.finish_line());
            };
            if self.state == State::AfterCarriageReturn {
                self.state = State::AtStart;
                self.input.consume(usize::from(first == b'\n'));
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let (len, is_wanted) = (end.unwrap_or(buffer.len()), self.state != State::Overlong);
            if is_wanted && self.line.len() + len > self.longest {
                (self.state, self.number) = (State::Overlong, self.number + 1);
                return Err(too_long(self.number, "the line", self.longest));
            }
            self.line
                .extend_from_slice(if is_wanted { &buffer[..len] } else { &[] });
            if let Some(end) = end {
                self.state = if buffer[end] == b'\r' {
                    State::AfterCarriageReturn
                } else {
                    State::AtStart
                };
            }
            self.input.consume(len + usize::from(end.is_some()));
            if end.is_some() && is_wanted {
                return Ok(self.finish_line());
            }
        }
    }

    fn finish_line(&mut self) -> bool {
        if self.line.starts_with(UTF8_MARK) {
            self.line.drain(..UTF8_MARK.len());
        }
        self.number += 1;
        true
    }
}

pub(crate) fn too_long(line: u64, what: &str, longest: usize) -> Error {
    Error::malformed(
        line,
        format!("{what} is longer than the limit of {longest} bytes"),
    )
}
