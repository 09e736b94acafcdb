//! Where each block lies, and how often each symbol occurs before each superblock.
//!
//! ```text
//! block entry:      | 12 bits: bytes of the left half | 20 bits: the block's offset, wrapped |
//! superblock entry: | 24 bits: count within the region | 8 bits: which eighths hold the symbol |
//! ```
//!
//! A block counts only the symbols that it holds. The rank of another symbol is its rank at the start of
//! the next block that does hold it, and the presence bits keep that search short.

use sufflex_core::Result;
use sufflex_core::cpu::prefetch;
use sufflex_store::{Array, Parts, Reader};

use super::Shape;
use super::encode::Tally;

const OFFSET_BITS: u32 = 20;
const OFFSET_MASK: usize = (1 << OFFSET_BITS) - 1;
const PRESENCE_BITS: u32 = 8;

#[derive(Clone, Debug)]
pub(super) struct Directory {
    /// One for each block, and one for the end of the last.
    entries: Array<u32>,
    /// The full offset of each superblock's first block.
    offsets: Array<u64>,
    /// By superblock and then symbol, with a last row for the end.
    superblocks: Array<u32>,
    /// By region and then symbol, up to the region of that last row.
    regions: Array<u64>,
}

/// Where a block lies in the data.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub(super) start: usize,
    pub(super) header: usize,
    pub(super) end: usize,
}

/// Where to rank a symbol that a block lacks.
pub(super) enum Detour {
    /// At this position, the start of a later block, which may lack it too.
    Block(usize),
    /// Nowhere: the rest of the superblock lacks it, and this is the rank.
    Rank(usize),
}

impl Shape {
    fn superblocks(self) -> usize {
        (self.len >> self.geometry.superblock_shift()) + 1
    }

    fn regions(self) -> usize {
        (self.superblocks() >> (self.geometry.region_shift() - self.geometry.superblock_shift()))
            + 1
    }
}

impl Directory {
    pub(super) fn write(&self, parts: &mut Parts) {
        parts.array("directory", &self.entries);
        parts.array("offsets", &self.offsets);
        parts.array("superblocks", &self.superblocks);
        parts.array("regions", &self.regions);
    }

    pub(super) fn read(reader: &mut Reader<'_>, shape: Shape) -> Result<Self> {
        let table_len = |rows: usize| rows.saturating_mul(shape.alphabet_len);
        Ok(Self {
            entries: reader.array_of_len("directory", shape.blocks() + 1)?,
            offsets: reader.array_of_len("offsets", shape.superblocks())?,
            superblocks: reader.array_of_len("superblocks", table_len(shape.superblocks() + 1))?,
            regions: reader.array_of_len("regions", table_len(shape.regions()))?,
        })
    }

    #[inline(always)]
    pub(super) fn view(&self, shape: Shape) -> DirectoryView<'_> {
        DirectoryView {
            shape,
            entries: &self.entries,
            offsets: &self.offsets,
            superblocks: &self.superblocks,
            regions: &self.regions,
        }
    }
}

/// The arrays as plain slices. Positions passed to it are at most the sequence's length.
#[derive(Clone, Copy)]
pub(super) struct DirectoryView<'a> {
    shape: Shape,
    entries: &'a [u32],
    offsets: &'a [u64],
    superblocks: &'a [u32],
    regions: &'a [u64],
}

impl DirectoryView<'_> {
    #[inline(always)]
    pub(super) fn prefetch_extent(&self, position: usize) {
        prefetch(self.entries, position >> self.shape.geometry.block_shift());
    }

    /// Whatever is stored, the offsets leave room to add those within a block.
    #[inline(always)]
    pub(super) fn extent(&self, position: usize) -> Extent {
        let block = position >> self.shape.geometry.block_shift();
        let base = self.offsets[position >> self.shape.geometry.superblock_shift()] as usize
            & (usize::MAX >> 1);
        let entry = self.entries[block] as usize;
        let next = self.entries[block + 1] as usize;
        let start = base + (entry.wrapping_sub(base) & OFFSET_MASK);
        Extent {
            start,
            header: start + (entry >> OFFSET_BITS),
            end: start + (next.wrapping_sub(entry) & OFFSET_MASK),
        }
    }

    #[inline(always)]
    fn superblock_index(&self, position: usize, symbol: u8) -> usize {
        (position >> self.shape.geometry.superblock_shift()) * self.shape.alphabet_len
            + usize::from(symbol)
    }

    #[inline(always)]
    fn superblock_entry(&self, position: usize, symbol: u8) -> u32 {
        self.superblocks
            .get(self.superblock_index(position, symbol))
            .copied()
            .unwrap_or(0)
    }

    #[inline(always)]
    pub(super) fn prefetch_base(&self, position: usize, symbol: u8) {
        prefetch(self.superblocks, self.superblock_index(position, symbol));
    }

    /// How often `symbol` occurs before the superblock of `position`.
    #[inline(always)]
    pub(super) fn base(&self, position: usize, symbol: u8) -> usize {
        let region = position >> self.shape.geometry.region_shift();
        let before = self
            .regions
            .get(region * self.shape.alphabet_len + usize::from(symbol));
        let inside = self.superblock_entry(position, symbol) >> PRESENCE_BITS;
        (before.copied().unwrap_or(0) as usize).wrapping_add(inside as usize)
    }

    /// How to go on when the block of `position` lacks `symbol`.
    #[inline(always)]
    pub(super) fn detour(&self, position: usize, symbol: u8) -> Detour {
        let geometry = self.shape.geometry;
        let superblock = position >> geometry.superblock_shift() << geometry.superblock_shift();
        let next_block = ((position >> geometry.block_shift()) + 1) << geometry.block_shift();
        let group = (next_block - superblock) >> geometry.group_shift();
        let present =
            (self.superblock_entry(position, symbol) & ((1 << PRESENCE_BITS) - 1)) >> group;
        let next_group =
            superblock + ((group + present.trailing_zeros() as usize) << geometry.group_shift());
        let candidate = next_block.max(next_group);
        if present != 0 && candidate <= self.shape.len {
            Detour::Block(candidate)
        } else {
            Detour::Rank(self.base(superblock + (1 << geometry.superblock_shift()), symbol))
        }
    }
}

pub(super) struct DirectoryBuilder {
    shape: Shape,
    entries: Vec<u32>,
    offsets: Vec<u64>,
    superblocks: Vec<u32>,
    regions: Vec<u64>,
    before_superblock: [u64; 256],
    in_superblock: [u32; 256],
    /// The first row of the block being written.
    position: usize,
}

impl DirectoryBuilder {
    pub(super) fn new(shape: Shape) -> Self {
        Self {
            shape,
            entries: Vec::with_capacity(shape.blocks() + 1),
            offsets: Vec::new(),
            superblocks: Vec::new(),
            regions: Vec::new(),
            before_superblock: [0; 256],
            in_superblock: [0; 256],
            position: 0,
        }
    }

    pub(super) fn start_block(&mut self, offset: usize) {
        if self
            .position
            .is_multiple_of(1 << self.shape.geometry.superblock_shift())
        {
            self.offsets.push(offset as u64);
            self.start_superblock();
        }
        self.entries.push((offset & OFFSET_MASK) as u32);
    }

    fn start_superblock(&mut self) {
        for (before, inside) in self
            .before_superblock
            .iter_mut()
            .zip(&mut self.in_superblock)
        {
            *before += u64::from(std::mem::take(inside));
        }
        let counts = &self.before_superblock[..self.shape.alphabet_len];
        if self
            .position
            .is_multiple_of(self.shape.geometry.region_rows())
        {
            self.regions.extend_from_slice(counts);
        }
        let region = &self.regions[self.regions.len() - counts.len()..];
        let entries = counts
            .iter()
            .zip(region)
            .map(|(count, base)| ((count - base) as u32) << PRESENCE_BITS);
        self.superblocks.extend(entries);
    }

    /// By symbol, before the block being written.
    pub(super) fn counts_in_superblock(&self) -> &[u32; 256] {
        &self.in_superblock
    }

    pub(super) fn end_block(&mut self, left_len: usize, census: &[Tally]) {
        let geometry = self.shape.geometry;
        self.entries[self.position >> geometry.block_shift()] |= (left_len as u32) << OFFSET_BITS;
        let row = self.superblocks.len() - self.shape.alphabet_len;
        let presence = 1 << ((self.position >> geometry.group_shift()) as u32 % PRESENCE_BITS);
        for tally in census {
            self.superblocks[row + usize::from(tally.symbol)] |= presence;
            self.in_superblock[usize::from(tally.symbol)] += tally.rows();
        }
        self.position += 1 << geometry.block_shift();
    }

    pub(super) fn build(mut self, end_offset: usize) -> Directory {
        self.entries.push((end_offset & OFFSET_MASK) as u32);
        self.position = self.shape.superblocks() << self.shape.geometry.superblock_shift();
        self.start_superblock();
        Directory {
            entries: Array::copied(&self.entries),
            offsets: Array::copied(&self.offsets),
            superblocks: Array::copied(&self.superblocks),
            regions: Array::copied(&self.regions),
        }
    }
}
