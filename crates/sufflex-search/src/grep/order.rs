//! The order of documents in the output.
//!
//! A tree was stored in the byte order of its paths, so it is a stretch of members whose names ascend. ripgrep sorts name by
//! name, which puts `a/b` before `a.txt`.

use std::cmp::Ordering;

use sufflex_archive::{Archive, EntryKind, Member};
use sufflex_core::Result;

fn by_names(a: &Member, b: &Member) -> Ordering {
    let is_slash = |byte: &u8| *byte == b'/';
    a.name().split(is_slash).cmp(b.name().split(is_slash))
}

/// Sorts each tree's items, which come in the archive's order. Members that are no item may end a tree too, but are read
/// only where that matters.
pub(super) fn sort_trees<T>(
    archive: &Archive,
    items: &mut [T],
    member: impl Fn(&T) -> &Member,
) -> Result<()> {
    let compare = |a: &T, b: &T| by_names(member(a), member(b));
    for run in items.chunk_by_mut(|a, b| member(a).name() < member(b).name()) {
        let mut sorted: Vec<usize> = (0..run.len()).collect();
        sorted.sort_by(|&a, &b| compare(&run[a], &run[b]));
        let (mut start, mut reach) = (0, 0);
        for (place, &source) in sorted.iter().enumerate() {
            reach = reach.max(source);
            let is_crossed = reach > place;
            if !is_crossed || !ascend(archive, member(&run[place]), member(&run[place + 1]))? {
                run[start..=place].sort_by(compare);
                start = place + 1;
            }
        }
    }
    Ok(())
}

fn ascend(archive: &Archive, first: &Member, last: &Member) -> Result<bool> {
    let (mut members, mut previous) = (archive.members(), first.clone());
    for number in first.number() + 1..last.number() {
        let next = members.at(number)?;
        // A directory was sorted as if its name ended in a slash.
        if *next.entry().kind() == EntryKind::Directory {
            continue;
        }
        if next.name() <= previous.name() {
            return Ok(false);
        }
        previous = next;
    }
    Ok(previous.name() < last.name())
}
