//! The suites that take the time and memory of whole jobs: building indexes, and sorting.

use std::fs;

use anyhow::{Context, Result};

use super::contestants::Contestant;
use super::driver::Driver;
use super::figures::{Figures, Metric};
use super::{Corpus, Run, contestants, turns};

pub(super) fn measure_indexes(run: &mut Run, corpus: &Corpus) -> Result<Figures> {
    measure(run, corpus, contestants::BUILDS)
}

pub(super) fn measure_sorts(run: &mut Run, corpus: &Corpus) -> Result<Figures> {
    measure(run, corpus, contestants::SORTS)
}

fn measure(run: &mut Run, corpus: &Corpus, contestants: &[Contestant]) -> Result<Figures> {
    let mut figures = Figures::new(&corpus.name);
    let mut entrants = Vec::new();
    for contestant in contestants {
        if run.includes(contestant.name) {
            let driver = Driver::new(run, contestant, corpus);
            let admitted = contestant.admit(driver, &mut figures)?;
            entrants.extend(admitted.map(|driver| (contestant.name, driver)));
        }
    }
    let text_bytes = fs::metadata(&corpus.path)?.len() as f64;
    for round in 0..run.rounds {
        eprintln!("{}: round {} of {}", corpus.name, round + 1, run.rounds);
        for turn in turns(entrants.len(), round) {
            let (name, driver) = &entrants[turn];
            let scratch = run.cache.scratch()?;
            let report = driver.build(&scratch.path().join("index")).context(*name)?;
            figures.record(name, Metric::Build, report.nanoseconds as f64 / 1e9);
            figures.record(name, Metric::PeakResident, report.peak_bytes as f64 / 1e6);
            figures.record(
                name,
                Metric::BuildMemory,
                report.peak_bytes as f64 / text_bytes,
            );
        }
    }
    Ok(figures)
}
