//! `cargo xtask lint` and `cargo xtask test`.

use anyhow::Result;

use crate::cargo::Workspace;
use crate::process::{Run, spell};

const FORMAT: &str = "fmt --all --check";
const CLIPPY: &str = "clippy --locked --workspace --all-targets --all-features -- -D warnings";
/// The sources alone, without the features that tests turn on.
const CHECK: &str = "check --locked --workspace";
/// Sufflex in Rust alone.
const WITHOUT_C: &str = "clippy --locked --workspace --no-default-features -- -D warnings";
/// Libraries only: the command has the facade's name, and would overwrite its pages.
const DOCUMENT: &str = "doc --locked --workspace --lib --no-deps --all-features";

pub(crate) fn lint() -> Result<()> {
    let steps = [
        Workspace::Product.cargo(FORMAT),
        Workspace::Peers.cargo(FORMAT),
        Workspace::Product.cargo(CLIPPY),
        Workspace::Product.cargo(CHECK),
        Workspace::Product.cargo(WITHOUT_C),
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
