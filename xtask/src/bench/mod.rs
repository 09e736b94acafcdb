//! `cargo xtask bench`: measures Sufflex beside its peers, by the method of `docs/benchmarks.md`.
//!
//! Who competes ([`contestants`]) and what is asked of them ([`targets`]) are data. A suite fills
//! [`Figures`] for one corpus at a time, and [`report`] prints them. A new index or peer takes a
//! driver and a row in each table.

mod archive;
mod compression;
mod construction;
mod contestants;
mod dictionaries;
mod driver;
mod figures;
mod growth;
mod partition;
mod plot;
mod programs;
mod queries;
mod race;
mod report;
mod reporting;
mod search;
mod sequences;
mod smallest;
mod tables;
mod targets;
mod trees;
mod workload;

use std::num::NonZeroUsize;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::cache::{self, Cache};
use crate::cargo::{Flags, Workspace};
use crate::corpus;
use figures::Figures;
use programs::Programs;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// What to measure [default: all]
    suites: Vec<Suite>,
    /// A corpus of the manifest, or a path with a slash in it; may be repeated
    /// [default: those of the suite's targets]
    #[arg(long, value_name = "NAME")]
    corpus: Vec<String>,
    /// How often each contestant is timed [default: from 1 to 9, by suite]
    #[arg(long, value_name = "N")]
    rounds: Option<NonZeroUsize>,
    /// Run only the contestants with WORD in their names; may be repeated
    #[arg(long, value_name = "WORD")]
    only: Vec<String>,
    /// Leave out the contestants with WORD in their names; may be repeated
    #[arg(long, value_name = "WORD")]
    skip: Vec<String>,
    /// What the archive suite counts. It must not be able to overlap itself
    #[arg(long, default_value = "spin_lock_irqsave")]
    pattern: String,
    /// Where the queries suite draws space against time [default: space-time.svg in the target directory]
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    location: cache::Location,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// Size, count, locate and extract
    Queries,
    /// Time and memory to build an index on one thread
    Build,
    /// The command on a directory tree: build, restore and count
    Archive,
    /// The small preset beside gzip
    Size,
    /// Time and cost of partitioning
    Partition,
    /// Rank and select on plain bits
    Bits,
    /// Rank and select on a wavelet tree
    Wavelet,
    /// The tables of Grossi, Gupta and Vitter
    Tables,
    /// Count, locate and lines by pattern length, at the LZ-index's size
    Reporting,
    /// Skew, the LCP array and the external builder
    Sorting,
    /// Size and operations of compressed suffix trees
    Trees,
    /// The command under a budget, on a million documents or reads, and to merge
    Growth,
    /// sufflex grep beside ripgrep and csearch, and reads with mismatches
    Search,
    /// Dictionaries beside fst and marisa, and their page reads on disk
    Dict,
    /// sufflex compress beside bzip3 and bzip2, and what partitioning earns
    Compress,
}

struct Plan {
    title: &'static str,
    corpora: &'static [&'static str],
    rounds: usize,
    measure: fn(&mut Run, &Corpus) -> Result<Figures>,
}

impl Suite {
    fn plan(self) -> Plan {
        match self {
            Self::Queries => Plan {
                title: "Queries",
                corpora: targets::TEXTS,
                rounds: 5,
                measure: queries::measure,
            },
            Self::Build => Plan {
                title: "Building an index",
                corpora: targets::TEXTS,
                rounds: 3,
                measure: construction::measure_indexes,
            },
            Self::Archive => Plan {
                title: "The command on a tree",
                corpora: targets::LINUX,
                rounds: 3,
                measure: archive::measure,
            },
            Self::Size => Plan {
                title: "The smallest archive",
                corpora: targets::TEXTS,
                rounds: 1,
                measure: smallest::measure,
            },
            Self::Partition => Plan {
                title: "Partitioning",
                corpora: targets::MIXED_AND_LONG,
                rounds: 3,
                measure: partition::measure,
            },
            Self::Bits => Plan {
                title: "Bit vectors",
                corpora: targets::AS_BITS,
                rounds: 9,
                measure: sequences::measure_bits,
            },
            Self::Wavelet => Plan {
                title: "Wavelet trees",
                corpora: targets::ENGLISH,
                rounds: 9,
                measure: sequences::measure_wavelets,
            },
            Self::Reporting => Plan {
                title: "Reporting",
                corpora: targets::ENGLISH_AND_DNA,
                rounds: 3,
                measure: reporting::measure,
            },
            Self::Sorting => Plan {
                title: "Sorting",
                corpora: &["english", "sources"],
                rounds: 3,
                measure: construction::measure_sorts,
            },
            Self::Trees => Plan {
                title: "Suffix trees",
                corpora: &["english", "book1", "bible.txt", "world192.txt", "ecoli"],
                rounds: 5,
                measure: trees::measure,
            },
            Self::Growth => Plan {
                title: "Real collections",
                corpora: targets::LINUX,
                rounds: 1,
                measure: growth::measure,
            },
            Self::Search => Plan {
                title: "Lines and mismatches",
                corpora: targets::LINUX,
                rounds: 1,
                measure: search::measure,
            },
            Self::Dict => Plan {
                title: "Dictionaries",
                corpora: targets::LISTS,
                rounds: 9,
                measure: dictionaries::measure,
            },
            Self::Compress => Plan {
                title: "Compressors",
                corpora: &[
                    "english",
                    "sources",
                    "mixed",
                    "book1",
                    "bible.txt",
                    "world192.txt",
                    "ecoli",
                ],
                rounds: 3,
                measure: compression::measure,
            },
            Self::Tables => Plan {
                title: "When Indexing Equals Compression",
                corpora: targets::OF_THE_PAPER,
                rounds: 1,
                measure: tables::measure,
            },
        }
    }

    fn accepts(self, corpus: &Corpus) -> bool {
        corpus.path.is_dir() == matches!(self, Self::Archive | Self::Growth | Self::Search)
    }
}

struct Corpus {
    name: String,
    path: PathBuf,
}

impl Corpus {
    fn find(name: &str, cache: &Cache) -> Result<Self> {
        let path = if name.contains('/') {
            let path = Path::new(name).canonicalize();
            path.with_context(|| format!("cannot read {name}"))?
        } else {
            path::absolute(corpus::obtain(name, cache)?)?
        };
        let name = path.file_name().context("a corpus needs a name")?;
        let name = name.to_string_lossy().into_owned();
        Ok(Self { name, path })
    }
}

/// What the suites share.
struct Run<'a> {
    options: &'a Options,
    cache: Cache,
    programs: Programs,
    rounds: usize,
}

impl Run<'_> {
    fn includes(&self, contestant: &str) -> bool {
        let name = contestant.to_lowercase();
        let is_in_name = |word: &String| name.contains(&word.to_lowercase());
        let Options { only, skip, .. } = self.options;
        (only.is_empty() || only.iter().any(is_in_name)) && !skip.iter().any(is_in_name)
    }
}

/// The order of `contestants` turns in a round. Each round starts one further on.
fn turns(contestants: usize, round: usize) -> impl Iterator<Item = usize> {
    (0..contestants).map(move |turn| (turn + round) % contestants)
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut run = Run {
        options,
        cache: options.location.open()?,
        programs: Programs::default(),
        rounds: 0,
    };
    let suites = match options.suites.as_slice() {
        [] => Suite::value_variants(),
        chosen => chosen,
    };
    for name in &options.corpus {
        let corpus = Corpus::find(name, &run.cache)?;
        ensure!(
            suites.iter().any(|suite| suite.accepts(&corpus)),
            "{name} does not suit: the suites of the command take a directory, and the others a file"
        );
    }
    println!("{}", report::machine()?);
    for suite in suites {
        let plan = suite.plan();
        run.rounds = options.rounds.map_or(plan.rounds, NonZeroUsize::get);
        let names = match options.corpus.as_slice() {
            [] => plan.corpora.to_vec(),
            chosen => chosen.iter().map(String::as_str).collect(),
        };
        let mut all_figures = Vec::new();
        for name in names {
            let corpus = Corpus::find(name, &run.cache)?;
            if !suite.accepts(&corpus) {
                continue;
            }
            let figures = (plan.measure)(&mut run, &corpus).with_context(|| name.to_owned())?;
            if all_figures.is_empty() {
                println!("\n## {}\n\nMedians; rounds: {}.", plan.title, run.rounds);
            }
            println!("\n### {}\n\n{}", corpus.name, report::figures(&figures));
            all_figures.push(figures);
        }
        if let Some(table) = report::targets(&all_figures) {
            println!("\n### Against the targets\n\n{table}");
        }
        if matches!(suite, Suite::Queries) && !all_figures.is_empty() {
            let default = Workspace::Product
                .target_directory(Flags::None)
                .join("space-time.svg");
            let path = options.plot.as_ref().unwrap_or(&default);
            plot::draw(&all_figures, path)
                .with_context(|| format!("cannot draw {}", path.display()))?;
            eprintln!("drew {}", path.display());
        }
    }
    Ok(())
}
