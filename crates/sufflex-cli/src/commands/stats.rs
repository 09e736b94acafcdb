//! `sufflex stats`.

use std::io::Write;

use anyhow::Result;
use clap::Args;
use rayon::prelude::*;
use serde::Serialize;
use sufflex_lz77::Parser;
use sufflex_lzindex::lz78;
use sufflex_partition::entropy;
use sufflex_suffix::Bwt;

use crate::output::{stdout, write_json_line};
use crate::progress::Bar;
use crate::text_file::TextFile;
use crate::{Common, Outcome};

/// Measure how compressible a file is
///
/// Prints one JSON object: length in bytes; alphabet, the number of distinct bytes; entropy, the bits
/// for each byte given the 0 to 4 bytes before it; bwt_runs, the runs of equal bytes in the
/// Burrows-Wheeler transform, which are few in repetitive text; lz77_phrases, the triples of the
/// greedy LZ77 parse; and lz78_phrases.
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  sufflex stats book.txt")]
pub(crate) struct Stats {
    #[command(flatten)]
    text: TextFile,
    /// Accepted as by other commands; the output is always JSON
    #[arg(long)]
    json: bool,
}

const HIGHEST_ORDER: usize = 4;

#[derive(Serialize)]
struct Report {
    length: usize,
    alphabet: usize,
    entropy: Vec<f64>,
    bwt_runs: usize,
    lz77_phrases: usize,
    lz78_phrases: usize,
}

impl Stats {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        let text = self.text.read(None)?;
        let bar = Bar::start("Measuring", || None);
        let report = common.in_pool(|| Report::of(&text))??;
        drop(bar);
        let mut out = stdout();
        write_json_line(&mut out, &report)?;
        out.flush()?;
        Ok(Outcome::Done)
    }
}

impl Report {
    fn of(text: &[u8]) -> Result<Self> {
        let mut occurs = [false; 256];
        text.iter()
            .for_each(|&byte| occurs[usize::from(byte)] = true);
        let orders = (0..=HIGHEST_ORDER).into_par_iter();
        // The two suffix sorts take turns, which halves the peak of memory.
        let ((bwt_runs, lz77_phrases), (entropy, lz78_phrases)) = rayon::join(
            || {
                (
                    Bwt::new(text).map(|bwt| bwt.runs()),
                    Parser::new().triples(text).map(Iterator::count),
                )
            },
            || {
                (
                    orders.map(|order| entropy::order_k(text, order)).collect(),
                    lz78::parse(text).map(|phrases| phrases.len()),
                )
            },
        );
        Ok(Self {
            length: text.len(),
            alphabet: occurs.into_iter().filter(|&occurs| occurs).count(),
            entropy,
            bwt_runs: bwt_runs?,
            lz77_phrases: lz77_phrases?,
            lz78_phrases: lz78_phrases?,
        })
    }
}
