//! The workspaces, and building their binaries.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::Run;

/// The repository's top directory.
pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().expect("xtask lies inside the repository")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Workspace {
    Product,
    Peers,
}

/// Which processor a binary is compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flags {
    /// Any: what users get. Flags in the environment or in Cargo's configuration are overridden.
    None,
    /// This one.
    Native,
}

impl Workspace {
    pub(crate) fn directory(self) -> PathBuf {
        match self {
            Self::Product => root().to_owned(),
            Self::Peers => root().join("xtask/peers"),
        }
    }

    /// Cargo with the space-separated `arguments`, in this workspace.
    pub(crate) fn cargo(self, arguments: &str) -> Command {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        cargo.args(arguments.split(' '));
        cargo.current_dir(self.directory());
        cargo
    }

    /// Where binaries with these flags are built. Each set of flags has its own directory, so that
    /// one build does not undo another.
    pub(crate) fn target_directory(self, flags: Flags) -> PathBuf {
        let chosen = env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
        let target = self.directory().join(chosen);
        match flags {
            Flags::None => target,
            Flags::Native => target.join("native"),
        }
    }

    /// Builds an optimized binary and returns its path.
    pub(crate) fn build(self, package: &str, binary: &str, flags: Flags) -> Result<PathBuf> {
        let target = self.target_directory(flags);
        let mut cargo = self.cargo("build --release --locked");
        cargo.args(["--package", package, "--bin", binary]);
        cargo.arg("--target-dir").arg(&target);
        match flags {
            Flags::None => cargo
                .env("CARGO_ENCODED_RUSTFLAGS", "")
                .env_remove("CFLAGS"),
            Flags::Native => cargo
                .env("CARGO_ENCODED_RUSTFLAGS", "-Ctarget-cpu=native")
                .env("CFLAGS", "-march=native"),
        };
        cargo.run()?;
        let file_name = format!("{binary}{}", env::consts::EXE_SUFFIX);
        Ok(target.join("release").join(file_name))
    }
}

/// Fails with the remedy unless Cargo has the subcommand.
pub(crate) fn require_subcommand(name: &str, package: &str) -> Result<()> {
    let output = Workspace::Product.cargo(name).arg("--version").output()?;
    ensure!(
        output.status.success(),
        "{package} is missing; install it with `cargo install --locked {package}`"
    );
    Ok(())
}

/// Builds the `sufflex` command as users get it.
pub(crate) fn build_command() -> Result<PathBuf> {
    Workspace::Product.build("sufflex-cli", "sufflex", Flags::None)
}
