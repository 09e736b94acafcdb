//! Files with holes in a pax tar, which GNU tar's manual describes under "Storing Sparse Files".
//!
//! In version 1.0 the member starts with lines of decimal numbers: how many stretches are stored, then the offset and the
//! length of each. They follow from the next multiple of 512 bytes.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::ops::Range;
use std::path::PathBuf;

use sufflex_core::Error;

/// The most stretches of one file, which are all held.
const MOST_STRETCHES: u64 = 1 << 18;

/// What the pax records say of the real file.
pub(super) struct Sparse {
    pub(super) path: PathBuf,
    len: u64,
}

fn damaged() -> io::Error {
    io::Error::other("the map of a sparse file is wrong or too long")
}

impl Sparse {
    pub(super) fn of(member: &mut tar::Entry<'_, impl Read>) -> io::Result<Option<Self>> {
        if !member.header().entry_type().is_file() {
            return Ok(None);
        }
        let records = member.pax_extensions()?.into_iter().flatten().flatten();
        let records: Vec<_> = records
            .filter(|record| record.key_bytes().starts_with(b"GNU.sparse."))
            .collect();
        let value = |key: &str| {
            let record = records.iter().find(|record| record.key() == Ok(key))?;
            Some(record.value_bytes())
        };
        match (value("GNU.sparse.major"), value("GNU.sparse.name")) {
            _ if records.is_empty() => Ok(None),
            (Some(b"1"), Some(name)) => Ok(Some(Self {
                path: path_of(name),
                len: number(value("GNU.sparse.realsize").unwrap_or_default())?,
            })),
            _ => Err(io::Error::other(
                "a sparse file is in a form that cannot be read; pack it with --sparse-version=1.0",
            )),
        }
    }

    /// Reads the map from `stored`, and gives the real file's bytes.
    pub(super) fn fill<R: Read>(&self, mut stored: R) -> io::Result<Filled<R>> {
        let mut map = io::Cursor::new(Vec::new());
        let mut next = || next_number(&mut map, &mut stored);
        let count = next()?;
        if count > MOST_STRETCHES {
            return Err(damaged());
        }
        let (mut stretches, mut end) = (Vec::new(), 0);
        for _ in 0..count {
            let (start, len) = (next()?, next()?);
            if start < end || start > self.len || len > self.len - start {
                return Err(damaged());
            }
            end = start + len;
            stretches.push(start..end);
        }
        stretches.push(self.len..self.len);
        stretches.reverse();
        Ok(Filled {
            stored,
            stretches,
            offset: 0,
        })
    }
}

#[cfg(unix)]
fn path_of(name: &[u8]) -> PathBuf {
    <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()
}

#[cfg(not(unix))]
fn path_of(name: &[u8]) -> PathBuf {
    OsStr::new(&*String::from_utf8_lossy(name)).into()
}

fn number(digits: &[u8]) -> io::Result<u64> {
    let number = str::from_utf8(digits).ok().and_then(|n| n.parse().ok());
    number.ok_or_else(damaged)
}

/// `block` is what has been read of `stored` and not used.
fn next_number(block: &mut io::Cursor<Vec<u8>>, stored: &mut impl Read) -> io::Result<u64> {
    let (mut digits, mut byte) = (Vec::new(), [0]);
    while digits.len() <= 20 {
        if block.read(&mut byte)? == 0 {
            *block = io::Cursor::new(vec![0; 512]);
            stored.read_exact(block.get_mut())?;
        } else if byte == *b"\n" {
            return number(&digits);
        } else {
            digits.extend(byte);
        }
    }
    Err(damaged())
}

pub(super) struct Filled<R> {
    stored: R,
    /// Those still to come, the next one last.
    stretches: Vec<Range<u64>>,
    offset: u64,
}

impl<R: Read> Read for Filled<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.stretches.pop_if(|s| s.end <= self.offset).is_some() {}
        let read = match self.stretches.last() {
            None => 0,
            Some(next) if self.offset < next.start => {
                io::repeat(0).take(next.start - self.offset).read(buffer)?
            }
            Some(next) => {
                let mut rest = self.stored.by_ref().take(next.end - self.offset);
                match rest.read(buffer)? {
                    0 if !buffer.is_empty() => {
                        return Err(Error::malformed(1, damaged().to_string()).into());
                    }
                    read => read,
                }
            }
        };
        self.offset += read as u64;
        Ok(read)
    }
}
