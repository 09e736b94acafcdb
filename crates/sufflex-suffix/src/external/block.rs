//! Sorting the suffixes that start in a block, in linear time whatever the text.
//!
//! They run on into the tail. Comparing them there would be quadratic, so each is first compared with the whole tail,
//! by string matching and gt, and its symbol takes the outcome along. One more symbol then stands for the tail, and the
//! block sorts like any text.

use std::io::Read;
use std::ops::Range;

use sufflex_core::Result;

use super::Entry;
use super::files::{Batched, Bits, Scratch, Text};
use super::plan::{Areas, Arena, Plan};
use crate::position::Position;
use crate::symbol::common_prefix;

/// A block whose bytes are in the arena, and its rows in the arena's second area.
pub(super) struct Block {
    pub(super) range: Range<u64>,
    /// How many of its suffixes are smaller than its first.
    pub(super) first_rank: usize,
    byte_before: u8,
}

pub(super) fn sort(
    plan: &Plan,
    arena: &mut Arena,
    text: &mut Text,
    gt: &mut Scratch,
    range: Range<u64>,
) -> Result<Block> {
    let Areas {
        first,
        second,
        bytes,
    } = arena.areas_mut();
    let len = (range.end - range.start) as usize;
    let block = &mut bytes[..len];
    text.read_at(range.start, block)?;

    let tail_len = text.len() - range.end;
    let codes = &mut first[..=len];
    if tail_len == 0 {
        for (code, &byte) in codes.iter_mut().zip(&*block) {
            *code = i32::from(byte) + 1;
        }
        codes[len] = 0;
    } else {
        // The block before was a full one, and gt ends with its bits. One more lies just before those.
        let reach = tail_len.min(plan.block_len as u64 + 8) as usize;
        let mut bits = Bits::zeroed(reach);
        gt.at((tail_len - reach as u64) / 8)?
            .read_exact(&mut bits.0)?;
        let mut head = vec![0; len];
        text.read_at(range.end, &mut head)?;
        let is_tail_greater = |skipped: usize| skipped == reach || !bits.get(reach - 1 - skipped);
        encode(block, &head, is_tail_greater, second, codes);
    }
    plan.sorter.sort_numbers(codes, &mut second[..len + 2])?;

    let offsets = second[1..len + 2]
        .iter()
        .filter(|offset| offset.index() < len);
    Ok(Block {
        first_rank: offsets.take_while(|&&offset| offset != 0).count(),
        byte_before: text.byte(range.start.max(1) - 1)?,
        range,
    })
}

/// `head` is the tail's first bytes, as many as the block has. `is_tail_greater` compares the tail with itself less some.
fn encode(
    block: &[u8],
    head: &[u8],
    is_tail_greater: impl Fn(usize) -> bool,
    spare: &mut [i32],
    codes: &mut [i32],
) {
    let mut matcher = Matcher::default();
    for offset in 1..head.len() {
        spare[offset] = matcher.shared(head, offset, head, spare) as i32;
    }
    let mut matcher = Matcher::default();
    for (offset, &byte) in block.iter().enumerate() {
        let shared = matcher.shared(block, offset, head, spare);
        let is_greater = match block.get(offset + shared) {
            Some(&next) => next > head[shared],
            None => is_tail_greater(shared),
        };
        codes[offset] = 3 * i32::from(byte) + 2 * i32::from(is_greater);
    }
    codes[block.len()] = 3 * i32::from(head[0]) + 1;
}

/// Gusfield's Z algorithm. It keeps the match that reaches furthest.
#[derive(Default)]
struct Matcher(Range<usize>);

impl Matcher {
    /// What `text` from `offset` on shares with `pattern`. Offsets ascend, and `known` has the same for the pattern
    /// against itself.
    #[inline]
    fn shared(&mut self, text: &[u8], offset: usize, pattern: &[u8], known: &[i32]) -> usize {
        let covered = self.0.end.saturating_sub(offset);
        if covered > 0 && known[offset - self.0.start].index() < covered {
            return known[offset - self.0.start].index();
        }
        let shared = covered + common_prefix(&text[offset + covered..], &pattern[covered..]);
        self.0 = offset..offset + shared;
        shared
    }
}

impl Block {
    pub(super) fn len(&self) -> usize {
        (self.range.end - self.range.start) as usize
    }

    /// Its offsets in sorted order, with its length for the tail.
    pub(super) fn rows<'a>(&self, second: &'a [i32]) -> &'a [i32] {
        &second[1..self.len() + 2]
    }

    /// Writes its entries in sorted order, which frees the arena for the scan.
    pub(super) fn write_entries(
        &self,
        plan: &Plan,
        arena: &Arena,
        entry: Entry,
        file: &mut Scratch,
    ) -> Result<()> {
        let Areas { second, bytes, .. } = arena.areas();
        let mut out = Batched::new(file, plan.buffer_len);
        let offsets = self.rows(second).iter().map(|offset| offset.index());
        for offset in offsets.filter(|&offset| offset < self.len()) {
            match entry {
                Entry::Offset { bytes } => {
                    out.push(&(self.range.start + offset as u64).to_le_bytes()[..bytes])?
                }
                Entry::ByteBefore => out.push(&[*bytes
                    .get(offset.wrapping_sub(1))
                    .unwrap_or(&self.byte_before)])?,
            }
        }
        Ok(out.flush()?)
    }
}
