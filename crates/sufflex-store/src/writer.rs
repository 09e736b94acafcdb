//! Writing a container front to back.

use std::io::{self, BufRead, Write};

use sufflex_core::Result;

use crate::Parts;
use crate::wire::{ALIGNMENT, Need, PREAMBLE, Table};

/// Writes a container whose sections do not all exist at once, such as the shards of an archive.
///
/// For a structure that is whole in memory, [`Parts::write_to`] is enough. Every method fails only
/// with the errors of the output.
#[derive(Debug)]
pub struct ContainerWriter<W> {
    out: W,
    table: Table,
}

impl<W: Write> ContainerWriter<W> {
    /// Starts a container.
    pub fn new(mut out: W) -> Result<Self> {
        out.write_all(bytemuck::bytes_of(&PREAMBLE))?;
        Ok(Self {
            out,
            table: Table::default(),
        })
    }

    /// Writes `parts` as a container of their own, in a section of the outermost structure.
    /// [`Reader::container`](crate::Reader::container) opens it.
    pub fn container(&mut self, name: &str, parts: &Parts) -> Result<()> {
        self.section(name, Need::Required, |out| parts.write_to(out))
            .map(drop)
    }

    /// Copies `bytes` into a section of the outermost structure, and returns their checksum.
    pub fn copy(&mut self, name: &str, mut bytes: impl BufRead) -> Result<u32> {
        self.section(name, Need::Required, |out| {
            loop {
                let chunk = bytes.fill_buf()?;
                let len = chunk.len();
                if len == 0 {
                    return Ok(());
                }
                out.write_all(chunk)?;
                bytes.consume(len);
            }
        })
    }

    /// Writes the outermost structure and the table of contents, and returns the flushed output.
    pub fn finish(mut self, root: &Parts) -> Result<W> {
        for array in &root.arrays {
            self.section(&array.path, array.need, |out| {
                Ok(out.write_all(&array.bytes)?)
            })?;
        }
        self.table.structures = root.structures.clone();
        self.out.write_all(&self.table.encode())?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn section(
        &mut self,
        path: &str,
        need: Need,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<u32> {
        let end = self.table.offset();
        let padding = end.next_multiple_of(ALIGNMENT as u64) - end;
        self.out.write_all(&[0; ALIGNMENT][..padding as usize])?;
        let mut summed = Summed {
            out: &mut self.out,
            len: 0,
            checksum: crc32fast::Hasher::new(),
        };
        write(&mut summed)?;
        let checksum = summed.checksum.finalize();
        self.table.push(path, need, summed.len, checksum);
        Ok(checksum)
    }
}

/// Measures and checksums one section.
struct Summed<W> {
    out: W,
    len: u64,
    checksum: crc32fast::Hasher,
}

impl<W: Write> Write for Summed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.len += written as u64;
        self.checksum.update(&bytes[..written]);
        Ok(written)
    }

    /// The end of a section is no reason to cut the output's large writes short.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
