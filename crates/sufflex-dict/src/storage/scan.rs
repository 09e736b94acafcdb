//! Searching and decoding a bucket.

use std::ops::Range;

use sufflex_core::Result;

use super::Buckets;
use super::edits::{EditCode, EditReader};
use crate::Position;
use crate::bytes::{common_prefix, contradiction};
use crate::keys::KeySource;

/// No key is rebuilt. While the keys are below `string`, only one that keeps exactly the `matched` bytes needs a look: one that
/// keeps more is still below, and one that keeps fewer is above.
#[inline(always)]
pub(super) fn search<'a>(
    head: &[u8],
    mut edits: impl EditReader<'a>,
    ids: Range<usize>,
    string: &[u8],
) -> Option<Position> {
    let (mut matched, mut len) = (common_prefix(head, string), head.len());
    if matched == len && matched == string.len() {
        return Some(Position::at(ids.start));
    }
    // Where an edit ends cannot be predicted, so the loop is over pieces and does not branch on that.
    let mut id = ids.start + 1;
    while id < ids.end {
        let piece = edits.next()?;
        len = len.checked_sub(piece.dropped)?;
        if len <= matched {
            if len < matched {
                return Some(Position::before(id));
            }
            for byte in piece.appended {
                match string.get(matched) {
                    Some(wanted) if wanted == byte => matched += 1,
                    Some(wanted) if wanted > byte => break,
                    _ => return Some(Position::before(id)),
                }
            }
            if matched == string.len() && piece.is_last {
                return Some(Position::at(id));
            }
        }
        len += piece.appended.len();
        id += usize::from(piece.is_last);
    }
    Some(Position::before(ids.end))
}

pub(super) struct Cursor<'a, C: EditCode<'a>> {
    buckets: &'a Buckets,
    code: C,
    edits: C::Reader,
    /// The keys of the bucket that are still to come.
    ids: Range<usize>,
}

impl<'a, C: EditCode<'a>> Cursor<'a, C> {
    pub(super) fn new(buckets: &'a Buckets, code: C) -> Self {
        Self {
            buckets,
            code,
            edits: code.read(&[]),
            ids: 0..0,
        }
    }

    fn seek(&mut self, id: usize, key: &mut Vec<u8>) -> Option<()> {
        let number = self.buckets.bucket_of(id)?;
        let bucket = self.buckets.bucket(number)?;
        let ids = self.buckets.ids(number).filter(|ids| ids.contains(&id))?;
        bucket.head.clone_into(key);
        self.edits = self.code.read(bucket.edits);
        self.ids = id + 1..ids.end;
        (ids.start..id).try_for_each(|_| self.edit(key))
    }

    #[inline(always)]
    fn edit(&mut self, key: &mut Vec<u8>) -> Option<()> {
        loop {
            let piece = self.edits.next()?;
            key.truncate(key.len().checked_sub(piece.dropped)?);
            key.extend_from_slice(piece.appended);
            if piece.is_last {
                return Some(());
            }
        }
    }
}

impl<'a, C: EditCode<'a>> KeySource for Cursor<'a, C> {
    fn advance(&mut self, id: usize, key: &mut Vec<u8>) -> Result<()> {
        match self.ids.next() {
            Some(_) => self.edit(key),
            None => self.seek(id, key),
        }
        .ok_or_else(contradiction)
    }
}
