//! The measurements of one suite on one corpus.

use std::collections::BTreeMap;

/// What is measured. Less is better for each, and tables list them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Metric {
    Size,
    Count,
    CountBatch,
    Locate,
    Extract,
    Lines,
    Rank,
    RankBatch,
    Select,
    SelectBatch,
    Bits,
    Bytes,
    Compress,
    Decompress,
    Parent,
    Depth,
    Link,
    Ancestor,
    AllFour,
    Lookup,
    List,
    PageReads,
    Build,
    BuildMemory,
    PeakResident,
    Restore,
    CountProcess,
    Heap,
    Time,
    Cost,
}

impl Metric {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Size | Self::Bits | Self::Bytes => "Size",
            Self::Compress => "Compress",
            Self::Decompress => "Decompress",
            Self::Count => "Count",
            Self::CountBatch => "Batch count",
            Self::Locate => "Locate",
            Self::Extract => "Extract",
            Self::Lines => "Lines",
            Self::Rank => "Rank",
            Self::RankBatch => "Batch rank",
            Self::Select => "Select",
            Self::SelectBatch => "Batch select",
            Self::Parent => "Parent",
            Self::Depth => "Depth",
            Self::Link => "Link",
            Self::Ancestor => "Ancestor",
            Self::AllFour => "All four",
            Self::Lookup => "Lookup",
            Self::List => "List",
            Self::PageReads => "Most reads in a lookup",
            Self::Build => "Build",
            Self::BuildMemory | Self::PeakResident => "Peak memory to build",
            Self::Restore => "Restore",
            Self::CountProcess => "Open and count",
            Self::Heap => "Heap to count",
            Self::Time => "Time",
            Self::Cost => "Cost",
        }
    }

    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Size | Self::BuildMemory => "x text",
            Self::Count | Self::CountBatch => "ns/symbol",
            Self::Locate | Self::Lines => "ns/hit",
            Self::Extract => "ns/byte",
            Self::Rank
            | Self::RankBatch
            | Self::Select
            | Self::SelectBatch
            | Self::Parent
            | Self::Depth
            | Self::Link
            | Self::Ancestor
            | Self::AllFour
            | Self::Lookup => "ns",
            Self::List => "ns/key",
            Self::PageReads => "pages",
            Self::Bits => "bits/byte",
            Self::Build | Self::Restore | Self::Time | Self::Compress | Self::Decompress => "s",
            Self::Bytes => "bytes",
            Self::Cost => "bits/kB",
            Self::CountProcess => "ms",
            Self::PeakResident | Self::Heap => "MB",
        }
    }
}

/// Which queries a sample was taken on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Load {
    /// The whole job.
    Full,
    /// A tenth as many queries, for slow contestants and for their rivals.
    Tenth,
}

/// One contestant's samples, in the order of the rounds.
pub(super) struct Row {
    pub(super) name: &'static str,
    samples: BTreeMap<(Metric, Load), Vec<f64>>,
}

impl Row {
    /// The median on the largest load measured.
    pub(super) fn median(&self, metric: Metric) -> Option<f64> {
        let loads = [Load::Full, Load::Tenth];
        let samples = loads
            .iter()
            .find_map(|&load| self.samples.get(&(metric, load)))?;
        Some(median(samples.clone()))
    }

    /// The median of `self / other` round by round, on the largest load that both were given.
    pub(super) fn ratio(&self, other: &Self, metric: Metric) -> Option<f64> {
        [Load::Full, Load::Tenth].into_iter().find_map(|load| {
            let key = (metric, load);
            let rounds = self.samples.get(&key)?.iter().zip(other.samples.get(&key)?);
            Some(median(rounds.map(|(ours, theirs)| ours / theirs).collect()))
        })
    }

    pub(super) fn metrics(&self) -> impl Iterator<Item = Metric> {
        self.samples.keys().map(|&(metric, _)| metric)
    }
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    (samples[(samples.len() - 1) / 2] + samples[samples.len() / 2]) / 2.0
}

pub(super) struct Figures {
    pub(super) corpus: String,
    /// In the order in which contestants first recorded a sample.
    pub(super) rows: Vec<Row>,
    /// Markdown paragraphs to print under the table.
    pub(super) notes: Vec<String>,
}

impl Figures {
    pub(super) fn new(corpus: &str) -> Self {
        Self {
            corpus: corpus.to_owned(),
            rows: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(super) fn row(&self, name: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.name == name)
    }

    pub(super) fn record(&mut self, name: &'static str, metric: Metric, value: f64) {
        self.record_at(Load::Full, name, metric, value);
    }

    pub(super) fn record_at(&mut self, load: Load, name: &'static str, metric: Metric, value: f64) {
        let known = self.rows.iter().position(|row| row.name == name);
        let position = known.unwrap_or_else(|| {
            let samples = BTreeMap::new();
            self.rows.push(Row { name, samples });
            self.rows.len() - 1
        });
        let samples = self.rows[position].samples.entry((metric, load));
        samples.or_default().push(value);
    }

    /// Records `parts` added up, round by round, as `sum`.
    pub(super) fn record_sums(&mut self, parts: &[Metric], sum: Metric) {
        for row in &mut self.rows {
            for ((metric, load), samples) in row.samples.clone() {
                if parts.contains(&metric) {
                    let sums = row
                        .samples
                        .entry((sum, load))
                        .or_insert(vec![0.0; samples.len()]);
                    sums.iter_mut()
                        .zip(samples)
                        .for_each(|(sum, sample)| *sum += sample);
                }
            }
        }
    }

    pub(super) fn note_absence(&mut self, name: &str, error: &anyhow::Error) {
        self.notes.push(format!("{name} did not run: {error:#}."));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_ignores_outliers() {
        assert_eq!(median(vec![900.0, 1.0, 2.0]), 2.0);
        assert_eq!(median(vec![4.0, 900.0, 1.0, 2.0]), 3.0);
    }

    #[test]
    fn a_ratio_compares_only_times_on_the_same_queries() {
        let mut figures = Figures::new("text");
        figures.record("quick", Metric::Count, 1.0);
        figures.record_at(Load::Tenth, "quick", Metric::Count, 2.0);
        figures.record_at(Load::Tenth, "slow", Metric::Count, 10.0);
        let (quick, slow) = (figures.row("quick").unwrap(), figures.row("slow").unwrap());
        assert_eq!(quick.median(Metric::Count), Some(1.0));
        assert_eq!(slow.ratio(quick, Metric::Count), Some(5.0));
        assert_eq!(slow.ratio(quick, Metric::Locate), None);
    }
}
