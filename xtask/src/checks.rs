//! `cargo xtask lint`, `test` and `semver`.

use anyhow::Result;

use crate::cargo::{Workspace, require_subcommand};
use crate::crates;
use crate::process::{Run, spell};

const FORMAT: &str = "fmt --all --check";
const CLIPPY: &str = "clippy --locked --workspace --all-targets --all-features -- -D warnings";
/// The sources alone, in Rust alone: without the features that tests turn on, and without libsais.
const CHECK: &str = "check --locked --workspace --no-default-features";
/// Libraries only: the command has the facade's name, and would overwrite its pages.
const DOCUMENT: &str = "doc --locked --workspace --lib --no-deps --all-features";

pub(crate) fn lint() -> Result<()> {
    crates::check_layers()?;
    let steps = [
        Workspace::Product.cargo(FORMAT),
        Workspace::Peers.cargo(FORMAT),
        Workspace::Product.cargo(CLIPPY),
        Workspace::Product.cargo(CHECK),
        Workspace::Product.cargo(DOCUMENT),
        Workspace::Peers.cargo(CLIPPY),
    ];
    for mut step in steps {
        eprintln!("$ {}", spell(&step));
        step.env("RUSTDOCFLAGS", "-D warnings").run()?;
    }
    Ok(())
}

pub(crate) fn test(arguments: &[String]) -> Result<()> {
    let mut cargo = Workspace::Product.cargo("test --locked --workspace --all-features");
    cargo.args(arguments).run()
}

/// Whatever the version numbers say, nothing public may break.
pub(crate) fn semver(commit: &str) -> Result<()> {
    require_subcommand("semver-checks", "cargo-semver-checks")?;
    let mut cargo =
        Workspace::Product.cargo("semver-checks --workspace --release-type minor --baseline-rev");
    cargo.arg(commit).run()
}
