//! Matches that cross the cuts of a document which is larger than a shard.
//!
//! No index sees them, so the text around each cut is scanned. A match belongs to the last cut that
//! it crosses, which makes it count once however many it crosses. Cuts that lie closer together
//! than the longest pattern share one seam, which keeps the work linear.
//!
//! ```text
//!   earlier pieces      | piece | piece | the last piece
//!   ........[<- reach ->|       |       |<- reach ->]........
//! ```

use crate::Hit;
use crate::shard::Shard;

/// A match that starts before the shard in which it ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    /// Its pattern's place in the batch.
    pub(crate) pattern: usize,
    pub(crate) shard: usize,
    pub(crate) hit: Hit,
}

/// Visits the crossing matches. Those of one pattern come in order.
pub(crate) fn for_each_crossing(
    shards: &[Shard],
    patterns: &[&[u8]],
    mut visit: impl FnMut(Crossing),
) {
    let longest = patterns.iter().map(|pattern| pattern.len()).max();
    for seam in seams(shards, longest.unwrap_or(0)) {
        let grams = Grams::of(&seam.text);
        for (number, pattern) in patterns.iter().enumerate() {
            let pattern = shards[seam.first_shard].spell(pattern);
            if grams.may_hold(&pattern) {
                seam.scan(number, &pattern, &mut visit);
            }
        }
    }
}

/// The crossing matches of one pattern, in order, found one seam at a time.
pub(crate) fn crossings(
    shards: &[Shard],
    pattern: impl AsRef<[u8]>,
) -> impl Iterator<Item = Crossing> {
    seams(shards, pattern.as_ref().len()).flat_map(move |seam| {
        let mut found = Vec::new();
        seam.scan(
            0,
            &shards[seam.first_shard].spell(pattern.as_ref()),
            &mut |crossing| found.push(crossing),
        );
        found
    })
}

/// The seams that hold every crossing match of up to `longest` bytes.
fn seams(shards: &[Shard], longest: usize) -> impl Iterator<Item = Seam> {
    let reach = longest.checked_sub(1).filter(|&reach| reach > 0);
    let mut next = 0;
    std::iter::from_fn(move || {
        let reach = reach?;
        let first = next + shards[next..].iter().position(Shard::resumes)?;
        let seam = Seam::from(shards, first, reach);
        next = first + seam.cuts.len();
        Some(seam)
    })
}

/// The text of one document around one or more neighbouring cuts.
struct Seam {
    text: Vec<u8>,
    /// Ascending offsets in `text`.
    cuts: Vec<usize>,
    /// The shard that starts at the first cut. Each further cut starts the next one.
    first_shard: usize,
    /// Where `text` starts.
    start: Hit,
}

impl Seam {
    fn from(shards: &[Shard], first_shard: usize, reach: usize) -> Self {
        let mut text = text_before(&shards[..first_shard], reach);
        let first = &shards[first_shard];
        let offset = first.offset_of(0).saturating_sub(text.len() as u64);
        let mut cuts = Vec::new();
        for shard in &shards[first_shard..] {
            cuts.push(text.len());
            text.extend(shard.head(reach));
            let goes_on = shard.is_unfinished() && shard.last_row() == 0;
            if !goes_on || text.len() - cuts[0] >= reach {
                break;
            }
        }
        Self {
            text,
            cuts,
            first_shard,
            start: Hit::new(first.first_member, offset),
        }
    }

    /// Knuth, Morris and Pratt's search, over only the bytes that a crossing match can touch.
    fn scan(&self, number: usize, pattern: &[u8], visit: &mut impl FnMut(Crossing)) {
        if !(2..=self.text.len()).contains(&pattern.len()) {
            return;
        }
        let (matcher, reach) = (Matcher::new(pattern), pattern.len() - 1);
        let (mut end, mut matched) = (0, 0);
        for (place, &cut) in self.cuts.iter().enumerate() {
            if end + reach < cut {
                (end, matched) = (cut - reach, 0);
            }
            let piece_end = self.cuts.get(place + 1).copied();
            while end < piece_end.unwrap_or(self.text.len()).min(cut + reach) {
                matched = matcher.step(matched, self.text[end]);
                end += 1;
                if matched == pattern.len() && end > cut {
                    let offset = self.start.offset().saturating_add((end - matched) as u64);
                    visit(Crossing {
                        pattern: number,
                        shard: self.first_shard + place,
                        hit: Hit::new(self.start.member(), offset),
                    });
                }
            }
        }
    }
}

/// Up to `len` bytes from the end of the document that the last of `shards` leaves unfinished.
fn text_before(shards: &[Shard], mut len: usize) -> Vec<u8> {
    let mut tails = Vec::new();
    for shard in shards.iter().rev() {
        let tail = shard.tail(len);
        len = len.saturating_sub(tail.len());
        tails.push(tail);
        if len == 0 || !(shard.resumes() && shard.last_row() == 0) {
            break;
        }
    }
    tails.reverse();
    tails.concat()
}

struct Matcher<'a> {
    pattern: &'a [u8],
    /// For each length, the longest shorter prefix that is also a suffix of that prefix.
    borders: Vec<usize>,
}

impl<'a> Matcher<'a> {
    fn new(pattern: &'a [u8]) -> Self {
        let borders = vec![0; pattern.len() + 1];
        let mut matcher = Self { pattern, borders };
        for (len, &byte) in pattern.iter().enumerate().skip(1) {
            matcher.borders[len + 1] = matcher.step(matcher.borders[len], byte);
        }
        matcher
    }

    /// The length of the matched prefix after one more byte.
    fn step(&self, mut matched: usize, byte: u8) -> usize {
        while self.pattern.get(matched) != Some(&byte) {
            if matched == 0 {
                return 0;
            }
            matched = self.borders[matched];
        }
        matched + 1
    }
}

/// A bit for the hash of every eight bytes of a seam. It turns nearly all patterns of a batch away
/// in one step.
struct Grams {
    bits: Vec<u64>,
}

impl Grams {
    const LEN: usize = 8;

    fn of(text: &[u8]) -> Self {
        let bits = vec![0; text.len() / 2 + 1];
        let mut grams = Self { bits };
        let starts = (0..text.len()).map(|start| &text[start..]);
        for gram in starts.map_while(<[u8]>::first_chunk) {
            let bit = grams.bit_of(gram);
            grams.bits[bit / 64] |= 1 << (bit % 64);
        }
        grams
    }

    fn may_hold(&self, pattern: &[u8]) -> bool {
        pattern.first_chunk().is_none_or(|gram| {
            let bit = self.bit_of(gram);
            self.bits[bit / 64] >> (bit % 64) & 1 == 1
        })
    }

    /// Fibonacci hashing, scaled to the number of bits.
    fn bit_of(&self, gram: &[u8; Self::LEN]) -> usize {
        let hash = u64::from_le_bytes(*gram).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(hash) * (self.bits.len() as u128 * 64)) >> 64) as usize
    }
}
