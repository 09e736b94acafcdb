//! `sufflex locate`.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use sufflex_archive::Hit;
use sufflex_core::Printable;

use crate::output::{BytesField, stdout, write_json_line};
use crate::patterns::Query;
use crate::size::parse_positive;
use crate::{Common, Outcome};

/// List the documents and offsets at which a pattern occurs
///
/// Prints DOCUMENT<tab>OFFSET, by document and then by offset. Offsets count bytes from 0, as
/// 'sufflex cat --range' does. With -f, each line starts with the pattern's line number and a tab.
/// The status is 1 if nothing is found.
#[derive(Debug, Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub(crate) struct Locate {
    #[command(flatten)]
    query: Query,
    /// Give at most N hits of each pattern: any N, not the first N, which is what makes it cheap
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    limit: Option<NonZeroUsize>,
    /// Print a JSON object a line, with the keys line (with -f), document and offset
    #[arg(long)]
    json: bool,
}

const USAGE: &str = "sufflex locate [OPTIONS] PATTERN ARCHIVE...
       sufflex locate [OPTIONS] -f FILE ARCHIVE...";

const EXAMPLES: &str = "\
Examples:
  sufflex locate 'connection reset' logs.sfl
  sufflex locate --limit 10 the books.sfl
  sufflex locate -f reads.txt --json genome.sfl";

#[derive(Serialize)]
struct Record<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
    #[serde(flatten)]
    document: BytesField<'a>,
    offset: u64,
}

impl Locate {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        let archive = common.open(self.query.archives()?)?;
        let limit = self.limit.map(NonZeroUsize::get);
        let (mut out, mut outcome) = (stdout(), Outcome::NothingFound);
        self.query.for_each_batch(|batch| {
            archive.locate_each(&batch.patterns(), limit, |position, hits| {
                outcome = Outcome::Done;
                for hits in hits.chunk_by(|a, b| a.member() == b.member()) {
                    let document = archive.member(hits[0].member())?;
                    self.print(&mut out, batch.line(position), document.name(), hits)?;
                }
                Ok(())
            })?;
            Ok(out.flush()?)
        })?;
        Ok(outcome)
    }

    fn print(
        &self,
        out: &mut impl Write,
        line: Option<u64>,
        name: &[u8],
        hits: &[Hit],
    ) -> io::Result<()> {
        let mut offsets = hits.iter().map(|hit| hit.offset());
        if self.json {
            return offsets.try_for_each(|offset| {
                let record = Record {
                    line,
                    document: BytesField::new("document", name),
                    offset,
                };
                write_json_line(out, &record)
            });
        }
        let columns = match line {
            Some(line) => format!("{line}\t{}", Printable::new(name)),
            None => Printable::new(name).to_string(),
        };
        offsets.try_for_each(|offset| writeln!(out, "{columns}\t{offset}"))
    }
}
