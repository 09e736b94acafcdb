//! Looking at a text on its way through, for signs that it will not be found as its owner expects.

use std::io::{self, Read};

use crate::{Compression, Encoding, Finding, sniff};

const START: usize = 512;

pub(crate) struct Watch<R> {
    reader: R,
    start: Vec<u8>,
    /// The first bytes of a character.
    unfinished: Vec<u8>,
    is_utf8: bool,
    has_zero: bool,
}

impl<R> Watch<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self {
            reader,
            start: Vec::new(),
            unfinished: Vec::new(),
            is_utf8: true,
            has_zero: false,
        }
    }

    fn see(&mut self, mut bytes: &[u8]) {
        self.start
            .extend_from_slice(&bytes[..bytes.len().min(START - self.start.len())]);
        self.has_zero = self.has_zero || memchr::memchr(0, bytes).is_some();
        while !self.unfinished.is_empty()
            && let Some(&byte) = bytes.split_off_first()
        {
            let character = [&self.unfinished[..], &[byte]].concat();
            self.validate(&character);
        }
        if self.is_utf8 && !bytes.is_empty() {
            self.validate(bytes);
        }
    }

    fn validate(&mut self, bytes: &[u8]) {
        self.unfinished.clear();
        match str::from_utf8(bytes) {
            Err(error) if error.error_len().is_none() => {
                self.unfinished.extend(&bytes[error.valid_up_to()..])
            }
            checked => self.is_utf8 &= checked.is_ok(),
        }
    }

    /// Whether all was text, but not UTF-8.
    pub(crate) fn is_foreign_text(&self) -> bool {
        let is_utf8 = self.is_utf8 && self.unfinished.is_empty();
        !is_utf8 && !self.has_zero || self.has_zero && sniff::is_unmarked_utf16(&self.start)
    }

    /// What a file that was kept as it is looks like.
    pub(crate) fn finding(&self) -> Option<Finding> {
        Some(match self.start.first()? {
            _ if Compression::of(&self.start).is_some() => Finding::KeptCompressed,
            0xfe | 0xff if Encoding::marked(&self.start).is_some() => Finding::KeptUtf16,
            b'>' if sniff::is_fasta(&self.start) => Finding::KeptFasta,
            _ => return self.is_foreign_text().then_some(Finding::NotUtf8),
        })
    }
}

impl<R: Read> Read for Watch<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer)?;
        self.see(&buffer[..read]);
        Ok(read)
    }
}
