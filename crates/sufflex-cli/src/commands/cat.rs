//! `sufflex cat`.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Args;
use sufflex_archive::{Archive, EntryKind, Member, Span};
use sufflex_core::Printable;
use sufflex_input::name_of;

use crate::output::stdout;
use crate::size::ByteRange;
use crate::{Common, Outcome};

/// Print documents, or a range of their bytes
///
/// Text is checked before it is printed, so a damaged archive gives an error and never wrong bytes.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Cat {
    /// The archive
    archive: PathBuf,
    /// Names as 'sufflex ls' shows them, or paths as they were given to build [default: all]
    #[arg(value_name = "DOCUMENT")]
    documents: Vec<OsString>,
    /// Print only these bytes of each document; END is excluded, and either end may be missing
    #[arg(long, value_name = "START..END", value_parser = ByteRange::parse)]
    range: Option<ByteRange>,
}

const EXAMPLES: &str = "\
Examples:
  sufflex cat src.sfl src/main.rs
  sufflex cat genome.sfl genome.txt --range 1000..1100
  sufflex cat logs.sfl | wc -l";

impl Cat {
    pub(crate) fn run(self, common: &Common) -> Result<Outcome> {
        let archive = common.open([&self.archive])?;
        let mut spans = Vec::new();
        if self.documents.is_empty() {
            for member in archive.members() {
                let member = member?;
                if is_document(&member) {
                    spans.push(self.span_of(&member)?);
                }
            }
        } else {
            for member in self.named_documents(&archive)? {
                spans.push(self.span_of(&member)?);
            }
        }
        let mut out = stdout();
        archive.copy(&spans, &mut out)?;
        out.flush()?;
        Ok(Outcome::Done)
    }

    fn span_of(&self, member: &Member) -> Result<Span> {
        let span = member.span(self.range.unwrap_or_default());
        span.with_context(|| self.place_of(member.name()))
    }

    fn place_of(&self, name: &[u8]) -> String {
        let archive = Printable::path(&self.archive);
        format!("{archive}: '{}'", Printable::new(name))
    }

    /// All documents of each name, in the order of the arguments.
    fn named_documents(&self, archive: &Archive) -> Result<Vec<Member>> {
        let names: Vec<_> = self.documents.iter().map(spellings).collect();
        let mut found: HashMap<&[u8], Vec<Member>> = HashMap::new();
        found.extend(names.iter().flatten().map(|name| (&name[..], Vec::new())));
        for member in archive.members() {
            let member = member?;
            if let Some(members) = found.get_mut(member.name()) {
                members.push(member);
            }
        }
        let mut documents = Vec::new();
        for spellings in &names {
            let place = self.place_of(&spellings[0]);
            let mut candidates = spellings.iter().map(|name| &found[&name[..]]);
            let Some(members) = candidates.find(|members| !members.is_empty()) else {
                bail!("{place}: no such document; 'sufflex ls' lists the names");
            };
            match members[0].entry().kind() {
                _ if members.iter().any(is_document) => {}
                EntryKind::Symlink(target) => {
                    let target = Printable::new(target);
                    bail!("{place}: a link to '{target}'; name the document that it leads to");
                }
                _ => bail!("{place}: a directory; name the documents in it"),
            }
            documents.extend(members.iter().filter(|member| is_document(member)).cloned());
        }
        Ok(documents)
    }
}

fn is_document(member: &Member) -> bool {
    *member.entry().kind() == EntryKind::Document
}

/// The names that an argument may stand for, the likeliest first.
fn spellings(argument: &OsString) -> Vec<Vec<u8>> {
    let (exact, as_built) = (argument.as_encoded_bytes(), name_of(argument));
    let with_other_start = match as_built.strip_prefix(b"./") {
        Some(rest) => rest.to_vec(),
        None => [b"./", &as_built[..]].concat(),
    };
    // What `ls` shows comes first, since no two names are shown alike.
    let mut names = Vec::from_iter(unescape(exact));
    names.extend([exact.to_vec(), as_built, with_other_start]);
    names
}

/// The bytes that [`Printable`] displays as `shown`.
fn unescape(mut shown: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(&byte) = shown.split_off_first() {
        bytes.push(match byte {
            b'\\' => match shown.split_off_first()? {
                b't' => b'\t',
                b'n' => b'\n',
                b'r' => b'\r',
                b'\\' => b'\\',
                b'x' => hex::decode(shown.split_off(..2)?).ok()?[0],
                _ => return None,
            },
            _ => byte,
        });
    }
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use super::*;

    #[test]
    fn a_displayed_name_reads_back() {
        fn property(name: Vec<u8>) -> bool {
            unescape(Printable::new(&name).to_string().as_bytes()) == Some(name)
        }
        QuickCheck::new()
            .rng(Gen::from_size_and_seed(200, 1))
            .quickcheck(property as fn(_) -> _);
    }
}
