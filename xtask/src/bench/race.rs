//! Contestants that take turns on the same queries.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use bench_driver::{Operation, Reply, Request};

use super::contestants::Contestant;
use super::driver::{Driver, Server};
use super::figures::{Figures, Load, Metric};
use super::{Corpus, Run, turns};

/// Where a race's queries come from.
pub(super) trait Queries {
    /// What sizes are divided by.
    fn text_bytes(&self) -> usize;

    /// Writes the queries of one heat to `file`. No two heats share theirs, so that no contestant
    /// finds the paths of its queries in the processor's caches.
    fn write(&self, operation: Operation, load: Load, round: usize, file: &Path)
    -> Result<Request>;
}

/// A contestant that is ready to answer.
pub(super) struct Entrant {
    contestant: Contestant,
    server: Server,
}

impl Entrant {
    pub(super) fn start(run: &mut Run, contestant: Contestant, corpus: &Corpus) -> Result<Self> {
        let server = Driver::new(run, &contestant, corpus)?.serve(&run.cache)?;
        Ok(Self { contestant, server })
    }

    pub(super) fn index_bytes(&self) -> u64 {
        self.server.index_bytes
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

/// Round 0 is not recorded: it compares answers, and faults in each index.
pub(super) fn race(
    run: &Run,
    entrants: &mut [Entrant],
    operations: &[Operation],
    workload: &impl Queries,
    figures: &mut Figures,
) -> Result<()> {
    for Entrant { contestant, server } in &*entrants {
        let size = server.index_bytes as f64 / workload.text_bytes() as f64;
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
        Operation::Lines => Metric::Lines,
        Operation::Rank => Metric::Rank,
        Operation::RankBatch => Metric::RankBatch,
        Operation::Select => Metric::Select,
        Operation::SelectBatch => Metric::SelectBatch,
        Operation::Parent => Metric::Parent,
        Operation::Depth => Metric::Depth,
        Operation::Link => Metric::Link,
        Operation::Ancestor => Metric::Ancestor,
        Operation::Lookup => Metric::Lookup,
        Operation::List => Metric::List,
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
