//! Finding the blocks of streams that follow each other, and naming them in errors.

use std::io::Read;

use sufflex_core::{Error, ErrorKind, Result};

use crate::frame::{Block, Chain, HEADER_LEN, Header, START};

/// Which block of the input, from 1, and at which byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    number: u64,
    offset: u64,
}

impl Place {
    pub(crate) fn name(self) -> String {
        format!("block {}, at byte {},", self.number, self.offset)
    }

    pub(crate) fn blame(self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Damaged(fault) => Error::damaged(format!("{} {fault}", self.name())),
            ErrorKind::Newer(what) => {
                ErrorKind::Newer(format!("{what} in block {}", self.number)).into()
            }
            _ => error,
        }
    }
}

pub(crate) struct Blocks<R> {
    input: R,
    /// `None` between streams.
    chain: Option<Chain>,
    offset: u64,
    /// Of the last header.
    pub(crate) place: Place,
}

fn cut_short() -> Error {
    Error::damaged("is cut short")
}

impl<R: Read> Blocks<R> {
    pub(crate) fn new(input: R) -> Self {
        Self {
            input,
            chain: None,
            offset: 0,
            place: Place {
                number: 0,
                offset: 0,
            },
        }
    }

    /// Fewer only at the end of the input.
    fn take(&mut self, len: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes
            .try_reserve_exact(len)
            .map_err(|_| ErrorKind::OutOfMemory(len as u64))?;
        self.offset += (&mut self.input).take(len as u64).read_to_end(&mut bytes)? as u64;
        Ok(bytes)
    }

    /// `None` if the input ends after a stream.
    pub(crate) fn header(&mut self) -> Result<Option<Header>> {
        self.place.number += 1;
        self.find_header().map_err(|error| self.place.blame(error))
    }

    fn find_header(&mut self) -> Result<Option<Header>> {
        loop {
            if self.chain.is_none() && !self.start_stream()? {
                return Ok(None);
            }
            self.place.offset = self.offset;
            let bytes: [u8; HEADER_LEN] =
                self.take(HEADER_LEN)?.try_into().map_err(|_| cut_short())?;
            match self.chain.get_or_insert_default().read(&bytes)? {
                None => self.chain = None,
                header => return Ok(header),
            }
        }
    }

    fn start_stream(&mut self) -> Result<bool> {
        self.place.offset = self.offset;
        let (is_first, start) = (self.offset == 0, self.take(START.len())?);
        match start.strip_prefix(&START[..START.len() - 1]) {
            _ if start == START => Ok(true),
            _ if start.is_empty() && !is_first => Ok(false),
            _ if START.starts_with(&start) => Err(cut_short()),
            Some(&[version @ 1..=255]) => {
                Err(ErrorKind::Newer(format!("stream version {version}")).into())
            }
            _ if is_first => Err(ErrorKind::Foreign.into()),
            _ => Err(Error::damaged(
                "follows the end of a stream, but starts no other",
            )),
        }
    }

    pub(crate) fn block(&mut self, header: Header) -> Result<Block> {
        let payload = self.take(header.payload_len as usize)?;
        if payload.len() < header.payload_len as usize {
            return Err(self.place.blame(cut_short()));
        }
        Ok(Block { header, payload })
    }
}
