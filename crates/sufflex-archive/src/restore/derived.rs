//! Writing the files that are made by recipes. Their length is not known beforehand, so their pieces come in order.

use std::fs::File;
use std::io::{BufWriter, Write};

use sufflex_core::{Error, ErrorKind, Progress, Result};

use super::plan::{Placed, Plan};
use super::system::{create_file, set_attributes};
use super::target::{Birth, Pending, Target};
use crate::original::{Originals, RowText};
use crate::read::Decoded;
use crate::shard::Shard;

pub(super) struct DerivedWriter<'a> {
    plan: &'a Plan,
    target: Target<'a>,
    progress: &'a dyn Progress,
    originals: Originals,
    open: Option<Open<'a>>,
}

struct Open<'a> {
    /// Its first document.
    placed: &'a Placed,
    file: Pending<BufWriter<File>>,
}

impl<'a> DerivedWriter<'a> {
    pub(super) fn new(plan: &'a Plan, target: Target<'a>, progress: &'a dyn Progress) -> Self {
        Self {
            plan,
            target,
            progress,
            originals: Originals::default(),
            open: None,
        }
    }

    pub(super) fn write_shard(&mut self, shard: &Shard, decoded: &Decoded) -> Result<()> {
        let mut cursor = shard.table().cursor();
        for (row, text) in decoded.rows() {
            let number = shard.first_member + row;
            let placed = &self.plan.members[number];
            if !placed.member.has_recipe {
                continue;
            }
            let mut open = self.open.take().map_or_else(|| self.create(placed), Ok)?;
            let piece = RowText { shard, row, text };
            let written =
                self.originals
                    .write(&placed.member, piece, &mut cursor, &mut open.file.value);
            let is_last = written.map_err(|error| self.blame(open.placed, error))?;
            self.progress.advance(text.len() as u64);
            if !is_last
                || self
                    .plan
                    .members
                    .get(number + 1)
                    .is_some_and(|next| next.continues)
            {
                self.open = Some(open);
                continue;
            }
            let Open { placed, mut file } = open;
            let flushed = file
                .value
                .flush()
                .and_then(|()| set_attributes(file.value.get_ref(), placed.entry()));
            flushed
                .and_then(|()| file.commit())
                .map_err(|error| self.target.blame(&placed.path, error))?;
        }
        Ok(())
    }

    fn create(&mut self, placed: &'a Placed) -> Result<Open<'a>> {
        let file = self
            .target
            .create(&placed.path, Birth::Aside, |parent, name| {
                create_file(parent, name, placed.entry())
                    .map(|file| BufWriter::with_capacity(1 << 18, file))
            })?;
        Ok(Open { placed, file })
    }

    /// Damage is the archive's, and all else the file's.
    fn blame(&self, placed: &Placed, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Damaged(_) => error,
            _ => self.target.blame(&placed.path, error.into()),
        }
    }
}
