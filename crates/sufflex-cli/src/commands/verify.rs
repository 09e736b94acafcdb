//! `sufflex verify`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use indicatif::HumanBytes;
use sufflex_core::Printable;
use sufflex_store::Container;

use crate::output::{counted, summarize};
use crate::progress::Bar;
use crate::{Common, Outcome};

const ARCHIVE_KIND: &str = "archive";

/// Check that an archive or a dictionary is whole
///
/// Checks every byte of the file against its checksums, then decodes every document and checks its
/// text. The status is 2 if a single bit has changed. Run it before you delete the originals.
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  sufflex verify src.sfl")]
pub(crate) struct Verify {
    /// The archive, dictionary or other file that the library saved
    archive: PathBuf,
}

impl Verify {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        let container = Container::open(&self.archive)?;
        if sufflex_dict::is_dictionary(container.kind()) {
            container.verify()?;
            let keys = counted(sufflex_dict::open(&self.archive)?.len() as u64, "key");
            summarize(format_args!(
                "{}: ok, {keys}",
                Printable::path(&self.archive)
            ));
            return Ok(Outcome::Done);
        }
        if container.kind() != ARCHIVE_KIND {
            container.verify()?;
            summarize(format_args!(
                "{}: ok, a structure of kind '{}'",
                Printable::path(&self.archive),
                Printable::new(container.kind())
            ));
            return Ok(Outcome::Done);
        }
        let archive = common.open([&self.archive])?;
        let text_len = archive.text_len();
        archive.verify(&Bar::start("Verifying", move || Some(text_len)))?;
        summarize(format_args!(
            "{}: ok, {}, {}",
            Printable::path(&self.archive),
            counted(archive.document_count() as u64, "document"),
            HumanBytes(text_len),
        ));
        Ok(Outcome::Done)
    }
}
