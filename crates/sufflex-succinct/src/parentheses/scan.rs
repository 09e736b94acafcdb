//! The excess within one line. Offsets lie between its bits.

use std::ops::Range;

/// How the excess moves over a byte.
#[derive(Clone, Copy)]
struct Profile {
    change: i8,
    /// The least after any number of its bits, from none to all.
    lowest: i8,
    /// For each drop from 1, after how many bits the excess has fallen so far.
    falls: [u8; 8],
}

static PROFILES: [Profile; 256] = {
    let mut profiles = [Profile {
        change: 0,
        lowest: 0,
        falls: [0; 8],
    }; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        let profile = &mut profiles[byte];
        profile.change += 2 * (byte >> bit & 1) as i8 - 1;
        if profile.change < profile.lowest {
            profile.falls[-profile.lowest as usize] = bit as u8 + 1;
            profile.lowest = profile.change;
        }
        index += 1;
    }
    profiles
};

/// After how many bits the excess is `drop` lower. The first `skip` bits do not count.
#[inline(always)]
fn fall(bytes: impl Iterator<Item = u8>, mut skip: usize, mut drop: isize) -> Option<usize> {
    let mut passed = 0;
    // An excess that a line cannot lose, as from a damaged counter, is kept from overflowing.
    (1..1 << 16).contains(&drop).then_some(())?;
    for byte in bytes {
        // Openings fill the place of the skipped bits. They come last, and are taken off again.
        let profile = &PROFILES[usize::from(!(!byte >> skip))];
        if drop + isize::from(profile.lowest) <= 0 {
            return Some(passed + usize::from(profile.falls[(drop - 1) as usize % 8]));
        }
        drop += isize::from(profile.change) - skip as isize;
        passed += 8 - std::mem::take(&mut skip);
    }
    None
}

/// The first offset after `offset` where the excess is `drop` lower.
#[inline]
pub(super) fn forward(line: &[u8], offset: usize, drop: isize) -> Option<usize> {
    Some(offset + fall(line[offset / 8..].iter().copied(), offset % 8, drop)?)
}

/// The last offset before `offset` where the excess is `drop` lower.
#[inline]
pub(super) fn backward(line: &[u8], offset: usize, drop: isize) -> Option<usize> {
    // Read backwards, an opening lowers the excess.
    let mirrored = line[..offset.div_ceil(8)]
        .iter()
        .rev()
        .map(|byte| !byte.reverse_bits());
    Some(offset - fall(mirrored, offset.wrapping_neg() % 8, drop)?)
}

/// The least excess from the start of `bits` to their end, less that at the start.
pub(super) fn lowest(line: &[u8], bits: Range<usize>) -> isize {
    let (mut offset, mut excess, mut lowest) = (bits.start, 0, 0);
    while offset < bits.end {
        let count = (8 - offset % 8).min(bits.end - offset);
        let filled = (0xff << count | usize::from(line[offset / 8] >> (offset % 8))) % 256;
        lowest = lowest.min(excess + isize::from(PROFILES[filled].lowest));
        excess += isize::from(PROFILES[filled].change) - (8 - count) as isize;
        offset += count;
    }
    lowest
}
