//! `sufflex compress` and `sufflex decompress`.

mod files;

use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use indicatif::HumanBytes;
use sufflex_compress::{Compressor, Decoder, Method};
use sufflex_core::{Error, ErrorKind, Printable};

use super::info::share;
use crate::interrupt::clean_up_on_signal;
use crate::output::{summarize, warn};
use crate::progress::Bar;
use crate::size::{parse_positive_size, parse_size};
use crate::{Common, Outcome, failure};
use files::{Input, Output};

pub(crate) const EXTENSION: &str = "sflz";

/// Compress files, each to FILE.sflz
///
/// The input is kept. With no file, or -, it compresses standard input to standard output. The result
/// is smaller than an archive, but cannot be searched.
#[derive(Debug, Args)]
#[command(
    args_override_self = true,
    after_help = "Examples:
  sufflex compress book.txt
  sufflex compress --method boost < dump.sql > dump.sql.sflz
  tar -I 'sufflex compress' -cf src.tar.sflz src"
)]
pub(crate) struct Compress {
    #[command(flatten)]
    shared: Decompress,
    /// context, boost, wavelet, mtf, huffman, order0, orderK or words
    ///
    /// context makes the smallest files, and boost decompresses fastest among the strong ones. The
    /// others are the compressors of the papers. order1 to order8 name a K, and orderK is order2. mtf
    /// takes seconds for each megabyte.
    #[arg(long, default_value_t)]
    method: Method,
    /// The most text in a block; larger ones compress better and take more memory [default: by method, 64M for context]
    #[arg(short, long, value_name = "SIZE", value_parser = parse_positive_size)]
    block_size: Option<usize>,
    /// Code each block as one piece, without the partitioner
    #[arg(long)]
    unsplit: bool,
}

/// Decompress files, each from FILE.sflz to FILE
///
/// The input is kept. With no file, or -, it decompresses standard input to standard output. Streams
/// that were concatenated decode as one.
#[derive(Debug, Args)]
#[command(
    args_override_self = true,
    after_help = "Example:\n  sufflex decompress book.txt.sflz"
)]
pub(crate) struct Decompress {
    /// The files to read
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write, for one input; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, conflicts_with = "output")]
    stdout: bool,
    /// Decompress
    #[arg(short, long)]
    decompress: bool,
    /// Only check that compressed files are whole
    #[arg(short, long, conflicts_with = "output")]
    test: bool,
    /// Replace files that exist, and read or write binary data on a terminal
    #[arg(short, long)]
    force: bool,
    /// Keep the input, as always
    #[arg(short, long)]
    keep: bool,
    /// Print no summary or progress
    #[arg(short, long)]
    quiet: bool,
    /// The most memory to decompress with; a block that needs more is refused
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "1G")]
    memory: u64,
}

impl Compress {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        if self.shared.decompress || self.shared.test {
            return self.shared.run(common);
        }
        let mut options = Compressor::new().method(self.method);
        options = self
            .block_size
            .into_iter()
            .fold(options, Compressor::block_size);
        options = common
            .threads
            .into_iter()
            .fold(options, Compressor::threads);
        options = options.unsplit(self.unsplit);
        // Bad options are refused before any file is made.
        options.memory_to_decompress(0)?;
        let name = |path: &Path| {
            Ok([path.as_os_str(), EXTENSION.as_ref()]
                .join(".".as_ref())
                .into())
        };
        self.shared.each("Compressing", name, |input, output| {
            ensure!(
                self.shared.force || !output.is_terminal(),
                "will not write compressed data to a terminal; name a file, redirect the output, or pass --force"
            );
            let mut encoder = options.encoder(output)?;
            let len = io::copy(&mut BufReader::with_capacity(1 << 20, input), &mut encoder).map_err(Error::from)?;
            encoder.finish()?;
            let needed = options.memory_to_decompress(len)?;
            if needed > Decoder::DEFAULT_MEMORY_LIMIT && !self.shared.quiet {
                warn(format_args!(
                    "a block of this size needs --memory {}M to decompress",
                    needed.div_ceil(1 << 20)
                ));
            }
            Ok(())
        })
    }
}

impl Decompress {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        let name = |path: &Path| match path.extension() {
            Some(extension) if extension == EXTENSION => Ok(path.with_extension("")),
            _ => bail!(
                "{}: does not end in .{EXTENSION}; name the output with -o, or pass -c",
                Printable::path(path)
            ),
        };
        self.each("Decompressing", name, |input, output| {
            ensure!(
                self.force || input.path.is_some() || !io::stdin().is_terminal(),
                "will not read compressed data from a terminal; name a file, or pass --force"
            );
            let name = input.name().to_owned();
            let decoder = Decoder::new(BufReader::new(input)).memory_limit(self.memory);
            let mut decoder = common.threads.into_iter().fold(decoder, Decoder::threads);
            loop {
                let text = decoder.fill_buf().map_err(|error| explain(error.into(), &name))?;
                let len = text.len();
                if len == 0 {
                    return Ok(());
                }
                ensure!(
                    self.force || !output.is_terminal() || !is_binary(text),
                    "{}: holds binary data, which will not be written to a terminal; redirect the output, or pass --force",
                    Printable::path(&name)
                );
                output.write_all(text).map_err(Error::from)?;
                decoder.consume(len);
            }
        })
    }

    /// As with zstd, a file that fails does not stop the others.
    fn each(
        &self,
        verb: &'static str,
        name: impl Fn(&Path) -> Result<PathBuf>,
        work: impl Fn(&mut Input, &mut Output) -> Result<()>,
    ) -> Result<Outcome> {
        ensure!(
            self.output.is_none() || self.files.len() <= 1,
            "-o takes one input; pass -c to join several"
        );
        clean_up_on_signal();
        let convert = |path: &Path| {
            let mut input = Input::open(path)?;
            let mut output = match (self.output.as_deref(), &input.path) {
                _ if self.test => Output::discard(),
                (Some(target), _) if target != Path::new("-") => {
                    Output::create(target, &input, self.force)?
                }
                (None, Some(path)) if !self.stdout => {
                    Output::create(&name(path)?, &input, self.force)?
                }
                _ => Output::standard(),
            };
            let len = input.len();
            input.bar = (!self.quiet && !output.is_terminal() && input.path.is_some())
                .then(|| Bar::start(verb, move || len));
            work(&mut input, &mut output)?;
            input.bar = None;
            let (target, written) = (output.path.clone(), output.written);
            output.finish(&input)?;
            let source = Printable::path(input.name());
            match target {
                _ if self.quiet => {}
                Some(target) => summarize(format_args!(
                    "{source}: {} to {} ({}) in {}",
                    HumanBytes(input.read),
                    HumanBytes(written),
                    share(written, input.read),
                    Printable::path(&target)
                )),
                None if self.test => {
                    summarize(format_args!("{source}: ok, {}", HumanBytes(written)))
                }
                None => {}
            }
            anyhow::Ok(())
        };
        let mut outcome = Outcome::Done;
        for path in self
            .files
            .iter()
            .map(PathBuf::as_path)
            .chain(self.files.is_empty().then_some(Path::new("-")))
        {
            match convert(path) {
                Err(error) if failure::is_closed_pipe(&error) => break,
                Err(error) => {
                    failure::report(&error);
                    outcome = Outcome::Failed;
                }
                Ok(()) => {}
            }
        }
        Ok(outcome)
    }
}

/// Whether it has a byte that steers a terminal, other than those that lay out text.
fn is_binary(text: &[u8]) -> bool {
    text.iter()
        .any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace())
}

fn explain(error: Error, name: &Path) -> anyhow::Error {
    match error.kind() {
        ErrorKind::Foreign => anyhow::anyhow!(
            "{}: not made by 'sufflex compress'; an archive opens with 'sufflex extract'",
            Printable::path(name)
        ),
        _ => error.in_file(name).into(),
    }
}
