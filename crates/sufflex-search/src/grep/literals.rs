//! The rarest set of strings of which every match holds one.
//!
//! A stretch of an expression whose parts each match few strings is spelled from right to left, as backward search goes.
//! After each choice the strings are counted, and those that the archive lacks are dropped. So a word without case, which
//! has thousands of spellings, never has more than the few that occur.

use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, HirKind};
use sufflex_archive::Archive;

use super::Literal;

/// A class with more members is not spelled out.
const LARGEST_CLASS: usize = 64;
/// The most strings that are counted at one step, and in all.
const WIDEST: usize = 2048;
const MOST_COUNTED: usize = 200_000;
/// So few hits are cheaper to check than to narrow down.
const FEW_HITS: u64 = 16;

/// Strings, all of which occur.
#[derive(Clone, Debug, Default)]
pub(super) struct Required {
    pub(super) literals: Vec<Literal>,
    pub(super) hits: u64,
}

pub(super) fn rarest(syntax: &Hir, archive: &Archive) -> Option<Required> {
    Finder {
        archive,
        counted: 0,
    }
    .required(syntax)
}

struct Finder<'a> {
    archive: &'a Archive,
    counted: usize,
}

/// All strings that `part` matches, if they are few. An assertion matches the empty one.
fn spellings(part: &Hir) -> Option<Vec<Vec<u8>>> {
    if let HirKind::Literal(literal) = part.kind() {
        return Some(vec![literal.0.to_vec()]);
    }
    let all = Extractor::new()
        .limit_class(LARGEST_CLASS)
        .limit_total(LARGEST_CLASS)
        .extract(part);
    let strings = all.literals().filter(|_| all.is_exact())?;
    Some(
        strings
            .iter()
            .map(|string| string.as_bytes().to_vec())
            .collect(),
    )
}

/// The parts that follow one another, through groups.
fn flatten<'a>(syntax: &'a Hir, parts: &mut Vec<&'a Hir>) {
    match syntax.kind() {
        HirKind::Concat(inner) => inner.iter().for_each(|part| flatten(part, parts)),
        HirKind::Capture(group) => flatten(&group.sub, parts),
        _ => parts.push(syntax),
    }
}

fn keep_rarer(best: &mut Option<Required>, other: Option<Required>) {
    *best = [best.take(), other]
        .into_iter()
        .flatten()
        .min_by_key(|required| required.hits);
}

impl Finder<'_> {
    fn required(&mut self, syntax: &Hir) -> Option<Required> {
        let (mut parts, mut best) = (Vec::new(), None);
        flatten(syntax, &mut parts);
        let nothing = || vec![Vec::new()];
        let mut ends = nothing();
        for part in parts.into_iter().rev() {
            if best
                .as_ref()
                .is_some_and(|best: &Required| best.hits <= FEW_HITS)
            {
                break;
            }
            let Some(starts) = spellings(part) else {
                keep_rarer(&mut best, self.inside(part));
                ends = nothing();
                continue;
            };
            if starts.len() * ends.len() > WIDEST {
                ends = nothing();
            }
            ends = starts
                .iter()
                .flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()))
                .collect();
            if let Some(required) = self.count(&ends) {
                ends = required
                    .literals
                    .iter()
                    .map(|literal| literal.bytes.clone())
                    .collect();
                keep_rarer(&mut best, Some(required));
            }
        }
        best
    }

    /// For a part that matches too many strings to list.
    fn inside(&mut self, part: &Hir) -> Option<Required> {
        match part.kind() {
            HirKind::Repetition(repetition) if repetition.min > 0 => {
                let copies = vec![
                    (*repetition.sub).clone();
                    repetition.min.min(if spellings(&repetition.sub).is_some() {
                        32
                    } else {
                        1
                    }) as usize
                ];
                self.required(&Hir::concat(copies))
            }
            HirKind::Alternation(branches) => {
                branches
                    .iter()
                    .try_fold(Required::default(), |mut all, branch| {
                        let Required { mut literals, hits } = self.required(branch)?;
                        all.literals.append(&mut literals);
                        all.hits = all.hits.saturating_add(hits);
                        Some(all)
                    })
            }
            _ => None,
        }
    }

    /// `None` if one is empty, and so requires nothing, or planning has gone on too long.
    fn count(&mut self, strings: &[Vec<u8>]) -> Option<Required> {
        self.counted += strings.len();
        (self.counted <= MOST_COUNTED && strings.iter().all(|string| !string.is_empty()))
            .then_some(())?;
        let counted = strings
            .iter()
            .zip(self.archive.count_many(strings))
            .filter(|&(_, hits)| hits > 0);
        let literals: Vec<Literal> = counted
            .map(|(bytes, hits)| Literal {
                bytes: bytes.clone(),
                hits,
            })
            .collect();
        let hits = literals
            .iter()
            .fold(0u64, |all, literal| all.saturating_add(literal.hits));
        Some(Required { literals, hits })
    }
}
