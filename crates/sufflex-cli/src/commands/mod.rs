//! The commands. Each has a module with its options, its help and its printing.

mod build;
mod cat;
pub(crate) mod compress;
mod count;
mod dict;
mod extract;
pub(crate) mod grep;
mod info;
mod locate;
mod ls;
mod manual;
mod merge;
mod near;
mod partition;
mod repeats;
mod stats;
mod verify;

use anyhow::Result;
use clap::{Args, Subcommand};
use sufflex_archive::IfExists;

use crate::{Common, Outcome};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Build(build::Build),
    Count(count::Count),
    Locate(locate::Locate),
    Grep(grep::Flags),
    Near(near::Near),
    Cat(cat::Cat),
    Extract(extract::Extract),
    Ls(ls::Ls),
    Info(info::Info),
    Verify(verify::Verify),
    Merge(merge::Merge),
    Repeats(repeats::Repeats),
    Stats(stats::Stats),
    Partition(partition::Partition),
    Compress(compress::Compress),
    Decompress(compress::Decompress),
    #[command(subcommand)]
    Dict(dict::Dict),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        match self {
            Self::Build(command) => command.run(common),
            Self::Count(command) => command.run(common),
            Self::Locate(command) => command.run(common),
            Self::Grep(command) => command.run(common),
            Self::Near(command) => command.run(common),
            Self::Cat(command) => command.run(common),
            Self::Extract(command) => command.run(common),
            Self::Ls(command) => command.run(common),
            Self::Info(command) => command.run(common),
            Self::Verify(command) => command.run(common),
            Self::Merge(command) => command.run(),
            Self::Repeats(command) => command.run(common),
            Self::Stats(command) => command.run(common),
            Self::Partition(command) => command.run(common),
            Self::Compress(command) => command.run(common),
            Self::Decompress(command) => command.run(common),
            Self::Dict(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}

/// The option of every command that writes files.
#[derive(Debug, Args)]
struct Force {
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

impl Force {
    fn if_exists(&self) -> IfExists {
        if self.force {
            IfExists::Replace
        } else {
            IfExists::Fail
        }
    }
}
