//! `sufflex locate`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use sufflex_archive::{Archive, Hit};
use sufflex_core::Printable;
use sufflex_search::locate_with_mismatches;

use crate::output::{BytesField, stdout, write_json_line};
use crate::patterns::{Batch, Label, Query};
use crate::size::parse_positive;
use crate::{Common, Outcome};

/// List the documents and offsets at which a pattern occurs
///
/// Prints DOCUMENT<tab>OFFSET, by document and then by offset. Offsets count bytes from 0, as
/// 'sufflex cat --range' does. With -f, each line starts with the pattern's line number, or a read's
/// name, and a tab. With --mismatches a column has their number. With --both-strands a
/// last column is + or -, and OFFSET is still where the match
/// starts in the document.
/// The status is 1 if nothing is found.
#[derive(Debug, Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub(crate) struct Locate {
    #[command(flatten)]
    query: Query,
    /// Give at most N hits of each pattern: any N, not the first N, which is what makes it cheap
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    limit: Option<NonZeroUsize>,
    /// Print a JSON object a line, with the keys line (with -f), name (of a read), document, offset,
    /// mismatches and strand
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
    #[serde(flatten)]
    label: &'a Label<'a>,
    #[serde(flatten)]
    document: BytesField<'a>,
    offset: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    mismatches: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strand: Option<char>,
}

/// A hit, and its strand if both are searched. `+` sorts before `-`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    hit: Hit,
    strand: Option<char>,
    mismatches: Option<usize>,
}

/// Prints the hits of one batch.
struct Printer<'a, W> {
    options: &'a Locate,
    archive: &'a Archive,
    batch: &'a Batch,
    out: W,
    /// Those of `pattern` that are not printed yet.
    found: Vec<Found>,
    pattern: usize,
}

impl Locate {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        let archive = common.open(self.query.archives()?)?;
        let (mut out, mut outcome) = (stdout(), Outcome::NothingFound);
        self.query.for_each_batch(|batch| {
            let mut printer = Printer {
                options: &self,
                archive: &archive,
                batch,
                out: &mut out,
                found: Vec::new(),
                pattern: 0,
            };
            let (searches, limit) = (batch.searches(), self.limit.map(NonZeroUsize::get));
            if let Some(most) = self.query.mismatches {
                locate_with_mismatches(&archive, &searches, most, |search, hits| {
                    outcome = Outcome::Done;
                    printer
                        .take(
                            search,
                            hits.iter()
                                .map(|near| (near.hit(), Some(near.mismatches()))),
                        )
                        .map(ControlFlow::Continue)
                })?;
            } else {
                archive.locate_each(&searches, limit, |search, hits| {
                    outcome = Outcome::Done;
                    printer
                        .take(search, hits.iter().map(|&hit| (hit, None)))
                        .map(ControlFlow::Continue)
                })?;
            }
            printer.print()?;
            Ok(out.flush()?)
        })?;
        Ok(outcome)
    }
}

impl<W: Write> Printer<'_, W> {
    /// The two strands of a pattern come one after the other, so their hits wait to be sorted together.
    fn take(
        &mut self,
        search: usize,
        hits: impl Iterator<Item = (Hit, Option<usize>)>,
    ) -> sufflex_core::Result<()> {
        let strands = self.options.query.strands();
        if strands == 1 || search / strands != self.pattern {
            self.print()?;
        }
        self.pattern = search / strands;
        let strand = (strands > 1).then_some(['+', '-'][search % 2]);
        self.found.extend(hits.map(|(hit, mismatches)| Found {
            hit,
            strand,
            mismatches,
        }));
        Ok(())
    }

    fn print(&mut self) -> sufflex_core::Result<()> {
        self.found.sort();
        self.found
            .truncate(self.options.limit.map_or(usize::MAX, NonZeroUsize::get));
        let label = self.batch.label(self.pattern);
        for found in self.found.chunk_by(|a, b| a.hit.member() == b.hit.member()) {
            let member = self.archive.member(found[0].hit.member())?;
            let first = label.column().map_or(String::new(), |column| column + "\t");
            let columns = format!("{first}{}", Printable::new(member.name()));
            for &Found {
                hit,
                strand,
                mismatches,
            } in found
            {
                let (document, offset) = (BytesField::new("document", member.name()), hit.offset());
                if self.options.json {
                    write_json_line(
                        &mut self.out,
                        &Record {
                            label: &label,
                            document,
                            offset,
                            mismatches,
                            strand,
                        },
                    )?;
                    continue;
                }
                write!(self.out, "{columns}\t{offset}")?;
                mismatches
                    .into_iter()
                    .try_for_each(|count| write!(self.out, "\t{count}"))?;
                strand
                    .into_iter()
                    .try_for_each(|strand| write!(self.out, "\t{strand}"))?;
                writeln!(self.out)?;
            }
        }
        self.found.clear();
        Ok(())
    }
}
