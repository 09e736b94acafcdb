//! Writing the documents of a shard. Each thread writes what it has decoded, so the pieces of a
//! large document arrive in any order.

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sufflex_core::{Progress, Result};
use sufflex_input::EntryKind;

use super::plan::{Placed, Plan};
use super::system::{create_file, set_attributes};
use super::target::{Birth, Pending, Target};
use crate::read::Decoded;
use crate::shard::Shard;

/// Renaming each of many short documents would slow restoring down by much.
const LONGEST_IN_PLACE: usize = 256 << 10;

pub(super) struct DocumentWriter<'a> {
    plan: &'a Plan,
    progress: &'a dyn Progress,
    /// The documents of which some pieces are written, by number.
    begun: Mutex<HashMap<usize, Arc<Mutex<Output>>>>,
}

struct Output {
    file: Pending<File>,
    position: u64,
    missing: u64,
}

impl<'a> DocumentWriter<'a> {
    pub(super) fn new(plan: &'a Plan, progress: &'a dyn Progress) -> Self {
        Self {
            plan,
            progress,
            begun: Mutex::default(),
        }
    }

    /// Writes those that need no recipe, and returns the text if any other is among it.
    pub(super) fn write_shard(
        &self,
        shard: &Shard,
        mut target: Target<'_>,
    ) -> Result<Option<Decoded>> {
        let decoded = shard.decode_all()?;
        let mut has_others = false;
        for (row, text) in decoded.rows() {
            let placed = &self.plan.members[shard.first_member + row];
            has_others |= placed.member.has_recipe;
            if *placed.entry().kind() != EntryKind::Document || placed.member.has_recipe {
                continue;
            }
            let offset = shard.offset_of(row);
            let written = if text.len() as u64 == placed.member.text_len() {
                let birth = if text.len() > LONGEST_IN_PLACE {
                    Birth::Aside
                } else {
                    Birth::InPlace
                };
                Output::create(placed, birth, &mut target)?.write(placed, offset, text)
            } else {
                let shared = self.shared_output(placed, &mut target)?;
                let mut output = lock(&shared);
                let written = output.write(placed, offset, text);
                if output.missing == 0 {
                    lock(&self.begun).remove(&placed.member.number());
                }
                written
            };
            written.map_err(|error| target.blame(&placed.path, error))?;
            self.progress.advance(text.len() as u64);
        }
        Ok(has_others.then_some(decoded))
    }

    fn shared_output(
        &self,
        placed: &Placed,
        target: &mut Target<'_>,
    ) -> Result<Arc<Mutex<Output>>> {
        Ok(match lock(&self.begun).entry(placed.member.number()) {
            Slot::Occupied(slot) => Arc::clone(slot.get()),
            Slot::Vacant(slot) => {
                let output = Output::create(placed, Birth::Aside, target)?;
                Arc::clone(slot.insert(Arc::new(Mutex::new(output))))
            }
        })
    }
}

impl Output {
    fn create(placed: &Placed, birth: Birth, target: &mut Target<'_>) -> Result<Self> {
        Ok(Self {
            file: target.create(&placed.path, birth, |parent, name| {
                create_file(parent, name, placed.entry())
            })?,
            position: 0,
            missing: placed.member.text_len(),
        })
    }

    /// Writes a piece, and completes the file if it was the last one missing.
    fn write(&mut self, placed: &Placed, offset: u64, text: &[u8]) -> io::Result<()> {
        let file = &mut self.file.value;
        if offset != self.position {
            file.seek(SeekFrom::Start(offset))?;
        }
        file.write_all(text)?;
        self.position = offset + text.len() as u64;
        self.missing -= text.len() as u64;
        if self.missing > 0 {
            return Ok(());
        }
        set_attributes(file, placed.entry())?;
        self.file.commit()
    }
}

/// A panic elsewhere reaches the caller by itself.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
