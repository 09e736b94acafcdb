//! UTF-16 read as UTF-8. What is malformed is an error, never a replacement character.

use std::io::{self, BufRead, Read};

/// The order of the two bytes of a code unit.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

pub(crate) struct Utf16Reader<R> {
    input: R,
    order: ByteOrder,
    /// One character, of which the bytes in `unread` are still to be handed out.
    character: [u8; 4],
    unread: std::ops::Range<usize>,
}

impl<R: BufRead> Utf16Reader<R> {
    pub(crate) fn new(input: R, order: ByteOrder) -> Self {
        Self {
            input,
            order,
            character: [0; 4],
            unread: 0..0,
        }
    }

    fn next_unit(&mut self) -> io::Result<Option<u16>> {
        let mut bytes = self.input.by_ref().bytes();
        let Some(first) = bytes.next().transpose()? else {
            return Ok(None);
        };
        let pair = [first, bytes.next().ok_or_else(malformed)??];
        Ok(Some(match self.order {
            ByteOrder::Little => u16::from_le_bytes(pair),
            ByteOrder::Big => u16::from_be_bytes(pair),
        }))
    }

    fn next_character(&mut self) -> io::Result<Option<char>> {
        let Some(first) = self.next_unit()? else {
            return Ok(None);
        };
        if let Some(character) = char::from_u32(first.into()) {
            return Ok(Some(character));
        }
        let second = self.next_unit()?.ok_or_else(malformed)?;
        let decoded = char::decode_utf16([first, second]).next();
        decoded.transpose().map_err(|_| malformed())
    }
}

impl<R: BufRead> BufRead for Utf16Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread.is_empty()
            && let Some(character) = self.next_character()?
        {
            self.unread = 0..character.encode_utf8(&mut self.character).len();
        }
        Ok(&self.character[self.unread.clone()])
    }

    fn consume(&mut self, amount: usize) {
        self.unread.start += amount;
    }
}

impl<R: BufRead> Read for Utf16Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

fn malformed() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "not valid UTF-16")
}
