//! The compression suite: whole runs of the command beside bzip3 and bzip2, and what partitioning earns.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use super::archive::seconds_alone;
use super::contestants::SPLITS;
use super::driver::Driver;
use super::figures::{Figures, Metric};
use super::targets::{ENGLISH_AND_SOURCES, MIXED, OF_THE_PAPER};
use super::{Corpus, Run, turns};
use crate::cargo;
use crate::process::Tool;

/// A command that compresses a pipe, and decompresses one with `-d`.
pub(super) struct Packer {
    pub(super) name: &'static str,
    /// `None` for ours.
    tool: Option<Tool>,
    arguments: &'static str,
    /// Where it runs. A file that is in none of the lists gets them all.
    corpora: &'static [&'static [&'static str]],
}

const fn ours(
    name: &'static str,
    arguments: &'static str,
    corpora: &'static [&'static [&'static str]],
) -> Packer {
    Packer {
        name,
        tool: None,
        arguments,
        corpora,
    }
}

const fn bzip3(
    name: &'static str,
    arguments: &'static str,
    corpora: &'static [&'static [&'static str]],
) -> Packer {
    Packer {
        tool: Some(Tool::new("bzip3", "bzip3")),
        ..ours(name, arguments, corpora)
    }
}

pub(super) const CONTEXT: Packer = ours("context", "compress -j1", &[ENGLISH_AND_SOURCES, MIXED]);
pub(super) const BOOST: Packer = ours(
    "boost",
    "compress -j1 --method boost",
    &[ENGLISH_AND_SOURCES],
);
pub(super) const SMALL_BOOST: Packer = ours(
    "boost, 900 kB",
    "compress -j1 --method boost -b 900000",
    &[ENGLISH_AND_SOURCES],
);
pub(super) const WAVELET: Packer =
    ours("wavelet", "compress -j1 --method wavelet", &[OF_THE_PAPER]);
pub(super) const ONE_THREAD: Packer = ours("context, 4 MiB", "compress -j1 -b 4M", &[&["sources"]]);
pub(super) const TWO_THREADS: Packer = ours(
    "context, 4 MiB, two threads",
    "compress -j2 -b 4M",
    &[&["sources"]],
);
pub(super) const BZIP3: Packer = bzip3("bzip3 -b 64", "-c -b 64", &[ENGLISH_AND_SOURCES, MIXED]);
pub(super) const BZIP2: Packer = Packer {
    tool: Some(Tool::new("bzip2", "bzip2")),
    ..ours("bzip2 -9", "-9", &[ENGLISH_AND_SOURCES])
};
pub(super) const BEST_BZIP3: &str = "bzip3 at its best block size";
const PACKERS: [Packer; 8] = [
    CONTEXT,
    BZIP3,
    BOOST,
    SMALL_BOOST,
    BZIP2,
    WAVELET,
    ONE_THREAD,
    TWO_THREADS,
];
/// In MiB.
const BZIP3_BLOCKS: [&str; 6] = ["8", "16", "32", "40", "64", "128"];

fn pipe(command: &mut Command, from: &Path, to: &Path) -> Result<f64> {
    seconds_alone(
        command
            .stdin(File::open(from)?)
            .stdout(File::create(to)?)
            .stderr(Stdio::inherit()),
    )
}

pub(super) fn measure(run: &mut Run, corpus: &Corpus) -> Result<Figures> {
    let (mut figures, sufflex, scratch) = (
        Figures::new(&corpus.name),
        cargo::build_command()?,
        run.cache.scratch()?,
    );
    let (packed, unpacked, text) = (
        scratch.path().join("packed"),
        scratch.path().join("unpacked"),
        fs::read(&corpus.path)?,
    );
    let bits = || fs::metadata(&packed).map(|file| 8.0 * file.len() as f64 / text.len() as f64);
    let runs_here = |packer: &Packer| packer.corpora.concat().contains(&&*corpus.name);
    let is_foreign = !PACKERS.iter().any(runs_here);
    let mut packers = Vec::new();
    for packer in PACKERS
        .iter()
        .filter(|packer| run.includes(packer.name) && (is_foreign || runs_here(packer)))
    {
        match packer.tool.map_or(Ok(()), Tool::require) {
            Ok(()) => packers.push(packer),
            Err(error) => figures.note_absence(packer.name, &error),
        }
    }
    for round in 0..run.rounds {
        eprintln!("{}: round {} of {}", corpus.name, round + 1, run.rounds);
        for packer in turns(packers.len(), round).map(|turn| packers[turn]) {
            let command = || {
                let mut command = packer
                    .tool
                    .map_or_else(|| Command::new(&sufflex), Tool::command);
                command.args(packer.arguments.split(' '));
                command
            };
            figures.record(
                packer.name,
                Metric::Compress,
                pipe(&mut command(), &corpus.path, &packed)?,
            );
            figures.record(
                packer.name,
                Metric::Decompress,
                pipe(command().arg("-d"), &packed, &unpacked)?,
            );
            figures.record(packer.name, Metric::Bits, bits()?);
            figures.record(
                packer.name,
                Metric::Bytes,
                fs::metadata(&packed)?.len() as f64,
            );
            ensure!(
                fs::read(&unpacked)? == text,
                "{} does not round-trip",
                packer.name
            );
        }
    }
    if MIXED.contains(&&*corpus.name) {
        if let Some(tool) = BZIP3
            .tool
            .filter(|tool| run.includes(BEST_BZIP3) && tool.require().is_ok())
        {
            let mut least = u64::MAX;
            for block in BZIP3_BLOCKS {
                pipe(
                    tool.command().args(["-c", "-b", block]),
                    &corpus.path,
                    &packed,
                )?;
                least = least.min(fs::metadata(&packed)?.len());
            }
            figures.record(BEST_BZIP3, Metric::Bytes, least as f64);
        }
        if run.includes(SPLITS.name) {
            Driver::new(run, &SPLITS, corpus)?.build(&packed)?;
            figures.notes.push(fs::read_to_string(&packed)?);
        }
    }
    Ok(figures)
}
