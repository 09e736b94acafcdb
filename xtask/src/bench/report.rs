//! Figures and verdicts as Markdown.

use std::collections::BTreeSet;
use std::process::Command;
use std::{env, fs, thread};

use anyhow::Result;

use super::figures::Figures;
use super::targets::{Bound, CONTESTS, Contest};
use crate::process::Run;

/// The hardware and the compiler, in a line.
pub(super) fn machine() -> Result<String> {
    let field = |file: &str, key: &str| {
        let text = fs::read_to_string(file).ok()?;
        let mut fields = text.lines().filter_map(|line| line.split_once(':'));
        let (_, value) = fields.find(|(name, _)| name.trim() == key)?;
        Some(value.trim().to_owned())
    };
    let cpu = |key| field("/proc/cpuinfo", key).unwrap_or_else(|| "unknown".into());
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.strip_suffix(" kB")?.parse::<u64>().ok())
        .map_or("unknown".into(), |kibibytes| {
            format!("{} GiB", kibibytes >> 20)
        });
    Ok(format!(
        "{} ({}, family {}), {} cores, {memory} of memory; {}.",
        cpu("model name"),
        env::consts::ARCH,
        cpu("cpu family"),
        thread::available_parallelism()?,
        Command::new("rustc").arg("--version").read()?.trim(),
    ))
}

/// A row for each contestant and a column for each metric, and then the notes.
pub(super) fn figures(figures: &Figures) -> String {
    let metrics: BTreeSet<_> = figures.rows.iter().flat_map(|row| row.metrics()).collect();
    let mut header = vec![String::new()];
    header.extend(
        metrics
            .iter()
            .map(|m| format!("{} ({})", m.name(), m.unit())),
    );
    let rows = figures.rows.iter().map(|row| {
        let mut cells = vec![row.name.to_owned()];
        cells.extend(
            metrics
                .iter()
                .map(|&m| row.median(m).map(number).unwrap_or_default()),
        );
        cells
    });
    let mut paragraphs = vec![table(&header, rows)];
    paragraphs.extend(figures.notes.iter().cloned());
    paragraphs.join("\n\n")
}

/// A row for each target that was measured, and a column for each corpus.
pub(super) fn targets(corpora: &[Figures]) -> Option<String> {
    let mut header = ["Ours", "Measure", "Peer", "Target"]
        .map(String::from)
        .to_vec();
    header.extend(corpora.iter().map(|figures| figures.corpus.clone()));
    let mut rows = Vec::new();
    for contest in CONTESTS {
        for &bound in contest.targets {
            let verdicts = corpora
                .iter()
                .map(|figures| verdict(contest, bound, figures));
            let verdicts: Vec<_> = verdicts.collect();
            if verdicts.iter().any(Option::is_some) {
                let mut cells = describe(contest, bound).to_vec();
                cells.extend(verdicts.into_iter().map(Option::unwrap_or_default));
                rows.push(cells);
            }
        }
    }
    (!rows.is_empty()).then(|| table(&header, rows))
}

fn describe(contest: &Contest, bound: Bound) -> [String; 4] {
    let (metric, peer, target) = match bound {
        Bound::AtMost(metric, most) => (metric, contest.peer, format!("at most {most}x")),
        Bound::Faster(metric, least) => (metric, contest.peer, format!("{least}x faster")),
        Bound::Limit(metric, most) => (metric, "", format!("at most {most} {}", metric.unit())),
    };
    [contest.ours, metric.name(), peer, &target].map(String::from)
}

fn verdict(contest: &Contest, bound: Bound, figures: &Figures) -> Option<String> {
    let outcome = contest.outcome(bound, figures)?;
    let holds = contest.corpora.contains(&figures.corpus.as_str());
    let times = match bound {
        // The figure itself is in the corpus's own table.
        Bound::Limit(..) => holds.then_some("")?,
        _ => "x",
    };
    let verdict = if !holds {
        ""
    } else if bound.is_met_by(outcome) {
        ", met"
    } else {
        ", **missed**"
    };
    Some(format!("{}{times}{verdict}", number(outcome)))
}

pub(super) fn table(header: &[String], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |cells: &[String]| format!("| {} |", cells.join(" | "));
    let mut lines = vec![line(header), format!("{}|", "|---".repeat(header.len()))];
    lines.extend(rows.into_iter().map(|cells| line(&cells)));
    lines.join("\n")
}

/// At least three significant digits, down to a tenth.
fn number(value: f64) -> String {
    let decimals = [1.0, 10.0, 100.0]
        .iter()
        .filter(|&&step| value < step)
        .count();
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::super::contestants::{BALANCED, SDSL_RRR};
    use super::super::figures::Metric;
    use super::*;

    fn measured(corpus: &str, size: f64, locate: f64) -> Figures {
        let mut figures = Figures::new(corpus);
        figures.record(BALANCED.name, Metric::Size, size);
        figures.record(BALANCED.name, Metric::Locate, locate);
        figures.record(SDSL_RRR.name, Metric::Size, 0.4);
        figures.record(SDSL_RRR.name, Metric::Locate, 1000.0);
        figures
    }

    #[test]
    fn verdicts_follow_the_direction_of_each_bound_and_only_on_its_corpora() {
        let corpora = [
            measured("english", 0.2, 200.0),
            measured("dna", 0.8, 50.0),
            measured("other", 0.8, 50.0),
        ];
        assert_eq!(
            targets(&corpora).unwrap(),
            "| Ours | Measure | Peer | Target | english | dna | other |\n\
             |---|---|---|---|---|---|---|\n\
             | Sufflex balanced | Size | SDSL rrr | at most 1.1x | \
             0.500x, met | 2.00x, **missed** | 2.00x |\n\
             | Sufflex balanced | Locate | SDSL rrr | 10x faster | \
             5.00x, **missed** | 20.0x, met | 20.0x |\n\
             | Sufflex balanced | Size | SDSL rrr | at most 1x | \
             0.500x, met | 2.00x, **missed** | 2.00x |\n\
             | Sufflex balanced | Locate | SDSL rrr | 20x faster | \
             5.00x, **missed** | 20.0x, met | 20.0x |"
        );
    }

    #[test]
    fn a_missing_peer_yields_no_verdict() {
        let mut figures = Figures::new("english");
        figures.record(BALANCED.name, Metric::Size, 0.3);
        assert_eq!(targets(&[figures]), None);
    }
}
