//! `sufflex dict build`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Args;
use indicatif::HumanBytes;
use sufflex_core::{Error, Printable};
use sufflex_dict::{DictPreset, DictWriter};
use sufflex_input::{Pattern, PatternFormat, PatternReader};

use crate::Outcome;
use crate::commands::Force;
use crate::interrupt::clean_up_on_signal;
use crate::output::{counted, summarize, warn};
use crate::text_file::TextFile;

/// How many bytes of a bad line its error shows.
const QUOTED_END: usize = 40;

/// Build a dictionary from a list with one key on each line
///
/// The list may be unsorted and have duplicates and blank lines. It may have CRLF or CR line ends and a
/// byte-order mark, be in UTF-16 with such a mark, and be compressed. Spaces are part of a key.
#[derive(Debug, Args)]
#[command(mut_arg("file", |file| file.value_name("LIST").help("The list; - is standard input")))]
pub(crate) struct Build {
    #[command(flatten)]
    list: TextFile,
    /// The dictionary to write
    #[arg(short, long, value_name = "DICT")]
    output: PathBuf,
    /// fast, small, or disk for keys that do not fit in memory
    #[arg(long, default_value_t)]
    preset: DictPreset,
    /// Read each line as KEY<tab>WEIGHT, for 'prefix --top'. Weights are whole numbers, and those of duplicates add up
    #[arg(long)]
    weights: bool,
    #[command(flatten)]
    force: Force,
}

struct Weighted<'a> {
    key: &'a [u8],
    weight: u64,
}

fn split_weight(line: &[u8]) -> Option<Weighted<'_>> {
    let tab = line.iter().rposition(|&byte| byte == b'\t')?;
    let weight = str::from_utf8(&line[tab + 1..]).ok()?.trim().parse().ok()?;
    Some(Weighted {
        key: &line[..tab],
        weight,
    })
}

/// What the summary tells of a list's lines.
#[derive(Default)]
struct Tally {
    keys: u64,
    blank: u64,
    like_weighted: u64,
    only_space: u64,
    not_utf8: u64,
    spaced: u64,
}

impl Build {
    pub(super) fn run(self) -> Result<Outcome> {
        let started = Instant::now();
        ensure!(
            self.output != Path::new("-"),
            "a dictionary cannot go to standard output; name a file after -o"
        );
        ensure!(
            !self.list.is_at(&self.output),
            "{}: is the list itself; name another output",
            Printable::path(&self.output)
        );
        clean_up_on_signal();
        let mut writer = DictWriter::create(&self.output, self.preset, self.force.if_exists())?;
        let tally = self
            .read(&mut writer)
            .map_err(|error| error.in_file(self.list.name()))?;
        let keys = writer.finish()? as u64;
        self.advise(&tally);
        let left_out = [
            (tally.keys - keys, "duplicate"),
            (tally.blank, "blank line"),
        ];
        let left_out = Vec::from_iter(
            left_out
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|&(count, noun)| counted(count, noun)),
        );
        summarize(format_args!(
            "{}: {}{} in {}, {:.1} s",
            Printable::path(&self.output),
            counted(keys, "key"),
            if left_out.is_empty() {
                String::new()
            } else {
                format!(" (without {})", left_out.join(" and "))
            },
            HumanBytes(fs::metadata(&self.output)?.len()),
            started.elapsed().as_secs_f64(),
        ));
        Ok(Outcome::Done)
    }

    fn read(&self, writer: &mut DictWriter) -> sufflex_core::Result<Tally> {
        let mut lines = PatternReader::with_format(self.list.open()?, PatternFormat::Lines)?;
        let mut tally = Tally::default();
        for line in &mut lines {
            let line: Pattern = line?;
            let key = match split_weight(line.bytes()) {
                Some(Weighted { key, weight }) if self.weights => {
                    writer.add_weighted(key, weight).map(|()| key)?
                }
                None if self.weights && line.bytes().trim_ascii().is_empty() => {
                    tally.blank += 1;
                    continue;
                }
                None if self.weights => {
                    let shown = line.bytes().len().saturating_sub(QUOTED_END);
                    return Err(Error::invalid(format!(
                        "line {}: expected a key, a tab and a whole number of at least 0, but it ends in '{}'",
                        line.line(),
                        Printable::new(&line.bytes()[shown..])
                    )));
                }
                weighted => {
                    tally.like_weighted += u64::from(weighted.is_some());
                    tally.only_space += u64::from(line.bytes().trim_ascii().is_empty());
                    writer.add(line.bytes()).map(|()| line.bytes())?
                }
            };
            tally.keys += 1;
            tally.not_utf8 += u64::from(str::from_utf8(key).is_err());
            tally.spaced += u64::from(key.trim_ascii().len() < key.len());
        }
        tally.blank += lines.skipped();
        Ok(tally)
    }

    /// Names what a query typed by hand would miss.
    fn advise(&self, tally: &Tally) {
        let list = Printable::path(self.list.name());
        if tally.like_weighted > 0 && tally.like_weighted + tally.only_space == tally.keys {
            warn(format_args!(
                "{list}: every line ends in a tab and a number, kept in its key; --weights reads it as a weight"
            ));
        }
        for (count, what) in [
            (tally.not_utf8, "not in UTF-8"),
            (tally.spaced, "with space at either end"),
        ] {
            if count > 0 {
                warn(format_args!(
                    "{list}: {} {what}, kept byte for byte",
                    counted(count, "key")
                ));
            }
        }
    }
}
