//! Decoding whole blocks in order, for the bulk inverse.

use sufflex_core::cpu::{Cpu, Kernel};

use super::Blocks;
use super::geometry::MAX_HALF;
use super::header::{Code, Header, Side};
use super::runs::Runs;
use super::simd::{PLANE_BYTES, byte_at, bytes_at};
use super::tiers::{MAX_TIERS, Tiers};
use crate::sequence::planes;

/// A byte for each item of a half, in groups of eight.
type Items = [[u8; 8]; MAX_HALF / 8];

pub(super) struct DecodeAll<'a> {
    pub(super) blocks: &'a Blocks,
    /// What to write for each symbol.
    pub(super) bytes: &'a [u8; 256],
    pub(super) decoded: &'a mut Vec<u8>,
}

impl Kernel for DecodeAll<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self, _cpu: C) {
        let Blocks {
            shape,
            data,
            directory,
        } = self.blocks;
        let directory = directory.view(*shape);
        let half_len = shape.geometry.half_len();
        let mut byte_of = [0; 256];
        let mut tiers = [[[0; 8]; MAX_HALF / 8]; MAX_TIERS];
        let mut rows = [[0; 8]; MAX_HALF / 8];
        for block in 0..shape.blocks() {
            let extent = directory.extent(block << shape.geometry.block_shift());
            let header = Header::at(data, extent.header);
            for (entry, byte) in byte_of[..header.entries()].iter_mut().enumerate() {
                *byte = self.bytes[usize::from(header.symbol(entry))];
            }
            let widths = header.widths();
            for side in [Side::Left, Side::Right] {
                let offset = if side == Side::Left {
                    extent.start
                } else {
                    header.end()
                };
                let half = match header.code(side) {
                    Code::Plain if !widths.is_empty() => {
                        decode_tiers(
                            Tiers {
                                data,
                                offset,
                                widths,
                            },
                            &byte_of,
                            &mut tiers,
                        );
                        &tiers[0]
                    }
                    Code::Runs => {
                        let runs = Runs::at(data, offset);
                        decode_tiers(runs.tiers(widths), &byte_of, &mut tiers);
                        repeat_heads(&runs, &tiers[0], &mut rows[..half_len / 8]);
                        &rows
                    }
                    code => {
                        let entry = if code == Code::Constant {
                            byte_at(data, offset)
                        } else {
                            0
                        };
                        rows[..half_len / 8].fill([byte_of[entry]; 8]);
                        &rows
                    }
                };
                let half = &half.as_flattened()[..half_len];
                match side {
                    Side::Left => self.decoded.extend(half.iter().rev()),
                    Side::Right => self.decoded.extend_from_slice(half),
                }
            }
        }
    }
}

/// Leaves the byte of each item in `items[0]`.
#[inline(always)]
fn decode_tiers(first: Tiers<'_>, byte_of: &[u8; 256], items: &mut [Items; MAX_TIERS]) {
    let tiers = [first, first.rest(), first.rest().rest()];
    let first_entries = [
        0,
        tiers[0].widths.top_digit(),
        tiers[0].widths.top_digit() + tiers[1].widths.top_digit(),
    ];
    for depth in (0..MAX_TIERS).rev() {
        let tier = tiers[depth];
        if tier.widths.is_empty() {
            continue;
        }
        let (upper, lower) = items.split_at_mut(depth + 1);
        let digits = &mut upper[depth][..tier.stride().min(PLANE_BYTES)];
        digits.fill([0; 8]);
        for plane in 0..tier.widths.first() {
            for (eight, &bits) in digits
                .iter_mut()
                .zip(bytes_at::<PLANE_BYTES>(tier.data, tier.plane(plane)))
            {
                *eight = (u64::from_le_bytes(*eight) | planes::spread(bits) << plane).to_le_bytes();
            }
        }
        let first_entry = first_entries[depth] as u8;
        let digits = digits.as_flattened_mut();
        match lower.first().filter(|_| !tier.widths.rest().is_empty()) {
            None => {
                for digit in digits {
                    *digit = byte_of[usize::from(first_entry.wrapping_add(*digit))];
                }
            }
            Some(escaped) => {
                let escaped = escaped.as_flattened();
                let escape = tier.widths.top_digit() as u8;
                let mut taken = 0;
                for digit in digits {
                    let is_escape = *digit == escape;
                    let own = byte_of[usize::from(first_entry.wrapping_add(*digit))];
                    *digit =
                        std::hint::select_unpredictable(is_escape, escaped[taken % MAX_HALF], own);
                    taken += usize::from(is_escape);
                }
            }
        }
    }
}

#[inline(always)]
fn repeat_heads(runs: &Runs<'_>, heads: &Items, rows: &mut [[u8; 8]]) {
    let heads = heads.as_flattened();
    let starts = runs.starts();
    let mut busy = 0;
    let mut run = usize::MAX;
    for (group, eight) in rows.iter_mut().enumerate() {
        if runs.is_busy(group) {
            for (row, byte) in eight.iter_mut().enumerate() {
                run = run.wrapping_add(usize::from(starts[busy % PLANE_BYTES] >> row & 1));
                *byte = heads[run % MAX_HALF];
            }
            busy += 1;
        } else {
            *eight = [heads[run % MAX_HALF]; 8];
        }
    }
}
