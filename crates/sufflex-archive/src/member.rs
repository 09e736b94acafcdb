//! The members of an archive, put together from the rows of its shards.

use std::ops::{Bound, Range, RangeBounds};

use sufflex_core::{Error, Result};
use sufflex_input::{Entry, EntryKind};

use crate::Archive;
use crate::shard::Shard;
use crate::table::Cursor;

/// A document, a directory or a link in an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    number: usize,
    entry: Entry,
    len: u64,
    /// Its file had other bytes than its text.
    pub(crate) has_recipe: bool,
}

/// A range of one document, for [`Archive::read`] and [`Archive::copy`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub(crate) member: usize,
    pub(crate) range: Range<u64>,
}

impl Member {
    /// Its place in the archive, from 0.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its name, kind and attributes.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// Its name.
    pub fn name(&self) -> &[u8] {
        self.entry.name()
    }

    /// The length of its text in bytes: 0 for a directory or a link.
    pub fn text_len(&self) -> u64 {
        self.len
    }

    /// All of its text.
    pub fn whole(&self) -> Span {
        Span {
            member: self.number,
            range: 0..self.len,
        }
    }

    /// A part of its text.
    ///
    /// # Errors
    ///
    /// [`OutOfRange`](sufflex_core::ErrorKind::OutOfRange) if the range is reversed or ends past the text.
    pub fn span(&self, range: impl RangeBounds<u64>) -> Result<Span> {
        let start = match range.start_bound().cloned() {
            Bound::Included(start) => start,
            Bound::Excluded(before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound().cloned() {
            Bound::Included(last) => last.saturating_add(1),
            Bound::Excluded(end) => end,
            Bound::Unbounded => self.len,
        };
        let (member, range) = (self.number, start..end);
        Span { member, range }.within(self.len)
    }
}

impl Span {
    pub(crate) fn within(self, len: u64) -> Result<Self> {
        let Range { start, end } = self.range;
        if start <= end && end <= len {
            return Ok(self);
        }
        Err(Error::out_of_range(start, end, len))
    }
}

/// The part of a member that one shard holds.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) shard: usize,
    pub(crate) row: usize,
    /// Within the document.
    pub(crate) range: Range<u64>,
}

impl Archive {
    /// The member with this number, as a [`Hit`](crate::Hit) gives it.
    ///
    /// # Errors
    ///
    /// If there is no such member, or its table is damaged.
    pub fn member(&self, number: usize) -> Result<Member> {
        self.members().at(number)
    }

    /// All members in order. An item is an error if its table is damaged, and then it is the last.
    pub fn members(&self) -> Members<'_> {
        Members {
            archive: self,
            next: 0,
            reading: None,
        }
    }

    /// The first member with exactly this name. It reads the names before it.
    ///
    /// # Errors
    ///
    /// If a table is damaged.
    pub fn find(&self, name: impl AsRef<[u8]>) -> Result<Option<Member>> {
        let is_other = |member: &Member| member.name() != name.as_ref();
        let mut members = self.members();
        let found = members.find(|member| !member.as_ref().is_ok_and(is_other));
        found.transpose()
    }

    /// The pieces of a member, from checked tables: one or more, each where the last one ended.
    pub(crate) fn pieces(&self, member: usize) -> Result<Vec<Piece>> {
        if member >= self.member_count() {
            let count = self.member_count();
            let fault = format!("there is no member {member} among {count}");
            return Err(Error::invalid(fault));
        }
        let ends_before = |shard: &Shard| shard.first_member + shard.last_row() < member;
        let first = self.shards.partition_point(ends_before);
        let shards = self.shards[first..].iter();
        let holders = shards.take_while(|shard| shard.first_member <= member);
        let (mut pieces, mut start) = (Vec::with_capacity(1), 0);
        for (shard, holder) in (first..).zip(holders) {
            let row = member - holder.first_member;
            let len = holder.checked_table()?.text_range(row).len() as u64;
            let end = holder.offset_of(row).checked_add(len);
            let end = end.filter(|_| holder.offset_of(row) == start);
            let range = start..end.ok_or_else(|| holder.bad_table())?;
            start = range.end;
            pieces.push(Piece { shard, row, range });
        }
        Ok(pieces)
    }
}

/// The iterator of [`Archive::members`].
#[derive(Debug)]
pub struct Members<'a> {
    archive: &'a Archive,
    next: usize,
    reading: Option<Reading<'a>>,
}

#[derive(Debug)]
struct Reading<'a> {
    shard: usize,
    cursor: Cursor<'a>,
}

impl Members<'_> {
    /// Any member, which is cheap for numbers that ascend.
    #[doc(hidden)]
    pub fn at(&mut self, number: usize) -> Result<Member> {
        let pieces = self.archive.pieces(number)?;
        let Piece { shard, row, .. } = pieces[0];
        let holder = &self.archive.shards[shard];
        self.reading.take_if(|reading| reading.shard != shard);
        let reading = self.reading.get_or_insert_with(|| Reading {
            shard,
            cursor: holder.table().cursor(),
        });
        let entry = reading
            .cursor
            .entry(row)
            .ok_or_else(|| holder.bad_table())?;
        let is_document = *entry.kind() == EntryKind::Document;
        Ok(Member {
            number,
            entry: if is_document && holder.stored.ignores_case {
                entry.ignoring_case()
            } else {
                entry
            },
            has_recipe: is_document
                && reading
                    .cursor
                    .recipe(row)
                    .is_some_and(|recipe| !recipe.is_empty()),
            len: pieces[pieces.len() - 1].range.end,
        })
    }
}

impl Iterator for Members<'_> {
    type Item = Result<Member>;

    fn next(&mut self) -> Option<Result<Member>> {
        let count = self.archive.member_count();
        let member = (self.next < count).then(|| self.at(self.next))?;
        self.next = if member.is_ok() { self.next + 1 } else { count };
        Some(member)
    }
}
