//! Writing a piece.

use std::cmp::Reverse;

use super::price::Census;
use super::{Tiers, header, levels};

/// Appends a piece in its cheapest code. `before` counts each symbol from the start of the superblock to
/// that of the piece.
pub(super) fn piece(symbols: &[u8], census: &Census<'_>, before: &[u32; 256], out: &mut Vec<u8>) {
    let code = census
        .choose()
        .expect("the partitioner takes no piece that has no code")
        .code;
    let mut entries: Vec<u8> = census.symbols().collect();
    entries.sort_unstable_by_key(|&symbol| (Reverse(census.items(symbol, code.levels)), symbol));
    header::write(code, &entries, before, out);

    let mut items = symbols.to_vec();
    if code.levels > 0 {
        let changes = symbols.windows(2).map(|pair| pair[0] != pair[1]);
        let starts: Vec<bool> = [true].into_iter().chain(changes).collect();
        levels::write(&starts, code.levels, out);
        items.dedup();
    }
    let mut entry_of = [0; 256];
    for (entry, &symbol) in entries.iter().enumerate() {
        entry_of[usize::from(symbol)] = entry as u8;
    }
    items
        .iter_mut()
        .for_each(|item| *item = entry_of[usize::from(*item)]);
    Tiers::write(&mut items, code.widths, out);
}

/// Appends bits, the lowest first, and fills up the last byte with zeros.
pub(super) fn push_bits(bits: impl Iterator<Item = bool>, out: &mut Vec<u8>) {
    let start = out.len();
    bits.enumerate().for_each(|(index, bit)| {
        if index % 8 == 0 {
            out.push(0);
        }
        out[start + index / 8] |= u8::from(bit) << (index % 8);
    });
}
