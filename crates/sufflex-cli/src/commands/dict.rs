//! `sufflex dict`, and its queries.

mod build;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::{Args, Subcommand};
use serde::Serialize;
use sufflex_core::{Error, ErrorKind, Printable};
use sufflex_dict::Dictionary;

use crate::Outcome;
use crate::output::{BytesField, stdout, write_json_line};

/// Build and query a dictionary of strings
///
/// A dictionary is a small file of keys, numbered from 0 in the order of their bytes. A query's
/// status is 1 if it finds nothing.
#[derive(Debug, Subcommand)]
#[command(after_help = "Examples:
  sufflex dict build words.txt -o words.sfd
  sufflex dict prefix astro words.sfd
  sufflex dict lookup astronomy words.sfd
  sufflex dict get 1000 words.sfd")]
pub(crate) enum Dict {
    Build(build::Build),
    /// Print the keys that start with a prefix, in order
    Prefix(Prefix),
    /// Print a key's identifier: its rank, from 0
    Lookup {
        /// The exact bytes of the key
        key: OsString,
        #[command(flatten)]
        source: Source,
    },
    /// Print the key that has an identifier
    Get {
        /// A rank, from 0
        id: usize,
        #[command(flatten)]
        source: Source,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Prefix {
    /// The exact bytes with which keys start; '' gives them all
    prefix: OsString,
    #[command(flatten)]
    source: Source,
    /// Print only how many there are
    #[arg(long, conflicts_with = "top")]
    count: bool,
    /// Stop after the first N
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print the K heaviest, heaviest first; the dictionary needs --weights
    #[arg(long, value_name = "K")]
    top: Option<usize>,
}

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// The dictionary
    #[arg(value_name = "DICT")]
    path: PathBuf,
    /// Print a JSON object a line, with the keys id, key and, if there is one, weight
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Record<'a> {
    id: usize,
    #[serde(flatten)]
    key: BytesField<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<u64>,
}

#[derive(Serialize)]
struct Count {
    count: usize,
}

#[derive(Clone, Copy)]
enum Style {
    Json,
    Terminal,
    Raw,
}

/// An open dictionary, and how its keys are printed.
struct Answers {
    dictionary: Box<dyn Dictionary>,
    style: Style,
    out: Out,
}

impl Dict {
    pub(crate) fn run(self) -> Result<Outcome> {
        match self {
            Self::Build(build) => build.run(),
            Self::Prefix(prefix) => prefix.source.answer(|answers| prefix.answer(answers)),
            Self::Lookup { key, source } => source.answer(
                |Answers {
                     dictionary,
                     style,
                     out,
                 }| {
                    let key = key.as_encoded_bytes();
                    let Some(id) = dictionary.id(key)? else {
                        return Ok(0);
                    };
                    match style {
                        Style::Json => style.print(out, &**dictionary, id, key)?,
                        _ => writeln!(out, "{id}")?,
                    }
                    Ok(1)
                },
            ),
            Self::Get { id, source } => source.answer(
                |Answers {
                     dictionary,
                     style,
                     out,
                 }| match dictionary.key(id)? {
                    Some(key) => style.print(out, &**dictionary, id, &key).map(|()| 1),
                    None => Ok(0),
                },
            ),
        }
    }
}

type Out = io::BufWriter<crate::output::Stdout>;

impl Source {
    /// `query` returns how many keys it found.
    fn answer(&self, query: impl FnOnce(&mut Answers) -> Result<usize>) -> Result<Outcome> {
        let style = match (self.json, io::stdout().is_terminal()) {
            (true, _) => Style::Json,
            (false, true) => Style::Terminal,
            (false, false) => Style::Raw,
        };
        let mut answers = Answers {
            dictionary: open(&self.path)?,
            style,
            out: stdout(),
        };
        let found = query(&mut answers).map_err(|error| match error.downcast::<Error>() {
            Ok(error) => error.in_file(&self.path).into(),
            Err(error) => error,
        })?;
        answers.out.flush()?;
        Ok(if found == 0 {
            Outcome::NothingFound
        } else {
            Outcome::Done
        })
    }
}

fn open(path: &Path) -> Result<Box<dyn Dictionary>> {
    sufflex_dict::open(path).map_err(|error| match error.kind() {
        ErrorKind::Foreign | ErrorKind::WrongKind { .. } => {
            anyhow!(
                "{}: not a dictionary; 'sufflex dict build' makes one from a list",
                Printable::path(path)
            )
        }
        _ => error.into(),
    })
}

impl Prefix {
    fn answer(
        &self,
        Answers {
            dictionary,
            style,
            out,
        }: &mut Answers,
    ) -> Result<usize> {
        let (prefix, limit) = (
            self.prefix.as_encoded_bytes(),
            self.limit.unwrap_or(usize::MAX),
        );
        if let Some(k) = self.top {
            ensure!(
                dictionary.has_weights() || dictionary.is_empty(),
                "{}: has no weights for --top; build it with --weights from lines of KEY<tab>WEIGHT",
                Printable::path(&self.source.path)
            );
            let top = dictionary.top(prefix, k.min(limit))?;
            top.iter()
                .try_for_each(|found| style.print(out, &**dictionary, found.id(), found.key()))?;
            return Ok(top.len());
        }
        let ids = dictionary.range(prefix)?;
        let count = ids.len().min(limit);
        match style {
            Style::Json if self.count => write_json_line(out, &Count { count })?,
            _ if self.count => writeln!(out, "{count}")?,
            _ => {
                let mut keys = dictionary.keys(ids.start..ids.start + count);
                while let Some(entry) = keys.next_borrowed()? {
                    style.print(out, &**dictionary, entry.id(), entry.key())?;
                }
            }
        }
        Ok(count)
    }
}

impl Style {
    fn print(
        self,
        out: &mut Out,
        dictionary: &dyn Dictionary,
        id: usize,
        key: &[u8],
    ) -> Result<()> {
        match self {
            Self::Json => write_json_line(
                out,
                &Record {
                    id,
                    key: BytesField::new("key", key),
                    weight: dictionary.weight(id)?,
                },
            )?,
            // Only the library can store a key that is not one line.
            Self::Raw if !key.contains(&b'\n') => {
                out.write_all(key).and_then(|()| out.write_all(b"\n"))?
            }
            _ => writeln!(out, "{}", Printable::new(key))?,
        }
        Ok(())
    }
}
