//! From a plan to the regions to decode, in the order of the output and in portions for threads.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use sufflex_archive::internal::{Layout, Region};
use sufflex_archive::{Archive, EntryKind, Hit, Member, Span};
use sufflex_core::Result;

use super::literals::rarest;
use super::order::sort_trees;
use super::{Document, Grep, Plan};

/// A job of single lines ends at so many bytes, and a region takes in its neighbours up to there.
const JOB_BYTES: u64 = 32 << 10;
/// How many lines are tried for a quick answer, and within how many documents.
const SAMPLED_HITS: usize = 32;
const SAMPLED_MEMBERS: usize = 8;

pub(super) struct Task {
    pub(super) document: Arc<Document>,
    pub(super) region: Region,
    pub(super) span: Span,
    shard: usize,
}

pub(super) type Job = Vec<Task>;

/// A document, and the hits in it if the index is used.
struct Candidate<'a> {
    member: Member,
    hits: Option<&'a [Hit]>,
}

pub(super) fn planned(grep: &Grep, archive: &Archive, plan: &Plan) -> Result<Vec<Job>> {
    let Some(literals) = plan.literals().filter(|_| plan.uses_index()) else {
        let mut members = archive.members();
        let all = archive.member_numbers().map(|number| {
            Ok(Candidate {
                member: members.at(number)?,
                hits: None,
            })
        });
        // A shard is decoded once for all its documents.
        return Ok(portions(
            tasks(grep, archive, all.collect::<Result<_>>()?)?,
            |job, next| job[0].shard == next.shard,
        ));
    };
    let (strings, mut hits) = (
        Vec::from_iter(literals.iter().map(|literal| &literal.bytes)),
        Vec::new(),
    );
    archive.locate_each(&strings, None, |_, more| {
        hits.extend_from_slice(more);
        Ok(ControlFlow::Continue(()))
    })?;
    around(grep, archive, hits)
}

/// A few lines that are likely to match.
pub(super) fn sampled(grep: &Grep, archive: &Archive) -> Result<Vec<Job>> {
    let hits = match rarest(&grep.expression.syntax, archive).filter(|_| !grep.options.is_inverted)
    {
        Some(required) => required
            .literals
            .iter()
            .flat_map(|literal| archive.locate(&literal.bytes))
            .take(SAMPLED_HITS)
            .collect(),
        None => archive
            .locate(b"")
            .step_by(64)
            .take(SAMPLED_HITS * SAMPLED_MEMBERS)
            .collect(),
    };
    around(grep, archive, hits)
}

fn around(grep: &Grep, archive: &Archive, mut hits: Vec<Hit>) -> Result<Vec<Job>> {
    hits.sort_unstable();
    let mut members = archive.members();
    let by_member = hits.chunk_by(|a, b| a.member() == b.member());
    let candidates = by_member.map(|hits| {
        Ok(Candidate {
            member: members.at(hits[0].member())?,
            hits: Some(hits),
        })
    });
    let mut bytes = 0;
    Ok(portions(
        tasks(grep, archive, candidates.collect::<Result<_>>()?)?,
        |job, _| {
            let last = &job[job.len() - 1].region.range;
            bytes = if job.len() == 1 { 0 } else { bytes } + (last.end - last.start);
            bytes < JOB_BYTES
        },
    ))
}

fn portions(tasks: Vec<Task>, mut has_room: impl FnMut(&Job, &Task) -> bool) -> Vec<Job> {
    let mut jobs: Vec<Job> = Vec::new();
    for task in tasks {
        match jobs.last_mut().filter(|job| has_room(job, &task)) {
            Some(job) => job.push(task),
            None => jobs.push(vec![task]),
        }
    }
    jobs
}

fn tasks(grep: &Grep, archive: &Archive, mut candidates: Vec<Candidate<'_>>) -> Result<Vec<Task>> {
    candidates.retain(|Candidate { member, .. }| {
        let name = String::from_utf8_lossy(member.name());
        *member.entry().kind() == EntryKind::Document
            && !grep.filter.excludes_member(Path::new(&*name), false)
    });
    sort_trees(archive, &mut candidates, |candidate| &candidate.member)?;
    let mut tasks = Vec::new();
    for Candidate { member, hits } in candidates {
        let layout = archive.layout(member.number())?;
        let binary_offset = layout.first_zero().filter(|_| !grep.options.is_text);
        let document = Arc::new(Document {
            member,
            binary_offset,
        });
        tasks.extend(regions(grep, &layout, hits).into_iter().map(|region| Task {
            document: Arc::clone(&document),
            span: layout.span(region.range.clone()),
            shard: layout.shard_at(region.range.start.midpoint(region.range.end)),
            region,
        }));
    }
    Ok(tasks)
}

/// They ascend, and may overlap.
fn regions(grep: &Grep, layout: &Layout<'_>, hits: Option<&[Hit]>) -> Vec<Region> {
    let places = hits
        .into_iter()
        .flatten()
        .map(|hit| hit.offset()..hit.offset().saturating_add(1));
    let wanted = places.chain(layout.pieces().filter(|_| hits.is_none()));
    let mut regions: Vec<Region> = Vec::new();
    for range in wanted.filter(|range| range.start < range.end && range.start < layout.text_len()) {
        let region = layout.region(range, grep.margins());
        let Some(Region { range: last, .. }) = regions.last_mut() else {
            regions.push(region);
            continue;
        };
        let is_short_neighbour =
            hits.is_some() && region.range.start <= last.end && last.end - last.start < JOB_BYTES;
        if is_short_neighbour || region.range.start <= last.start || region.range.end <= last.end {
            last.end = last.end.max(region.range.end);
        } else {
            regions.push(region);
        }
    }
    regions
}
