//! The ranges that deduplication cuts.

use std::ops::Range;

use sufflex_core::Result;

use super::{Repeats, push};

/// The most bytes of a UTF-8 character.
const LONGEST_CHARACTER: usize = 4;

pub(super) fn find(
    repeats: &Repeats<'_>,
    len: usize,
    min_count: usize,
) -> Result<Vec<Range<usize>>> {
    let text = repeats.text;
    let mut starts = vec![0u64; text.len().div_ceil(64)];
    for repeat in repeats.of_length(len, min_count) {
        // A copy that overlaps the first would take part of that with it.
        for offset in repeats
            .offsets(&repeat)
            .filter(|&offset| offset >= repeat.offset + len)
        {
            starts[offset / 64] |= 1 << (offset % 64);
        }
    }
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for start in (0..text.len()).filter(|offset| starts[offset / 64] >> (offset % 64) & 1 == 1) {
        match ranges.last_mut() {
            Some(last) if start <= last.end => last.end = start + len,
            _ => push(&mut ranges, start..start + len)?,
        }
    }
    ranges.retain_mut(|range| {
        *range = character_around(text, range.start).end..character_around(text, range.end).start;
        range.start < range.end
    });
    Ok(ranges)
}

/// The valid character that a cut at `offset` would split, or else the empty range there.
fn character_around(text: &[u8], offset: usize) -> Range<usize> {
    let character_at = |start: usize| {
        let bytes = &text[start..text.len().min(start + LONGEST_CHARACTER)];
        Some(
            start
                ..start
                    + bytes
                        .utf8_chunks()
                        .next()?
                        .valid()
                        .chars()
                        .next()?
                        .len_utf8(),
        )
    };
    let mut earlier =
        (offset.saturating_sub(LONGEST_CHARACTER - 1)..offset).filter_map(character_at);
    earlier
        .find(|character| character.end > offset)
        .unwrap_or(offset..offset)
}
