//! The BWT as the indexes need it: one symbol for each of a text's n + 1 rows.
//!
//! Row 0 is the empty suffix, the next rows are the suffixes that start with a separator, and the
//! rest follow in byte order. A row's symbol is the one before its suffix. Where that is a separator,
//! or nothing because the suffix is the whole text, the row is a *break*.

use bytemuck::Pod;
use libsais::{IsValidOutputFor, SmallAlphabet};
use sufflex_core::cpu::prefetch;
use sufflex_core::internal::CollectionParts;
use sufflex_core::{Collection, Result};
use sufflex_store::internal::Buffer;

use crate::position::{Position, Width, Zeros, sort};

/// How many rows are turned into symbols at a time, and so how far ahead the text is prefetched.
const CHUNK: usize = 64;

/// What an index is built from.
#[derive(Debug)]
pub enum Source<'a> {
    /// One text.
    Text(&'a [u8]),
    /// Documents, whose memory is reused.
    Collection(Collection),
}

impl Source<'_> {
    /// The text's length plus one.
    pub fn rows(&self) -> usize {
        1 + match self {
            Self::Text(text) => text.len(),
            Self::Collection(collection) => collection.as_bytes().len(),
        }
    }
}

/// A suffix, by both of its names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Suffix {
    /// Its place in sorted order.
    pub row: usize,
    /// Its place in the text.
    pub offset: usize,
}

/// The rows whose symbol is no byte.
#[derive(Clone, Debug, Default)]
pub struct Breaks {
    /// All of them, ascending.
    pub rows: Vec<usize>,
    /// The one among them whose suffix is the whole text.
    pub primary_row: usize,
}

impl Breaks {
    /// How often each byte stands in the other rows of `column`.
    pub fn count_bytes(&self, column: &[u8]) -> [usize; 256] {
        // A BWT has long runs, on which one table would wait for its own increments.
        let mut tables = [[0usize; 256]; 4];
        let (quads, rest) = column.as_chunks::<4>();
        for quad in quads {
            for (table, &byte) in tables.iter_mut().zip(quad) {
                table[usize::from(byte)] += 1;
            }
        }
        rest.iter()
            .for_each(|&byte| tables[0][usize::from(byte)] += 1);
        let mut counts: [usize; 256] =
            std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum());
        self.rows
            .iter()
            .for_each(|&row| counts[usize::from(column[row])] -= 1);
        counts
    }
}

/// The last column of the sorted rotations.
#[derive(Debug)]
pub struct Column {
    /// A byte for each row. Those of the breaks mean nothing.
    pub bytes: Buffer<u8>,
    /// The rows that hold no byte.
    pub breaks: Breaks,
}

impl Column {
    /// Sorts `source`, and shows `visit` every suffix in row order on the way.
    ///
    /// The column overwrites the suffix array, so the peak is the text and that array.
    pub fn build(source: Source<'_>, width: Width, visit: impl FnMut(Suffix)) -> Result<Self> {
        let CollectionParts {
            mut bytes,
            separators,
        } = match source {
            Source::Text(text) => return transform(text, Codes::Bytes, width, visit),
            Source::Collection(collection) => collection.into_parts(),
        };
        if separators.is_empty() {
            return transform(&bytes, Codes::Bytes, width, visit);
        }
        match unused_byte(&bytes, &separators) {
            Some(gap) => {
                bytes
                    .iter_mut()
                    .for_each(|byte| *byte += u8::from(*byte < gap));
                separators.iter().for_each(|&offset| bytes[offset] = 0);
                transform(&bytes, Codes::Shifted { gap: gap.into() }, width, visit)
            }
            None => {
                let mut codes = Buffer::<u16>::zeroed(bytes.len())?;
                for (code, byte) in codes.iter_mut().zip(bytes) {
                    *code = u16::from(byte) + 1;
                }
                separators.iter().for_each(|&offset| codes[offset] = 0);
                transform(&codes, Codes::Shifted { gap: 256 }, width, visit)
            }
        }
    }
}

/// What the symbols given to the sorter stand for.
#[derive(Clone, Copy)]
enum Codes {
    /// Themselves.
    Bytes,
    /// 0 is the separator. To make room, the bytes below `gap`, which no document holds, are one up.
    Shifted { gap: u16 },
}

impl Codes {
    #[inline(always)]
    fn byte(self, code: u16) -> Option<u8> {
        match self {
            Self::Bytes => Some(code as u8),
            Self::Shifted { gap } => (code != 0).then(|| (code - u16::from(code <= gap)) as u8),
        }
    }
}

fn unused_byte(bytes: &[u8], separators: &[usize]) -> Option<u8> {
    let mut used = [false; 256];
    let mut start = 0;
    for &end in separators.iter().chain([&bytes.len()]) {
        bytes[start..end]
            .iter()
            .for_each(|&byte| used[usize::from(byte)] = true);
        start = end + 1;
    }
    (0..=u8::MAX).find(|&byte| !used[usize::from(byte)])
}

fn transform<S>(text: &[S], codes: Codes, width: Width, visit: impl FnMut(Suffix)) -> Result<Column>
where
    S: SmallAlphabet + Into<u16>,
    i32: IsValidOutputFor<S>,
    i64: IsValidOutputFor<S>,
{
    Ok(if width.is_narrow(text.len()) {
        gather(text, codes, sort::<S, i32>(text, Zeros::Symbols)?, visit)
    } else {
        gather(text, codes, sort::<S, i64>(text, Zeros::Symbols)?, visit)
    })
}

/// Replaces each offset by the symbol before it, packed at the front of the same memory.
fn gather<S: Pod + Into<u16>, P: Position>(
    text: &[S],
    codes: Codes,
    mut offsets: Buffer<P>,
    mut visit: impl FnMut(Suffix),
) -> Column {
    let rows = offsets.len();
    let mut breaks = Breaks::default();
    let memory: &mut [P] = &mut offsets;
    for start in (0..rows).step_by(CHUNK) {
        let end = rows.min(start + CHUNK);
        let mut chunk = [0; CHUNK];
        for (row, byte) in (start..end).zip(&mut chunk) {
            if let Some(ahead) = memory.get(row + CHUNK) {
                prefetch(text, ahead.index().wrapping_sub(1));
            }
            let offset = memory[row].index();
            visit(Suffix { row, offset });
            let before = text.get(offset.wrapping_sub(1));
            match before.and_then(|&code| codes.byte(code.into())) {
                Some(before) => *byte = before,
                None => {
                    breaks.rows.push(row);
                    if offset == 0 {
                        breaks.primary_row = row;
                    }
                }
            }
        }
        bytemuck::cast_slice_mut(memory)[start..end].copy_from_slice(&chunk[..end - start]);
    }
    let mut bytes = offsets.into_bytes();
    bytes.truncate(rows);
    Column { bytes, breaks }
}
