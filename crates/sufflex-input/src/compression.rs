//! Reading through gzip, zstd, bzip2 and xz. All four allow several streams in a row.

use std::fmt;
use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::FrameDecoderError;
use ruzstd::decoding::{FrameDecoder, StreamingDecoder};
use sufflex_core::Error;

use crate::blocks::line_feeds;

/// A format of compressed data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// With bgzip.
    Gzip,
    /// Zstandard.
    Zstd,
    /// bzip2.
    Bzip2,
    /// xz.
    Xz,
}

impl Compression {
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1f, 0x8b, 0x08, ..] => Self::Gzip,
            // The second is a skippable frame, with which pzstd starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50, 0x2a, 0x4d, 0x18, 4, 0, 0, 0, ..] => Self::Zstd,
            [
                b'B',
                b'Z',
                b'h',
                b'1'..=b'9',
                b'1',
                b'A',
                b'Y',
                b'&',
                b'S',
                b'Y',
                ..,
            ]
            | [
                b'B',
                b'Z',
                b'h',
                b'1'..=b'9',
                0x17,
                0x72,
                0x45,
                0x38,
                0x50,
                0x90,
                ..,
            ] => Self::Bzip2,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            _ => return None,
        })
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        })
    }
}

/// The name that a compressed file has once it is read through: without `.gz`, `.bgz`, `.zst`, `.bz2` or `.xz`, and with
/// `.tar` for `.tgz` and its like.
///
/// ```
/// assert_eq!(sufflex_input::decompressed_name(b"reads.fq.gz"), b"reads.fq");
/// ```
pub fn decompressed_name(name: &[u8]) -> Vec<u8> {
    let Some(dot) = name.iter().rposition(|&byte| byte == b'.') else {
        return name.to_vec();
    };
    let stem = &name[..dot];
    let last = stem.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
    match &name[dot + 1..].to_ascii_lowercase()[..] {
        _ if matches!(last, b"" | b"." | b"..") => name.to_vec(),
        b"gz" | b"bgz" | b"zst" | b"bz2" | b"xz" => stem.to_vec(),
        b"tgz" | b"tzst" | b"tbz" | b"tbz2" | b"txz" => [stem, b".tar"].concat(),
        _ => name.to_vec(),
    }
}

/// The decoder of one stream.
enum Stream<R: BufRead> {
    Gzip(GzDecoder<R>),
    Zstd(Box<StreamingDecoder<R, FrameDecoder>>),
    Bzip2(BzDecoder<R>),
    Xz(Box<XzReader<R>>),
}

impl<R: BufRead> Stream<R> {
    fn start(compression: Compression, input: R, memory: usize) -> io::Result<Self> {
        Ok(match compression {
            Compression::Gzip => Self::Gzip(GzDecoder::new(input)),
            // Its buffer doubles as it grows.
            Compression::Zstd => {
                match StreamingDecoder::new_with_max_window_size(input, memory as u64 / 2) {
                    Ok(decoder) => Self::Zstd(decoder.into()),
                    Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                        return Err(io::ErrorKind::OutOfMemory.into());
                    }
                    Err(error) => return Err(io::Error::other(error)),
                }
            }
            Compression::Bzip2 => Self::Bzip2(BzDecoder::new(input)),
            Compression::Xz => {
                let kibibytes = u32::try_from(memory >> 10).unwrap_or(u32::MAX);
                Self::Xz(XzReader::new_mem_limit(input, false, kibibytes).into())
            }
        })
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Gzip(decoder) => decoder.read(buffer),
            Self::Zstd(decoder) => decoder.read(buffer),
            Self::Bzip2(decoder) => decoder.read(buffer),
            Self::Xz(decoder) => decoder.read(buffer),
        }
    }

    fn finish(self) -> io::Result<R> {
        Ok(match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => {
                // This decoder leaves the comparison to its caller.
                let (input, frame) = decoder.into_parts();
                let stored = frame.get_checksum_from_data();
                if stored.is_some() && stored != frame.get_calculated_checksum() {
                    return Err(io::Error::other("the checksum differs"));
                }
                input
            }
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
        })
    }
}

/// Decompressed bytes. A fault in the data is an error that names the line reached.
pub(crate) struct Decompressor<R: BufRead> {
    compression: Compression,
    memory: usize,
    /// Between two streams this is there, and within one the next.
    input: Option<R>,
    stream: Option<Box<Stream<Peeked<R>>>>,
    line: u64,
}

/// An input with a few bytes put back.
type Peeked<R> = io::Chain<io::Cursor<Vec<u8>>, R>;

impl<R: BufRead> Decompressor<R> {
    pub(crate) fn new(compression: Compression, input: R, memory: usize) -> Self {
        Self {
            compression,
            memory,
            input: Some(input),
            stream: None,
            line: 1,
        }
    }

    fn read_streams(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(mut input) = self.input.take() {
                let start = self.find_stream(&mut input)?;
                if start.is_empty() {
                    return Ok(0);
                }
                let input = io::Cursor::new(start).chain(input);
                self.stream = Some(Box::new(Stream::start(
                    self.compression,
                    input,
                    self.memory,
                )?));
            }
            let Some(mut stream) = self.stream.take() else {
                return Ok(0);
            };
            match stream.read(buffer)? {
                0 if !buffer.is_empty() => self.input = Some(stream.finish()?.into_inner().1),
                read => {
                    self.stream = Some(stream);
                    return Ok(read);
                }
            }
        }
    }

    /// Passes over the zeros that tapes and xz pad with, and over zstd's skippable frames. It returns the first bytes
    /// of the next stream, which are fewer than any has.
    fn find_stream(&self, input: &mut R) -> io::Result<Vec<u8>> {
        loop {
            let zeros = input
                .fill_buf()?
                .iter()
                .take_while(|&&byte| byte == 0)
                .count();
            input.consume(zeros);
            if zeros > 0 {
                continue;
            }
            let mut start = Vec::new();
            input.by_ref().take(8).read_to_end(&mut start)?;
            match start[..] {
                [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d]
                    if self.compression == Compression::Zstd =>
                {
                    let len = u32::from_le_bytes([a, b, c, d]).into();
                    if io::copy(&mut input.by_ref().take(len), &mut io::sink())? < len {
                        return Err(io::ErrorKind::UnexpectedEof.into());
                    }
                }
                _ => return Ok(start),
            }
        }
    }

    fn explain(&self, error: io::Error) -> Error {
        let compression = self.compression;
        match error.kind() {
            // The input's own errors know their file.
            _ if error.get_ref().is_some_and(|inner| inner.is::<Error>()) => error.into(),
            io::ErrorKind::OutOfMemory => Error::invalid(format!(
                "its {compression} data needs more than the {} MiB that reading may take; allow more memory, or \
                 decompress it through a pipe",
                self.memory >> 20
            )),
            io::ErrorKind::UnexpectedEof => {
                Error::malformed(self.line, format!("the {compression} data is cut short"))
            }
            _ => Error::malformed(
                self.line,
                format!("the {compression} data is damaged or cut short ({error})"),
            ),
        }
    }
}

impl<R: BufRead> Read for Decompressor<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self
            .read_streams(buffer)
            .map_err(|error| self.explain(error))?;
        self.line += line_feeds(&buffer[..read]);
        Ok(read)
    }
}
