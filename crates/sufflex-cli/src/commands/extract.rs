//! `sufflex extract`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::Args;
use indicatif::HumanBytes;
use sufflex_core::Printable;

use super::Force;
use crate::interrupt::clean_up_on_signal;
use crate::output::{counted, summarize, warn};
use crate::progress::Bar;
use crate::{Common, Outcome};

/// So many files that got another name are listed.
const NAMED_RENAMES: usize = 100;

/// Restore all files, directories and links
///
/// Modes and modification times come back too, text gets its own encoding back, and the records of
/// a FASTA file become that file again. Nothing is written outside DIRECTORY, and no link
/// inside it is followed. Without --force, nothing at all is written if a file is in the way. Of two
/// documents with one name, the second is restored as NAME.~1~.
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  sufflex extract src.sfl -C copy")]
pub(crate) struct Extract {
    /// The archive
    archive: PathBuf,
    /// Where to restore; it is made if it is missing
    #[arg(short = 'C', long, default_value = ".")]
    directory: PathBuf,
    #[command(flatten)]
    force: Force,
}

impl Extract {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        clean_up_on_signal();
        let started = Instant::now();
        let archive = common.open([&self.archive])?;
        let text_len = archive.text_len();
        let bar = Bar::start("Restoring", move || Some(text_len));
        let renamed = archive
            .restore(&self.directory, self.force.if_exists(), &bar)
            .map_err(|error| error.in_file(&self.archive))?;
        drop(bar);
        for renamed in renamed.iter().take(NAMED_RENAMES) {
            warn(format_args!(
                "'{}' is in the archive more than once or is no file name; restored one as '{}'",
                Printable::new(renamed.name()),
                Printable::path(renamed.path()),
            ));
        }
        if renamed.len() > NAMED_RENAMES {
            warn(format_args!(
                "and likewise {} more",
                renamed.len() - NAMED_RENAMES
            ));
        }
        summarize(format_args!(
            "{}: restored {}, {}, {:.1} s",
            Printable::path(&self.directory),
            counted(archive.document_count() as u64, "document"),
            HumanBytes(text_len),
            started.elapsed().as_secs_f64(),
        ));
        Ok(Outcome::Done)
    }
}
