//! `sufflex count`.

use std::io::Write;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::output::{BytesField, stdout, write_json_line};
use crate::patterns::Query;
use crate::{Common, Outcome};

/// Count the occurrences of a pattern
///
/// Prints one number for each pattern. Overlapping matches count, and no match crosses two
/// documents. The time depends on the pattern's length, not on how often it occurs.
#[derive(Debug, Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub(crate) struct Count {
    #[command(flatten)]
    query: Query,
    /// Print a JSON object a line, with the keys line (with -f), pattern and count
    #[arg(long)]
    json: bool,
}

const USAGE: &str = "sufflex count [OPTIONS] PATTERN ARCHIVE...
       sufflex count [OPTIONS] -f FILE ARCHIVE...";

const EXAMPLES: &str = "\
Examples:
  sufflex count 'connection reset' monday.sfl tuesday.sfl
  sufflex count -f words.txt books.sfl
  sufflex count --hex 0d0a src.sfl";

#[derive(Serialize)]
struct Record<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
    #[serde(flatten)]
    pattern: BytesField<'a>,
    count: u64,
}

impl Count {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        let archive = common.open(self.query.archives()?)?;
        let mut out = stdout();
        self.query.for_each_batch(|batch| {
            let patterns = batch.patterns();
            for (position, count) in archive.count_many(&patterns).into_iter().enumerate() {
                if self.json {
                    let record = Record {
                        line: batch.line(position),
                        pattern: BytesField::new("pattern", patterns[position]),
                        count,
                    };
                    write_json_line(&mut out, &record)?;
                } else {
                    writeln!(out, "{count}")?;
                }
            }
            Ok(out.flush()?)
        })?;
        Ok(Outcome::Done)
    }
}
