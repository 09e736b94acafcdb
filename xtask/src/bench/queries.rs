//! The query suite: size, count, locate and extract.

use std::fs;

use anyhow::{Context, Result};
use bench_driver::{DenseAlphabet, Operation};

use super::contestants::{self, Contestant, Texts};
use super::figures::{Figures, Metric};
use super::race::{Entrant, race};
use super::workload::Workload;
use super::{Corpus, Run, report};

pub(super) fn measure(run: &mut Run, corpus: &Corpus) -> Result<Figures> {
    let workload = Workload::new(fs::read(&corpus.path)?)?;
    let texts = match DenseAlphabet::of(workload.text()) {
        Ok(alphabet) if alphabet.symbols().len() <= 4 => Texts::Dna,
        _ => Texts::NotDna,
    };
    let mut figures = Figures::new(&corpus.name);
    let mut entrants = Vec::new();
    for &contestant in contestants::QUERIES {
        if !run.includes(contestant.name) || ![Texts::All, texts].contains(&contestant.texts) {
            continue;
        }
        let entrant = choose_setting(run, contestant, corpus, &workload, &mut figures)
            .and_then(|contestant| Entrant::start(run, contestant, corpus));
        entrants.extend(contestant.admit(entrant, &mut figures)?);
    }
    race(
        run,
        &mut entrants,
        &Operation::SEARCHES,
        &workload,
        &mut figures,
    )?;
    Ok(figures)
}

/// Races a contestant's settings against each other, and notes how each did.
fn choose_setting(
    run: &mut Run,
    contestant: Contestant,
    corpus: &Corpus,
    workload: &Workload,
    figures: &mut Figures,
) -> Result<Contestant> {
    if contestant.alternatives.is_empty() {
        return Ok(contestant);
    }
    let mut entrants = Vec::new();
    for &setting in [contestant.setting].iter().chain(contestant.alternatives) {
        let candidate = Contestant {
            name: setting,
            setting,
            ..contestant
        };
        entrants.push(Entrant::start(run, candidate, corpus)?);
    }
    let mut trial = Figures::new(&corpus.name);
    race(
        run,
        &mut entrants,
        &[Operation::CountBatch],
        workload,
        &mut trial,
    )?;
    let times = trial
        .rows
        .iter()
        .filter_map(|row| Some((row.median(Metric::CountBatch)?, row.name)));
    let (_, setting) = times
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .context("no setting ran")?;
    figures.notes.push(format!(
        "{} is {setting}, the winner of this trial:\n\n{}",
        contestant.name,
        report::figures(&trial)
    ));
    Ok(Contestant {
        setting,
        ..contestant
    })
}
