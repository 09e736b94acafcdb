//! The query suite: size, count, locate and extract.

use std::fs;

use anyhow::{Context, Result, ensure};
use bench_driver::{DenseAlphabet, Operation, Reply};

use super::contestants::{self, Contestant, Texts};
use super::driver::{Driver, Server};
use super::figures::{Figures, Load, Metric};
use super::workload::Workload;
use super::{Corpus, Run, report, turns};

/// A contestant that is ready to answer.
struct Entrant {
    contestant: Contestant,
    server: Server,
}

impl Entrant {
    fn start(run: &mut Run, contestant: Contestant, corpus: &Corpus) -> Result<Self> {
        let server = Driver::new(run, &contestant, corpus)?.serve(&run.cache)?;
        Ok(Self { contestant, server })
    }

    /// What it runs in a heat of `operation`. Without a batch call, a batch is a loop.
    fn operation_for(&self, operation: Operation, load: Load) -> Option<Operation> {
        let Contestant {
            operations,
            load: most,
            ..
        } = self.contestant;
        match operation {
            _ if load == Load::Full && most != Load::Full => None,
            _ if operations.contains(&operation) => Some(operation),
            Operation::CountBatch => Some(Operation::Count),
            _ => None,
        }
    }
}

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
    race(run, &mut entrants, &Operation::ALL, &workload, &mut figures)?;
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

/// Round 0 is not recorded: it compares answers, and faults in each index.
fn race(
    run: &Run,
    entrants: &mut [Entrant],
    operations: &[Operation],
    workload: &Workload,
    figures: &mut Figures,
) -> Result<()> {
    for Entrant { contestant, server } in &*entrants {
        let size = server.index_bytes as f64 / workload.text().len() as f64;
        figures.record(contestant.name, Metric::Size, size);
    }
    let is_slow = |entrant: &Entrant| entrant.contestant.load == Load::Tenth;
    let has_slow = entrants.iter().any(is_slow);
    let scratch = run.cache.scratch()?;
    let file = scratch.path().join("queries");
    for round in 0..=run.rounds {
        match round {
            0 => eprintln!("{}: comparing answers", figures.corpus),
            _ => eprintln!("{}: round {round} of {}", figures.corpus, run.rounds),
        }
        let loads: &[Load] = match round {
            0 => &[Load::Tenth],
            _ if has_slow => &[Load::Full, Load::Tenth],
            _ => &[Load::Full],
        };
        for &operation in operations {
            for &load in loads {
                let mut request = workload.write(operation, load, round, &file)?;
                let mut heat = Vec::new();
                for turn in turns(entrants.len(), round) {
                    let entrant = &mut entrants[turn];
                    if let Some(operation) = entrant.operation_for(operation, load) {
                        let name = entrant.contestant.name;
                        request.operation = operation;
                        let reply = entrant.server.ask(&request).context(name)?;
                        heat.push(Finish { name, reply });
                    }
                }
                compare_answers(operation, &heat)?;
                for Finish { name, reply } in heat.into_iter().filter(|_| round > 0) {
                    let time = reply.nanoseconds as f64 / reply.units as f64;
                    figures.record_at(load, name, metric(operation), time);
                }
            }
        }
    }
    Ok(())
}

/// One contestant's result in a heat: one operation on one file of queries.
struct Finish {
    name: &'static str,
    reply: Reply,
}

fn compare_answers(operation: Operation, heat: &[Finish]) -> Result<()> {
    for pair in heat.windows(2) {
        let (first, second) = (&pair[0], &pair[1]);
        ensure!(
            first.reply.digest == second.reply.digest && first.reply.units == second.reply.units,
            "{} and {} give different answers to {}",
            first.name,
            second.name,
            operation.name()
        );
    }
    Ok(())
}

fn metric(operation: Operation) -> Metric {
    match operation {
        Operation::Count => Metric::Count,
        Operation::CountBatch => Metric::CountBatch,
        Operation::Locate => Metric::Locate,
        Operation::Extract => Metric::Extract,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_different_answer_ends_the_run_and_is_named() {
        let finish = |name, nanoseconds, digest| Finish {
            name,
            reply: Reply {
                nanoseconds,
                units: 20,
                digest,
            },
        };
        let heat = [finish("a", 1, 7), finish("b", 2, 7), finish("c", 3, 8)];
        assert!(compare_answers(Operation::Locate, &heat[..2]).is_ok());
        let error = compare_answers(Operation::Locate, &heat).unwrap_err();
        assert_eq!(
            error.to_string(),
            "b and c give different answers to locate"
        );
    }
}
