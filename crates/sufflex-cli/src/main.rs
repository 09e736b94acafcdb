//! The `sufflex` command: arguments and printing over the libraries.

mod allocator;
mod commands;
mod documents;
mod failure;
mod findings;
mod interrupt;
mod output;
mod patterns;
mod picture;
mod progress;
mod size;
mod sources;
mod text_file;

use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser};
use sufflex_archive::Archive;

use commands::Command;

/// Compressed archives that can be searched without unpacking
///
/// An archive is one file that replaces your text: it counts and locates any string of bytes at
/// once, and gives every byte back.
#[derive(Debug, Parser)]
#[command(name = "sufflex", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

const AFTER_HELP: &str = "\
Examples:
  sufflex build src -o src.sfl       Archive and index a directory
  sufflex count TODO src.sfl         How often does TODO occur?
  sufflex locate TODO src.sfl        In which documents, at which offsets?
  sufflex grep -n TODO src.sfl       On which lines?
  sufflex cat src.sfl src/main.rs    Print one document
  sufflex extract src.sfl -C copy    Restore everything

The status is 0 for success, 1 if locate, grep, near or a dict query finds nothing, and 2 for an error.
'sufflex help COMMAND' tells more about each command.";

/// The options of every command.
#[derive(Debug, Args)]
struct Common {
    /// Use at most N threads [default: all cores]
    #[arg(
        short = 'j',
        long,
        global = true,
        value_name = "N",
        value_parser = size::parse_positive,
        display_order = 100
    )]
    threads: Option<NonZeroUsize>,
}

impl Common {
    /// Runs `work` where rayon uses the threads that were asked for.
    fn in_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let threads = self.threads.unwrap_or(cores).min(cores).get();
        Ok(rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()?
            .install(work))
    }

    fn open(&self, paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Archive> {
        let archive = Archive::open_all(paths)?;
        Ok(match self.threads {
            Some(threads) => archive.threads(threads),
            None => archive,
        })
    }
}

/// How a command that returned no error has ended.
#[derive(Clone, Copy, Debug)]
enum Outcome {
    Done,
    NothingFound,
    /// It has reported its errors and gone on.
    Failed,
}

fn main() -> ExitCode {
    let Cli { command, common } = Cli::try_parse()
        .unwrap_or_else(|error| failure::printable(failure::name_unsupported(error)).exit());
    match command.run(&common) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::NothingFound) => ExitCode::from(1),
        Ok(Outcome::Failed) => ExitCode::from(2),
        Err(error) if failure::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            failure::report(&error);
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_arguments_are_consistent() {
        super::Cli::command().debug_assert();
    }
}
