//! Sorting more keys than fit in memory: sorted runs in one temporary file, merged at the end.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use sufflex_core::Result;

use crate::disk::{Spool, read_at};
use crate::key_list::KeyList;

/// A record is a key's length and weight, in 8 bytes each, and the key.
#[derive(Debug)]
pub(crate) struct Runs {
    spool: Spool,
    runs: Vec<Range<u64>>,
}

struct RunReader<'a> {
    file: &'a File,
    unread: Range<u64>,
}

impl Read for RunReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = (self.unread.end - self.unread.start).min(buffer.len() as u64);
        read_at(self.file, self.unread.start, &mut buffer[..len as usize])?;
        self.unread.start += len;
        Ok(len as usize)
    }
}

/// The next record of a run.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Head {
    key: Vec<u8>,
    weight: u64,
    run: usize,
}

impl Head {
    /// Whether there was one.
    fn advance(&mut self, reader: &mut impl io::BufRead) -> io::Result<bool> {
        if reader.fill_buf()?.is_empty() {
            return Ok(false);
        }
        let mut numbers = [[0; 8]; 2];
        reader.read_exact(numbers.as_flattened_mut())?;
        self.weight = u64::from_le_bytes(numbers[1]);
        self.key.resize(u64::from_le_bytes(numbers[0]) as usize, 0);
        reader.read_exact(&mut self.key).map(|()| true)
    }
}

impl Runs {
    pub(crate) fn new(directory: &Path) -> Result<Self> {
        Ok(Self {
            spool: Spool::new(directory)?,
            runs: Vec::new(),
        })
    }

    /// Empties `keys` into a run.
    pub(crate) fn add(&mut self, keys: &mut KeyList) -> Result<()> {
        keys.sort()?;
        let start = self.spool.len();
        for (key, weight) in keys.keys().zip(keys.weights()) {
            self.spool.push(
                [key.len() as u64, weight]
                    .map(u64::to_le_bytes)
                    .as_flattened(),
            )?;
            self.spool.push(key)?;
        }
        self.runs.push(start..self.spool.len());
        keys.clear();
        Ok(())
    }

    /// Hands each key and its weight to `take`, in order.
    pub(crate) fn merge(self, mut take: impl FnMut(&[u8], u64) -> Result<()>) -> Result<()> {
        let file = &self.spool.finish()?;
        let buffer = ((8 << 20) / self.runs.len().max(1)).clamp(4 << 10, 256 << 10);
        let open =
            |unread: Range<u64>| BufReader::with_capacity(buffer, RunReader { file, unread });
        let (mut readers, mut heads) = (
            Vec::from_iter(self.runs.into_iter().map(open)),
            BinaryHeap::new(),
        );
        for (run, reader) in readers.iter_mut().enumerate() {
            let mut head = Head {
                run,
                ..Head::default()
            };
            if head.advance(reader)? {
                heads.push(Reverse(head));
            }
        }
        while let Some(mut least) = heads.peek_mut() {
            let head = &mut least.0;
            take(&head.key, head.weight)?;
            if !head.advance(&mut readers[head.run])? {
                PeekMut::pop(least);
            }
        }
        Ok(())
    }
}
