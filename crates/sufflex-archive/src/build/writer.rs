//! Cutting a stream of documents into shards, which are built in parallel and written in order.
//!
//! The calling thread fills the next shard while the others build. Where a shard ends depends only
//! on the documents, never on how they are read or on timing.

use std::fmt;
use std::io::{Read, Write};
use std::thread;

use sufflex_core::{Error, NoProgress, Progress, Result};
use sufflex_input::{Entry, EntryKind};
use sufflex_store::Parts;
use sufflex_store::internal::ContainerWriter;

use super::ArchiveBuilder;
use super::draft::{Built, Draft};
use crate::archive::Root;
use crate::pipeline::Pipeline;

/// Text is copied in chunks that stay in the cache.
const CHUNK: usize = 256 << 10;
/// Names alone close a shard when they outgrow its text, but not below this size.
const SMALLEST_FULL_TABLE: usize = 1 << 20;

/// An archive that is being written. The [crate's page](crate) has an example.
///
/// Its output is no archive until [`finish`](Self::finish) returns. If it is dropped before, the
/// shards that are being built run to their end in the background and are discarded.
pub struct ArchiveWriter<'a, W> {
    options: ArchiveBuilder,
    output: Output<'a, W>,
    /// `None` with one thread, which builds in place and so holds one shard only.
    pipeline: Option<Pipeline<Built>>,
    draft: Draft,
    /// Text of the current document that is read, but not yet in a shard.
    ahead: Vec<u8>,
    has_failed: bool,
}

struct Output<'a, W> {
    container: ContainerWriter<W>,
    shard_count: u64,
    progress: &'a dyn Progress,
}

impl<W: Write> Output<'_, W> {
    fn write(&mut self, shard: Built) -> Result<()> {
        let name = Root::section_name(self.shard_count);
        self.container.container(&name, &shard.parts)?;
        self.shard_count += 1;
        self.progress.advance(shard.text_len);
        Ok(())
    }
}

/// A document's reader, which is not asked again once it has ended.
struct Source<R> {
    reader: R,
    has_ended: bool,
}

impl<R: Read> Source<R> {
    /// Appends `len` bytes to `buffer`, or all that is left.
    fn read(&mut self, len: usize, buffer: &mut Vec<u8>) -> Result<()> {
        if !self.has_ended {
            self.has_ended = self.reader.by_ref().take(len as u64).read_to_end(buffer)? < len;
        }
        Ok(())
    }
}

impl<'a, W: Write> ArchiveWriter<'a, W> {
    pub(super) fn new(options: ArchiveBuilder, out: W) -> Result<Self> {
        let threads = options.threads.get();
        Ok(Self {
            options,
            output: Output {
                container: ContainerWriter::new(out)?,
                shard_count: 0,
                progress: &NoProgress,
            },
            pipeline: (threads > 1).then(|| Pipeline::new(threads)),
            draft: Draft::default(),
            ahead: Vec::new(),
            has_failed: false,
        })
    }

    /// Tells `progress` of each shard's text when the shard is written.
    #[must_use]
    pub fn with_progress(mut self, progress: &'a dyn Progress) -> Self {
        self.output.progress = progress;
        self
    }

    /// Adds an entry. `text` is read to its end for a document, and not at all for another kind.
    ///
    /// # Errors
    ///
    /// If reading, building or writing fails. Every later call then fails too.
    pub fn add(&mut self, entry: &Entry, text: impl Read) -> Result<()> {
        self.check_health()?;
        self.has_failed = true;
        if self.draft.table().size() >= self.options.shard_size.max(SMALLEST_FULL_TABLE) {
            self.seal(Draft::default())?;
        }
        if *entry.kind() == EntryKind::Document {
            let mut source = Source {
                reader: text,
                has_ended: false,
            };
            self.make_room(&mut source)?;
            self.add_text(entry, &mut source)?;
        } else {
            self.draft.add_without_text(entry)?;
        }
        self.has_failed = false;
        Ok(())
    }

    /// Builds the remaining shards, completes the archive and returns the flushed output.
    ///
    /// # Errors
    ///
    /// If building or writing fails, or has failed before.
    pub fn finish(mut self) -> Result<W> {
        self.check_health()?;
        if !self.draft.table().is_empty() {
            self.seal(Draft::default())?;
        }
        if let Some(pipeline) = &mut self.pipeline {
            pipeline.drain(&mut |shard| self.output.write(shard))?;
        }
        let root = Root::after(self.output.shard_count);
        self.output.container.finish(&Parts::of(&root))
    }

    fn check_health(&self) -> Result<()> {
        if self.has_failed {
            return Err(Error::invalid("the archive is incomplete after an error"));
        }
        Ok(())
    }

    /// Starts a new shard unless the document fits in this one after a separator. Reading ahead is
    /// the only way to know, since pipes have no length and files may grow.
    fn make_room(&mut self, source: &mut Source<impl Read>) -> Result<()> {
        if self.draft.table().has_text() {
            source.read(self.room(), &mut self.ahead)?;
            if !source.has_ended {
                self.seal(Draft::default())?;
            }
        }
        Ok(())
    }

    fn add_text(&mut self, entry: &Entry, source: &mut Source<impl Read>) -> Result<()> {
        let mut offset = 0;
        self.draft.start_piece();
        loop {
            self.draft.extend_piece(&self.ahead);
            offset += self.ahead.len() as u64;
            self.ahead.clear();
            self.ahead.shrink_to(CHUNK);
            // A full shard still reads one byte, to learn whether the document goes on.
            source.read(self.room().clamp(1, CHUNK), &mut self.ahead)?;
            if self.ahead.is_empty() {
                return self.draft.end_piece(entry);
            }
            if self.room() == 0 {
                self.draft.cut_piece(entry)?;
                self.seal(Draft::resuming(offset))?;
                self.draft.start_piece();
            }
        }
    }

    fn room(&self) -> usize {
        self.options.shard_size - self.draft.len()
    }

    /// Sends the draft off to be built, and goes on with `next`.
    fn seal(&mut self, next: Draft) -> Result<()> {
        let draft = std::mem::replace(&mut self.draft, next);
        let index = self.options.index.clone();
        let Some(pipeline) = &mut self.pipeline else {
            return self.output.write(draft.build(index)?);
        };
        let mut write = |shard| self.output.write(shard);
        let ticket = pipeline.admit(&mut write)?;
        thread::Builder::new().spawn(|| ticket.run(|| draft.build(index)))?;
        pipeline.deliver(&mut write)
    }
}

impl<W> fmt::Debug for ArchiveWriter<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArchiveWriter")
            .field("options", &self.options)
            .field("shards_written", &self.output.shard_count)
            .finish_non_exhaustive()
    }
}
