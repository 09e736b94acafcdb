//! `cargo xtask demo`: a tour of the command on real text.

use std::path::{self, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::cargo::{self, Flags, Workspace};
use crate::process::{Run, spell};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A file or directory to index [default: the source of Sufflex]
    input: Option<PathBuf>,
    /// What to search for
    #[arg(long, default_value = "suffix array")]
    pattern: String,
}

/// How much of the text is shown before a hit.
const CONTEXT_BYTES: usize = 120;

pub(crate) fn run(options: &Options) -> Result<()> {
    let binary = cargo::build_command()?;
    let input = match &options.input {
        Some(input) => path::absolute(input)?,
        None => "crates".into(),
    };
    let archive = Workspace::Product
        .target_directory(Flags::None)
        .join("demo.sfl");
    let archive = archive.strip_prefix(cargo::root()).unwrap_or(&archive);
    let (input, archive) = (&*input.to_string_lossy(), &*archive.to_string_lossy());
    let pattern = options.pattern.as_str();
    let sufflex = |arguments: &[&str]| {
        let mut command = Command::new(&binary);
        command.args(arguments).current_dir(cargo::root());
        println!("\n$ {}", spell(&command));
        command
    };

    sufflex(&["build", input, "-o", archive, "--force"]).run()?;
    sufflex(&["info", archive]).run()?;
    let count = sufflex(&["count", "--", pattern, archive]).read()?;
    print!("{count}");
    if count.trim() != "0" {
        let hits = sufflex(&["locate", "--limit", "5", "--", pattern, archive]).read()?;
        print!("{hits}");
        let hit = hits.lines().next().and_then(|line| line.rsplit_once('\t'));
        let (document, offset) = hit.context("locate printed no hit")?;
        let start: usize = offset.parse()?;
        let range = format!(
            "{}..{}",
            start.saturating_sub(CONTEXT_BYTES),
            start + pattern.len()
        );
        sufflex(&["cat", archive, document, "--range", &range]).run()?;
        println!();
    }
    sufflex(&["verify", archive]).run()?;
    println!("\nThe command is {}; try its --help.", binary.display());
    Ok(())
}
