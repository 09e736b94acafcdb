//! Maximal repeats: the inner nodes of the suffix tree whose leaves do not all follow the same byte.

use std::cmp::Reverse;

use sufflex_core::{Collection, Result};

use super::{Repeat, Repeats, push};

/// What some leaves have in common.
#[derive(Clone, Copy)]
struct Leaves {
    first_rank: usize,
    least_offset: usize,
    /// `None` if they differ in it, or one starts a document.
    byte_before: Option<u8>,
}

impl Leaves {
    fn and(self, later: Self) -> Self {
        Self {
            first_rank: self.first_rank,
            least_offset: self.least_offset.min(later.least_offset),
            byte_before: self
                .byte_before
                .filter(|&byte| Some(byte) == later.byte_before),
        }
    }
}

/// A node whose last leaf is yet to come.
struct Open {
    depth: usize,
    leaves: Leaves,
}

fn leaf(repeats: &Repeats<'_>, rank: usize) -> Leaves {
    let offset = repeats.suffix_array.get(rank).unwrap_or(0);
    let before = offset.wrapping_sub(1);
    let is_text = |&byte: &u8| {
        byte != Collection::SEPARATOR || repeats.separators.binary_search(&before).is_err()
    };
    Leaves {
        first_rank: rank,
        least_offset: offset,
        byte_before: repeats.text.get(before).copied().filter(is_text),
    }
}

pub(super) fn find(repeats: &Repeats<'_>, min_len: usize, min_count: usize) -> Result<Vec<Repeat>> {
    let mut found = Vec::new();
    // Nodes that are too shallow are left out.
    let mut path: Vec<Open> = Vec::new();
    for (rank, with_next) in repeats.lcp.iter().skip(1).chain([0]).enumerate() {
        if path.is_empty() && with_next < min_len {
            continue;
        }
        let mut leaves = leaf(repeats, rank);
        while let Some(node) = path.pop_if(|node| node.depth > with_next) {
            leaves = node.leaves.and(leaves);
            let ranks = leaves.first_rank..rank + 1;
            if leaves.byte_before.is_none() && ranks.len() >= min_count {
                push(
                    &mut found,
                    Repeat {
                        len: node.depth,
                        offset: leaves.least_offset,
                        ranks,
                    },
                )?;
            }
        }
        match path.last_mut() {
            Some(node) if node.depth == with_next => node.leaves = node.leaves.and(leaves),
            _ if with_next >= min_len => push(
                &mut path,
                Open {
                    depth: with_next,
                    leaves,
                },
            )?,
            _ => {}
        }
    }
    found.sort_unstable_by_key(|repeat| (Reverse(repeat.len), repeat.offset));
    Ok(found)
}
