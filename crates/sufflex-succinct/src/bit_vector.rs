//! A plain bit vector under a two-level rank directory (Jacobson's).

use sufflex_core::Result;
use sufflex_core::cpu::prefetch;
use sufflex_store::{Array, Parts, Reader, Stored};

use crate::words::low_ones;

/// One cache line.
const BLOCK_BITS: usize = 512;
const SUPERBLOCK_BITS: usize = 1 << 16;

/// Bits that can count the ones before any position.
///
/// ```
/// let bits: sufflex_succinct::BitVector = [true, false, true].into_iter().collect();
/// assert_eq!(bits.get(2), Some(true));
/// assert_eq!(bits.rank(2), 1);
/// ```
#[derive(Clone, Debug)]
pub struct BitVector {
    len: usize,
    words: Array<u64>,
    /// The ones before each superblock.
    superblocks: Array<u64>,
    /// The ones before each block, within its superblock.
    blocks: Array<u16>,
}

impl BitVector {
    /// `words` has room for position `len` too, and no ones from there on.
    pub(crate) fn from_words(words: &[u64], len: usize) -> Self {
        let mut superblocks = Vec::new();
        let mut blocks = Vec::new();
        let mut ones = 0;
        for superblock in words.chunks(SUPERBLOCK_BITS / 64) {
            let base = ones;
            superblocks.push(base);
            for block in superblock.chunks(BLOCK_BITS / 64) {
                blocks.push((ones - base) as u16);
                ones += block
                    .iter()
                    .map(|word| u64::from(word.count_ones()))
                    .sum::<u64>();
            }
        }
        Self {
            len,
            words: Array::copied(words),
            superblocks: Array::copied(&superblocks),
            blocks: Array::copied(&blocks),
        }
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bit at `position`.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<bool> {
        (position < self.len).then(|| self.words[position / 64] >> (position % 64) & 1 == 1)
    }

    /// The number of ones before `position`.
    #[inline(always)]
    pub fn rank(&self, position: usize) -> usize {
        let position = position.min(self.len);
        let block = position / BLOCK_BITS;
        let mut ones = (self.words[position / 64] & low_ones(position % 64)).count_ones();
        for word in &self.words[block * (BLOCK_BITS / 64)..position / 64] {
            ones += word.count_ones();
        }
        let inside = usize::from(self.blocks[block]) + ones as usize;
        (self.superblocks[position / SUPERBLOCK_BITS] as usize)
            .wrapping_add(inside)
            .min(position)
    }

    /// Starts to fetch what a query at `position` reads into the cache.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        prefetch(&self.words, position / 64);
        prefetch(&self.blocks, position / BLOCK_BITS);
    }
}

impl FromIterator<bool> for BitVector {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut words = vec![0];
        let mut len = 0;
        for bit in bits {
            words[len / 64] |= u64::from(bit) << (len % 64);
            len += 1;
            words.resize(len / 64 + 1, 0);
        }
        Self::from_words(&words, len)
    }
}

impl Stored for BitVector {
    const KIND: &'static str = "bit-vector";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&self.len);
        parts.array("words", &self.words);
        parts.array("superblocks", &self.superblocks);
        parts.array("blocks", &self.blocks);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let len: usize = reader.header()?;
        Ok(Self {
            len,
            words: reader.array_of_len("words", len / 64 + 1)?,
            superblocks: reader.array_of_len("superblocks", len / SUPERBLOCK_BITS + 1)?,
            blocks: reader.array_of_len("blocks", len / BLOCK_BITS + 1)?,
        })
    }
}
