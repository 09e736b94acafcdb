//! `sufflex build`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use indicatif::HumanBytes;
use sufflex_archive::{Archive, ArchiveBuilder, IndexBuilder};
use sufflex_core::Printable;
use sufflex_csa::{Csa, CsaBuilder, Variant};
use sufflex_fm::{FmIndex, FmIndexBuilder, Preset};
use sufflex_lzindex::LzIndex;
use sufflex_suffix::SaIndex;

use super::info::share;
use super::{Force, Sources};
use crate::output::{counted, summarize, warn, warn_skipped};
use crate::progress::Bar;
use crate::size::parse_size;
use crate::{Common, Outcome};

/// Make an archive of files and directories
///
/// Each file becomes a document, named by its path as given, less any leading / or ../.
/// Directories are read whole, hidden files too, and symbolic links inside them are kept as links.
/// The archive appears only once it is complete.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Build {
    #[command(flatten)]
    sources: Sources,
    /// The archive to write; by custom its name ends in .sfl
    #[arg(short, long, value_name = "ARCHIVE")]
    output: PathBuf,
    /// The kind of index
    #[arg(long, value_enum, default_value_t = Kind::Fm)]
    kind: Kind,
    /// The trade of size for speed
    #[arg(long, value_parser = preset_parser(), default_value_t = Preset::default())]
    preset: Preset,
    /// Keep one suffix-array sample in N [default: 32, or 256 for the small preset]
    ///
    /// Halving N makes locate about twice as fast and doubles the size of the samples, which
    /// 'sufflex info' shows. It does not affect count.
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// The most text in one shard, such as 64M or 1G [default: 128M]
    ///
    /// Shards are built in parallel, each with about six times its size in memory. Every search
    /// visits every shard, so fewer and larger ones search faster.
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    shard_size: Option<u64>,
    #[command(flatten)]
    force: Force,
}

const EXAMPLES: &str = "\
Examples:
  sufflex build logs notes.txt -o all.sfl
  sufflex build genome.txt --preset fast --sample 8 -o genome.sfl
  zstd -dc big.log.zst | sufflex build - -o big.sfl";

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Kind {
    /// An FM-index: the fastest to count
    Fm,
    /// Grossi, Gupta and Vitter's compressed suffix array: smaller, and slower
    Csa,
    /// Sadakane's compressed suffix array: larger, and quick to locate and extract
    Sadakane,
    /// An LZ-index: 1.2 to 1.5 times the text, or 4 for random bytes, and quick to locate many hits
    Lz,
    /// A plain suffix array: five times the text, with nothing to decode
    Sa,
}

fn preset_parser() -> impl TypedValueParser<Value = Preset> {
    PossibleValuesParser::new([
        PossibleValue::new("fast").help("The fastest searches, in a larger archive"),
        PossibleValue::new("balanced").help("A compressed archive that still searches quickly"),
        PossibleValue::new("small")
            .help("The least space, for fm and csa about a gzip file's; locate is much slower"),
    ])
    .try_map(|name| name.parse::<Preset>())
}

impl Build {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        if self.output == Path::new("-") {
            bail!("an archive cannot go to standard output; name a file after -o");
        }
        let started = Instant::now();
        let inputs = self.sources.inputs();
        let measured = inputs.clone().output(&self.output);
        let bar = Bar::start("Indexing", move || measured.measure());
        let builder = self.builder(common);
        let skipped = builder.build(&inputs, &self.output, self.force.if_exists(), &bar)?;
        drop(bar);
        warn_skipped(&skipped);
        let archive = Archive::open(&self.output)?;
        let size = archive.sizes().total();
        summarize(format_args!(
            "{}: {}, {} of text in {} ({}), {:.1} s",
            Printable::path(&self.output),
            counted(archive.document_count() as u64, "document"),
            HumanBytes(archive.text_len()),
            HumanBytes(size),
            share(size, archive.text_len()),
            started.elapsed().as_secs_f64(),
        ));
        Ok(Outcome::Done)
    }

    fn builder(&self, common: &Common) -> ArchiveBuilder {
        let mut builder = Archive::builder().index(self.index());
        if let Some(bytes) = self.shard_size {
            builder = builder.shard_size(bytes.try_into().unwrap_or(usize::MAX));
        }
        if let Some(threads) = common.threads {
            builder = builder.threads(threads);
        }
        builder
    }

    fn index(&self) -> IndexBuilder {
        let csa = |variant: Variant| {
            let index = Csa::builder().variant(variant).preset(self.preset);
            self.sample
                .into_iter()
                .fold(index, CsaBuilder::sample_rate)
                .into()
        };
        match self.kind {
            Kind::Fm => {
                let index = FmIndex::builder().preset(self.preset);
                self.sample
                    .into_iter()
                    .fold(index, FmIndexBuilder::sample_rate)
                    .into()
            }
            Kind::Lz => self.without_options("an LZ-index", LzIndex::builder().into()),
            Kind::Sa => self.without_options("a plain suffix array", SaIndex::builder().into()),
            Kind::Csa => csa(Variant::GrossiGuptaVitter),
            Kind::Sadakane => csa(Variant::Sadakane),
        }
    }

    fn without_options(&self, kind: &str, index: IndexBuilder) -> IndexBuilder {
        if self.sample.is_some() || self.preset != Preset::default() {
            warn(format_args!(
                "{kind} has no presets or samples, so --preset and --sample are ignored"
            ));
        }
        index
    }
}
