//! Patterns with a few wrong bytes.
//!
//! Cut into k + 1 pieces, a pattern with k mismatches has a piece with none. So the hits of the pieces are *seeds*, at which
//! the text is compared. Where short pieces would give too many, fewer and longer ones may each have some mismatches, and
//! their [`neighbours`] are the seeds.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::ops::Range;
use std::sync::OnceLock;

use sufflex_archive::{Archive, Hit, Span};
use sufflex_core::Result;

use crate::neighbours::{alphabet, neighbours};

/// How many patterns a thread takes at a time, and how many places it compares together.
const JOB_PATTERNS: usize = 512;
const COMPARED_BYTES: usize = 1 << 20;
/// Up to so many seeds, no better ones are looked for.
const FEW_SEEDS: u64 = 256;
/// About what a seed costs, in bytes searched for.
const SEED_COST: u64 = 64;

/// A place where a pattern nearly occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ApproximateHit {
    pub(crate) hit: Hit,
    pub(crate) mismatches: usize,
}

impl ApproximateHit {
    /// Where it starts.
    pub fn hit(&self) -> Hit {
        self.hit
    }

    /// How many bytes differ.
    pub fn mismatches(&self) -> usize {
        self.mismatches
    }
}

/// Shows `visit` the place in `patterns` of each one that has any hits, in order, and those sorted, until it breaks. A hit is
/// a stretch of one document, as long as the pattern, that differs from it in at most `most` bytes.
///
/// All candidates of one pattern are held in memory, which for a pattern not much longer than `most` is nearly every offset.
///
/// ```
/// # use sufflex_archive::{Archive, Entry};
/// # let mut writer = Archive::builder().writer(Vec::new())?;
/// # writer.add(&Entry::document("gene"), &b"GATTACAGATCACA"[..])?;
/// # let archive = Archive::from_bytes(&writer.finish()?)?;
/// let mut found = Vec::new();
/// sufflex_search::locate_with_mismatches(&archive, &["GATTACA"], 1, |_pattern, hits| {
///     found.extend(hits.iter().map(|near| (near.hit().offset(), near.mismatches())));
///     Ok(std::ops::ControlFlow::Continue(()))
/// })?;
/// assert_eq!(found, [(0, 0), (7, 1)]);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
///
/// # Errors
///
/// The first of `visit`, or if the archive proves to be damaged.
pub fn locate_with_mismatches<P: AsRef<[u8]>>(
    archive: &Archive,
    patterns: &[P],
    most: usize,
    mut visit: impl FnMut(usize, &[ApproximateHit]) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let patterns: Vec<&[u8]> = patterns.iter().map(AsRef::as_ref).collect();
    let alone = archive.clone().threads(NonZeroUsize::MIN);
    let search = Search {
        archive: if patterns.len() > JOB_PATTERNS {
            &alone
        } else {
            archive
        },
        most,
        alphabet: OnceLock::new(),
    };
    let mut position = 0;
    archive
        .in_order_until(
            patterns.chunks(JOB_PATTERNS),
            |patterns| search.find(patterns),
            |all_hits| {
                for hits in all_hits {
                    if !hits.is_empty() && visit(position, &hits)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                    position += 1;
                }
                Ok(ControlFlow::Continue(()))
            },
        )
        .map(drop)
}

struct Search<'a> {
    archive: &'a Archive,
    most: usize,
    alphabet: OnceLock<Vec<u8>>,
}

/// A string whose hits lie `shift` bytes into a candidate.
struct Seed {
    pattern: usize,
    shift: usize,
    bytes: Vec<u8>,
}

impl AsRef<[u8]> for Seed {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    pattern: usize,
    hit: Hit,
}

/// `len` bytes in `count` pieces that are as equal as can be.
fn pieces(len: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    let border = move |piece: usize| piece * (len / count) + piece.min(len % count);
    (0..count).map(move |piece| border(piece)..border(piece + 1))
}

impl Search<'_> {
    fn find(&self, patterns: &[&[u8]]) -> Result<Vec<Vec<ApproximateHit>>> {
        let seeds = self.seeds(patterns);
        let mut candidates = Vec::new();
        for (seed, hits) in seeds.iter().zip(self.archive.locate_many(&seeds)) {
            let starts = hits.into_iter().filter_map(|hit| {
                Some(Hit::new(
                    hit.member(),
                    hit.offset().checked_sub(seed.shift as u64)?,
                ))
            });
            candidates.extend(starts.map(|hit| Candidate {
                pattern: seed.pattern,
                hit,
            }));
        }
        candidates.sort_unstable();
        candidates.dedup();
        let longest = patterns
            .iter()
            .map(|pattern| pattern.len())
            .max()
            .unwrap_or(0);
        let mut found = vec![Vec::new(); patterns.len()];
        self.archive.in_order(
            candidates.chunks(COMPARED_BYTES.div_ceil(longest + SEED_COST as usize)),
            |candidates| Ok((candidates, self.compare(patterns, candidates)?)),
            |(candidates, outcomes)| {
                for (&Candidate { pattern, hit }, mismatches) in candidates.iter().zip(outcomes) {
                    found[pattern]
                        .extend(mismatches.map(|mismatches| ApproximateHit { hit, mismatches }));
                }
                Ok(())
            },
        )?;
        Ok(found)
    }

    fn seeds(&self, patterns: &[&[u8]]) -> Vec<Seed> {
        let exact = patterns.iter().enumerate().flat_map(|(pattern, bytes)| {
            // With as many mismatches as bytes, one piece is empty and stands for every offset.
            let count = if self.most < bytes.len() {
                self.most + 1
            } else {
                1
            };
            let len = if self.most < bytes.len() {
                bytes.len()
            } else {
                0
            };
            pieces(len, count).map(move |piece| Seed {
                pattern,
                shift: piece.start,
                bytes: bytes[piece].to_vec(),
            })
        });
        let exact: Vec<Seed> = exact.collect();
        let mut hits = vec![0u64; patterns.len()];
        let mut seeds = Vec::new();
        for (count, seed) in self.archive.count_many(&exact).into_iter().zip(exact) {
            hits[seed.pattern] = hits[seed.pattern].saturating_add(count);
            seeds.extend((count > 0).then_some(seed));
        }
        for (pattern, &hits) in hits
            .iter()
            .enumerate()
            .filter(|&(_, &hits)| hits > FEW_SEEDS)
        {
            if let Some(better) = self.longer_seeds(pattern, patterns[pattern], hits) {
                seeds.retain(|seed| seed.pattern != pattern);
                seeds.extend(better);
            }
        }
        seeds
    }

    /// Those of ever fewer pieces, for as long as finding them costs less than the `hits` that they replace.
    fn longer_seeds(&self, pattern: usize, bytes: &[u8], mut hits: u64) -> Option<Vec<Seed>> {
        let (alphabet, mut best) = (self.alphabet.get_or_init(|| alphabet(self.archive)), None);
        for each in (1..=self.most).take_while(|_| self.most < bytes.len()) {
            let count = self.most / (each + 1) + 1;
            if self.most / count != each {
                continue;
            }
            let (mut budget, mut seeds, mut total) = (
                hits.saturating_mul(SEED_COST / 2).min(1 << 28),
                Vec::new(),
                0u64,
            );
            for piece in pieces(bytes.len(), count) {
                let Some(found) = neighbours(
                    self.archive,
                    alphabet,
                    &bytes[piece.clone()],
                    each,
                    &mut budget,
                ) else {
                    return best;
                };
                total = found.iter().fold(total, |total, neighbour| {
                    total.saturating_add(neighbour.hits)
                });
                seeds.extend(found.into_iter().map(|neighbour| Seed {
                    pattern,
                    shift: piece.start,
                    bytes: neighbour.bytes,
                }));
            }
            if total < hits {
                (hits, best) = (total, Some(seeds));
            }
        }
        best
    }

    /// The mismatches of each candidate that is a hit.
    fn compare(&self, patterns: &[&[u8]], candidates: &[Candidate]) -> Result<Vec<Option<usize>>> {
        let (mut spans, mut ignores_case): (Vec<Span>, Vec<bool>) = (Vec::new(), Vec::new());
        for &Candidate { pattern, hit } in candidates {
            let layout = self.archive.layout(hit.member())?;
            spans.push(
                layout.span(
                    hit.offset()..hit.offset().saturating_add(patterns[pattern].len() as u64),
                ),
            );
            ignores_case.push(layout.ignores_case());
        }
        let texts = self.archive.texts(&spans)?;
        let compared = candidates.iter().zip(ignores_case).enumerate().map(
            |(position, (candidate, ignores_case))| {
                let (text, pattern) = (texts.get(position), patterns[candidate.pattern]);
                let spelled = pattern.iter().map(|&byte| {
                    if ignores_case {
                        byte.to_ascii_uppercase()
                    } else {
                        byte
                    }
                });
                let mismatches = spelled
                    .zip(text)
                    .filter(|(wanted, found)| wanted != *found)
                    .count();
                (text.len() == pattern.len() && mismatches <= self.most).then_some(mismatches)
            },
        );
        Ok(compared.collect())
    }
}
