//! Making an archive: the options, and the whole job from files to file.

mod draft;
mod writer;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::Path;

use sufflex_core::{Error, Progress, Result};
use sufflex_input::{Inputs, Skipped};
use sufflex_store::{AtomicFile, IfExists};

use crate::IndexBuilder;
use crate::pipeline::Threads;

pub use writer::ArchiveWriter;

/// The options of a new archive. The same input and options give the same bytes, whatever the
/// number of threads.
///
/// ```
/// use sufflex_archive::{Archive, IfExists, Inputs};
/// use sufflex_core::NoProgress;
/// use sufflex_fm::{FmIndex, Preset};
///
/// # let directory = tempfile::tempdir()?;
/// # let (logs, path) = (directory.path().join("logs"), directory.path().join("logs.sfl"));
/// # std::fs::write(&logs, "error: disk full")?;
/// Archive::builder()
///     .index(FmIndex::builder().preset(Preset::Fast))
///     .shard_size(64 << 20)
///     .build(&Inputs::new().path(&logs), &path, IfExists::Fail, &NoProgress)?;
/// assert_eq!(Archive::open(&path)?.count(b"error"), 1);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ArchiveBuilder {
    index: IndexBuilder,
    shard_size: usize,
    threads: Threads,
}

impl Default for ArchiveBuilder {
    fn default() -> Self {
        Self {
            index: IndexBuilder::default(),
            shard_size: Self::DEFAULT_SHARD_SIZE,
            threads: Threads::default(),
        }
    }
}

impl ArchiveBuilder {
    /// 128 MiB.
    pub const DEFAULT_SHARD_SIZE: usize = 128 << 20;

    /// The index of each shard. The default is an FM-index with its default options.
    pub fn index(mut self, index: impl Into<IndexBuilder>) -> Self {
        self.index = index.into();
        self
    }

    /// The most text in a shard, counting one byte between documents. Every search visits every
    /// shard, so larger ones search faster; building takes about six times their size for each thread.
    pub fn shard_size(mut self, bytes: usize) -> Self {
        self.shard_size = bytes;
        self
    }

    /// How many shards are built at once. The default is one for each core.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Threads::at_most(threads);
        self
    }

    /// Starts an archive on `out`, for documents from any source.
    ///
    /// # Errors
    ///
    /// If an option is not valid, or `out` fails.
    pub fn writer<W: Write>(&self, out: W) -> Result<ArchiveWriter<'static, W>> {
        if self.shard_size == 0 {
            return Err(Error::invalid("the shard size must be at least 1"));
        }
        self.index.validate()?;
        ArchiveWriter::new(self.clone(), out)
    }

    /// Archives `inputs` as the file `output`, and returns what was left out. `progress` hears of
    /// each shard's text when the shard is written.
    ///
    /// # Errors
    ///
    /// If an input cannot be read or the output cannot be written. Then `output` is as it was.
    /// A bad option, a missing input and an unusable output are found before the work starts.
    pub fn build(
        &self,
        inputs: &Inputs,
        output: impl AsRef<Path>,
        if_exists: IfExists,
        progress: &dyn Progress,
    ) -> Result<Vec<Skipped>> {
        let file = AtomicFile::create(&output, if_exists)?;
        let temporary = file.temporary_path().map(Path::to_owned);
        let inputs = inputs.clone().output(output.as_ref());
        let inputs = temporary.iter().fold(inputs, Inputs::output);
        let mut writer = self.writer(file)?.with_progress(progress);
        let mut skipped = inputs.read(|entry, text| writer.add(entry, text))?;
        writer.finish()?.commit()?;
        let temporary = temporary.as_deref().and_then(Path::file_name);
        skipped.retain(|skipped| skipped.path().file_name() != temporary);
        Ok(skipped)
    }
}
