//! From offsets to text.
//!
//! Stepping back from a sampled suffix spells the text before it. So a range falls into stretches
//! between samples, all of which are walked together. For a large share of the text it is cheaper to
//! decode the whole BWT and invert it.

use std::ops::Range;

use sufflex_core::{ErrorKind, Result};
use sufflex_suffix::internal::{Suffix, invert};

use crate::index::Structures;
use crate::lf::DecodedColumn;

const LANES: usize = 256;
/// Finding a stretch's first row costs several steps, so denser samples than this are passed over.
const SHORTEST_STRETCH: usize = 32;
/// About how long the stretches of the bulk inverse are.
const BULK_STRETCH: usize = 4096;

/// `ranges` lie within the text.
pub(crate) fn extract(index: &Structures, ranges: &[Range<usize>]) -> Result<Vec<Vec<u8>>> {
    let overshoot = index.samples.rate() / 2;
    let steps = ranges
        .iter()
        .filter(|range| !range.is_empty())
        .map(|range| range.len() + overshoot);
    if steps.fold(0, usize::saturating_add)
        <= index.lf.rows() / index.lf.sequence().bulk_advantage()
    {
        return walk(index, ranges);
    }
    let text = match restore(index) {
        Err(error) if matches!(error.kind(), ErrorKind::OutOfMemory(_)) => {
            return walk(index, ranges);
        }
        text => text?,
    };
    Ok(match ranges {
        [only] if only.len() == text.len() => vec![text],
        _ => ranges
            .iter()
            .map(|range| text[range.clone()].to_vec())
            .collect(),
    })
}

fn restore(index: &Structures) -> Result<Vec<u8>> {
    let rate = index.samples.rate();
    // An odd multiple, so that the places where the walks write do not share a cache set.
    let spacing = rate * ((BULK_STRETCH / rate) | 1);
    let offsets: Vec<usize> = (spacing..index.lf.rows() - 1).step_by(spacing).collect();
    let rows = index.samples.rows_at(&offsets)?;
    let anchors: Vec<Suffix> = rows
        .into_iter()
        .zip(offsets)
        .map(|(row, offset)| Suffix { row, offset })
        .collect();
    let DecodedColumn { bytes, breaks } = index.lf.decode()?;
    invert(bytes, &breaks, Some(&anchors), index.width)
}

/// A piece of the output that ends at a suffix whose row is known.
struct Stretch<'a> {
    end: usize,
    text: &'a mut [u8],
}

fn walk(index: &Structures, ranges: &[Range<usize>]) -> Result<Vec<Vec<u8>>> {
    let rate = index.samples.rate();
    let spacing = SHORTEST_STRETCH.next_multiple_of(rate);
    let text_len = index.lf.rows() - 1;
    let mut texts: Vec<Vec<u8>> = (ranges.iter())
        .map(|range| {
            let known = range.end.next_multiple_of(rate).min(text_len);
            vec![
                0;
                if range.is_empty() {
                    0
                } else {
                    known - range.start
                }
            ]
        })
        .collect();

    let mut stretches = Vec::with_capacity(LANES);
    for (text, range) in texts.iter_mut().zip(ranges) {
        let mut rest = &mut text[..];
        let mut end = range.start;
        while !rest.is_empty() {
            let len = (spacing - end % spacing).min(rest.len());
            let text;
            (text, rest) = rest.split_at_mut(len);
            end += len;
            stretches.push(Stretch { end, text });
            if stretches.len() == LANES {
                spell(index, &mut stretches)?;
            }
        }
    }
    spell(index, &mut stretches)?;
    texts
        .iter_mut()
        .zip(ranges)
        .for_each(|(text, range)| text.truncate(range.len()));
    Ok(texts)
}

/// Fills all stretches from their ends, and removes them.
fn spell(index: &Structures, stretches: &mut Vec<Stretch<'_>>) -> Result<()> {
    // With the longest first, the walks that are still under way are always a prefix.
    stretches.sort_by_key(|stretch| std::cmp::Reverse(stretch.text.len()));
    let ends: Vec<usize> = stretches.iter().map(|stretch| stretch.end).collect();
    let mut rows = index.samples.rows_at(&ends)?;
    let mut bytes = [0; LANES];
    let mut steps = 0;
    while !stretches.is_empty() {
        let active = stretches.len();
        index
            .lf
            .step_many(&mut rows[..active], &mut bytes[..active]);
        steps += 1;
        for (Stretch { text, .. }, &byte) in stretches.iter_mut().zip(&bytes) {
            text[text.len() - steps] = byte;
        }
        while stretches
            .pop_if(|stretch| stretch.text.len() == steps)
            .is_some()
        {}
    }
    Ok(())
}
