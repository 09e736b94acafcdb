//! Proximity search: Section 2.4.3 of Ferragina, "The Magic of Algorithms".
//!
//! The hits of both patterns are sorted and merged. If one pattern is far more frequent than the other, its hits that
//! matter are found in the text around the other's instead.

use std::ops::ControlFlow;

use memchr::memmem::Finder;
use sufflex_archive::{Archive, Hit, Span};
use sufflex_core::Result;

use crate::PART_SHARDS;

/// About how many bytes are extracted in the time that one hit is located.
const HIT_COST: u64 = 16;
const JOB_BYTES: u64 = 1 << 18;

/// A hit of each of two patterns, in one document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair {
    pub(crate) first: Hit,
    pub(crate) second: Hit,
}

impl Pair {
    /// That of the first pattern.
    pub fn first(&self) -> Hit {
        self.first
    }

    /// That of the second, which may come before it.
    pub fn second(&self) -> Hit {
        self.second
    }
}

/// Shows `visit` every pair of hits whose starts lie at most `within` bytes apart in one document, in ascending order, until
/// it breaks. The two may overlap, or start at the same offset.
///
/// ```
/// # use sufflex_archive::{Archive, Entry};
/// # let mut writer = Archive::builder().writer(Vec::new())?;
/// # writer.add(&Entry::document("log"), &b"disk is full; a full day later, the disk"[..])?;
/// # let archive = Archive::from_bytes(&writer.finish()?)?;
/// let mut offsets = Vec::new();
/// sufflex_search::near(&archive, "disk", "full", 10, |pair| {
///     offsets.push((pair.first().offset(), pair.second().offset()));
///     Ok(std::ops::ControlFlow::Continue(()))
/// })?;
/// assert_eq!(offsets, [(0, 8)]);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
///
/// # Errors
///
/// The first of `visit`, or if the archive proves to be damaged.
pub fn near(
    archive: &Archive,
    first: impl AsRef<[u8]>,
    second: impl AsRef<[u8]>,
    within: u64,
    mut visit: impl FnMut(Pair) -> Result<ControlFlow<()>>,
) -> Result<()> {
    for part in archive.parts(PART_SHARDS) {
        let [firsts, seconds] = hits_of_both(&part, [first.as_ref(), second.as_ref()], within)?;
        let mut rest = &seconds[..];
        for first in firsts {
            let [least, most] = reach(first, within);
            rest = &rest[rest.partition_point(|&second| second < least)..];
            for &second in rest.iter().take_while(|&&second| second <= most) {
                if visit(Pair { first, second })?.is_break() {
                    return Ok(());
                }
            }
        }
    }
    Ok(())
}

/// The first and the last start that are near enough.
fn reach(hit: Hit, within: u64) -> [Hit; 2] {
    [
        hit.offset().saturating_sub(within),
        hit.offset().saturating_add(within),
    ]
    .map(|offset| Hit::new(hit.member(), offset))
}

/// At least the hits that are in a pair, sorted.
fn hits_of_both(archive: &Archive, patterns: [&[u8]; 2], within: u64) -> Result<[Vec<Hit>; 2]> {
    let counts = archive.count_many(&patterns);
    let (rare, frequent) = if counts[0] <= counts[1] {
        (0, 1)
    } else {
        (1, 0)
    };
    let mut hits = [Vec::new(), Vec::new()];
    hits[rare] = all_hits(archive, patterns[rare])?;
    let window = within
        .saturating_mul(2)
        .saturating_add(patterns[frequent].len() as u64 + 2 * HIT_COST);
    hits[frequent] =
        if counts[rare].saturating_mul(window) < counts[frequent].saturating_mul(HIT_COST) {
            let mut found = Vec::new();
            let jobs = hits[rare].chunks(JOB_BYTES.div_ceil(window) as usize);
            archive.in_order(
                jobs,
                |anchors| hits_around(archive, anchors, patterns[frequent], within),
                |mut more| {
                    found.append(&mut more);
                    Ok(())
                },
            )?;
            found.sort_unstable();
            found.dedup();
            found
        } else {
            all_hits(archive, patterns[frequent])?
        };
    Ok(hits)
}

fn all_hits(archive: &Archive, pattern: &[u8]) -> Result<Vec<Hit>> {
    let mut hits = Vec::new();
    archive.locate_each(&[pattern], None, |_, more| {
        hits.extend_from_slice(more);
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(hits)
}

fn hits_around(
    archive: &Archive,
    anchors: &[Hit],
    pattern: &[u8],
    within: u64,
) -> Result<Vec<Hit>> {
    let upper = pattern.to_ascii_uppercase();
    let finders = [Finder::new(pattern), Finder::new(&upper)];
    let (mut spans, mut choices): (Vec<Span>, Vec<&Finder<'_>>) = (Vec::new(), Vec::new());
    for &anchor in anchors {
        let (layout, [least, most]) = (archive.layout(anchor.member())?, reach(anchor, within));
        spans.push(layout.span(least.offset()..most.offset().saturating_add(pattern.len() as u64)));
        choices.push(&finders[usize::from(layout.ignores_case())]);
    }
    let (texts, mut hits) = (archive.texts(&spans)?, Vec::new());
    for (position, (&anchor, finder)) in anchors.iter().zip(choices).enumerate() {
        let find_from =
            |start: usize| Some(start + finder.find(texts.get(position).get(start..)?)?);
        let starts = std::iter::successors(find_from(0), |last| find_from(last + 1));
        hits.extend(starts.map(|at| {
            Hit::new(
                anchor.member(),
                anchor.offset().saturating_sub(within) + at as u64,
            )
        }));
    }
    Ok(hits)
}
