//! The project's tasks: `cargo xtask --help` lists them.

mod bench;
mod cache;
mod cargo;
mod checks;
mod corpus;
mod crates;
mod demo;
mod fuzz;
mod package;
mod process;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

/// Builds, tests, corpora and benchmarks for Sufflex.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the command, index some real text, and search it
    Demo(demo::Options),
    /// Run every test, the examples in the documentation too
    Test {
        /// Passed on to `cargo test`
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Check the layering, and run rustfmt, clippy, cargo check and rustdoc with warnings denied
    Lint,
    /// Build the sufflex command, optimized, and print its path
    Build,
    /// Fetch the benchmark corpora into the cache
    Corpus(corpus::Options),
    /// Measure Sufflex beside its peers, and print the ratios against the targets
    Bench(bench::Options),
    /// Fuzz the readers of stored files and of inputs, with cargo-fuzz
    Fuzz(fuzz::Options),
    /// Package the crates and use each alone, then install the command from git and run it
    Package,
    /// Check with cargo-semver-checks that nothing public has broken since a commit
    Semver {
        /// The commit of a release
        commit: String,
    },
}

fn run(task: Task) -> Result<()> {
    match task {
        Task::Demo(options) => demo::run(&options),
        Task::Test { arguments } => checks::test(&arguments),
        Task::Lint => checks::lint(),
        Task::Build => cargo::build_command().map(|path| println!("{}", path.display())),
        Task::Corpus(options) => corpus::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Fuzz(options) => fuzz::run(&options),
        Task::Package => package::run(),
        Task::Semver { commit } => checks::semver(&commit),
    }
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
