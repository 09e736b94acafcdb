//! The drivers' executables, and how each is compiled.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::cargo::{Flags, Workspace};
use crate::process::{Run, Tool};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Program {
    Sufflex,
    SufflexNative,
    Sdsl,
    SdslTree,
    Genedex,
    FmIndex,
    Libsais,
    Sux,
    Qwt,
    Suffix,
}

/// How long an index that a program built stays good.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    /// The program has no file format.
    None,
    /// Until the program is compiled again.
    PerExecutable,
    /// For good, since the program's version is pinned and is part of its label. A setting whose
    /// meaning changes needs a new name.
    PerVersion,
}

impl Program {
    /// Starts the names of its cached indexes.
    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Sufflex => "sufflex",
            Self::SufflexNative => "sufflex-native",
            Self::Sdsl | Self::SdslTree => "sdsl-2.1.1",
            Self::Genedex => "genedex-0.2.2",
            Self::FmIndex => "fm-index-0.3.1",
            Self::Libsais => "libsais-0.2.0",
            Self::Sux => "sux-0.15.4",
            Self::Qwt => "qwt-0.4.0",
            Self::Suffix => "suffix-1.3.0",
        }
    }

    pub(super) fn storage(self) -> Storage {
        match self {
            Self::Sufflex | Self::SufflexNative => Storage::PerExecutable,
            Self::Sdsl | Self::SdslTree | Self::Genedex => Storage::PerVersion,
            Self::FmIndex | Self::Libsais | Self::Sux | Self::Qwt | Self::Suffix => Storage::None,
        }
    }

    pub(super) fn is_peer(self) -> bool {
        !matches!(self, Self::Sufflex | Self::SufflexNative)
    }

    fn compile(self) -> Result<PathBuf> {
        let ours = |flags| Workspace::Product.build("sufflex-driver", "sufflex-driver", flags);
        let peer = |name| {
            let built = Workspace::Peers.build(name, name, Flags::Native);
            built.context("it needs Cargo's registry and a C compiler: `apt-get install gcc`")
        };
        match self {
            Self::Sufflex => ours(Flags::None),
            Self::SufflexNative => ours(Flags::Native),
            Self::Sdsl => compile_sdsl("driver"),
            Self::SdslTree => compile_sdsl("tree"),
            Self::Suffix => peer("suffix-driver"),
            Self::Genedex => peer("genedex-driver"),
            Self::FmIndex => peer("fm-index-driver"),
            Self::Libsais => peer("libsais-driver"),
            Self::Sux => peer("sux-driver"),
            Self::Qwt => peer("qwt-driver"),
        }
    }
}

fn compile_sdsl(name: &str) -> Result<PathBuf> {
    const COMPILER: Tool = Tool::new("g++", "g++ libsdsl-dev");
    let source = Workspace::Peers
        .directory()
        .join(format!("sdsl/{name}.cpp"));
    let header = source.with_file_name("protocol.hpp");
    let target = Workspace::Peers.target_directory(Flags::Native);
    let executable = target.join(format!("sdsl-{name}"));
    let modified = |path| fs::metadata(path).and_then(|metadata| metadata.modified());
    if modified(&executable).ok() > Some(modified(&source)?.max(modified(&header)?)) {
        return Ok(executable);
    }
    COMPILER.require()?;
    fs::create_dir_all(target)?;
    eprintln!("compiling {}", source.display());
    COMPILER
        .command()
        .args(["-std=c++17", "-O3", "-DNDEBUG", "-march=native"])
        .args(["-funroll-loops", "-o"])
        .args([&executable, &source])
        .args(["-lsdsl", "-ldivsufsort", "-ldivsufsort64"])
        .run()
        .ok()
        .context("SDSL is missing; install it with `apt-get install libsdsl-dev`")?;
    Ok(executable)
}

/// Compiles each program once, when it is first needed.
#[derive(Default)]
pub(super) struct Programs(HashMap<Program, Result<PathBuf, String>>);

impl Programs {
    pub(super) fn executable(&mut self, program: Program) -> Result<PathBuf> {
        let compile = || program.compile().map_err(|error| format!("{error:#}"));
        let compiled = self.0.entry(program).or_insert_with(compile);
        compiled.clone().map_err(anyhow::Error::msg)
    }
}
