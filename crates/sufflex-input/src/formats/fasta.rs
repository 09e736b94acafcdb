//! FASTA, read so that no byte is lost.
//!
//! A record's text is what lies between the white space of its lines, in upper case. Its header, the white space, the
//! case and any `;` comments go to its recipe. Records stream, so one may be of any length.

use std::io::{self, BufRead, Read};

use sufflex_core::{Error, Result};

use super::record_name;
use crate::blocks::{BLOCK, Blocks, UTF8_MARK, line_feeds, too_long};
use crate::entry::Role;
use crate::reading::{Reading, Visitor};
use crate::recipe::{Content, LONGEST_ENDING, Recipe, Step};
use crate::{Encoding, Entry, Finding};

/// The most bytes between two bases of a record. The recipe holds them all.
const LONGEST_GAP: usize = 8 << 20;

fn is_space(byte: &u8) -> bool {
    *byte <= b' '
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether `sample` is a whole file with no record.
pub(crate) fn is_blank(sample: &[u8]) -> bool {
    sample.len() < BLOCK
        && sample
            .strip_prefix(UTF8_MARK)
            .unwrap_or(sample)
            .iter()
            .all(is_space)
}

pub(crate) fn read(
    reading: Reading<'_>,
    file: &Entry,
    encoding: Option<Encoding>,
    input: Blocks<&mut dyn Read>,
    visit: &mut Visitor<'_>,
) -> Result<()> {
    let mut scanner = Scanner {
        reading,
        input,
        place: Place::LineStart,
        line: 1,
        gap: 0,
        bases: io::Cursor::default(),
        recipe: Recipe::default(),
        wrap: None,
    };
    scanner.recipe.encode_as(encoding);
    let mut line = 1;
    while scanner.bases.get_ref().is_empty() && !matches!(scanner.place, Place::Header | Place::End)
    {
        line = scanner.line;
        scanner.step()?;
    }
    if scanner.place != Place::Header {
        return reading.tolerate(Error::malformed(line, "not FASTA, which starts with '>'"));
    }
    reading.note(Finding::Fasta);
    let mut role = Role::Opens;
    while scanner.place == Place::Header {
        let name = match scanner.read_identifier(file) {
            Ok(name) => name,
            Err(error) => return reading.tolerate(error),
        };
        visit(&file.record(name, role).ignoring_case(), &mut scanner)?;
        io::copy(&mut scanner, &mut io::sink())?;
        (role, scanner.recipe, scanner.wrap) = (Role::Continues, Recipe::default(), None);
        scanner.recipe.encode_as(encoding);
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    LineStart,
    InLine,
    /// In a line that holds no bases.
    InRemark,
    /// Just before a `>`, where a record ends.
    Header,
    End,
}

struct Wrap {
    width: usize,
    ending: Vec<u8>,
}

/// It reads as the bases of one record after another.
struct Scanner<'a, 'b> {
    reading: Reading<'a>,
    input: Blocks<&'b mut dyn Read>,
    place: Place,
    line: u64,
    /// The bytes since the last base or header.
    gap: usize,
    bases: io::Cursor<Vec<u8>>,
    recipe: Recipe,
    wrap: Option<Wrap>,
}

impl Scanner<'_, '_> {
    fn read_identifier(&mut self, file: &Entry) -> Result<Vec<u8>> {
        let mut lead = vec![b'>'];
        self.input.consume(1);
        self.read_while(&mut lead, |byte| is_space(byte) && !is_line_end(byte))?;
        let mut own = Vec::new();
        self.read_while(&mut own, |byte| !is_space(byte))?;
        self.recipe.push(Step::Insert(&lead));
        if !own.is_empty() {
            self.recipe.push(Step::Name);
        }
        (self.place, self.gap) = (Place::InRemark, 0);
        record_name(&own, file, self.line)
    }

    /// Stops soon after the length of any name.
    fn read_while(&mut self, into: &mut Vec<u8>, is_wanted: impl Fn(&u8) -> bool) -> Result<()> {
        while into.len() <= Entry::LONGEST_NAME {
            let block = self.input.fill_buf()?;
            let len = block.iter().take_while(|byte| is_wanted(byte)).count();
            into.extend_from_slice(&block[..len]);
            self.input.consume(len);
            if len == 0 {
                break;
            }
        }
        Ok(())
    }

    /// Takes one run of bases and the space after it, or one run of other bytes.
    fn step(&mut self) -> Result<()> {
        let block = self.input.fill_buf()?;
        let starts_line = self.place == Place::LineStart;
        let (bases, others) = match block {
            [] => {
                self.place = Place::End;
                return Ok(());
            }
            [b'>', ..] if starts_line => {
                self.place = Place::Header;
                return Ok(());
            }
            _ if starts_line && block.starts_with(UTF8_MARK) => (0, UTF8_MARK.len()),
            _ if self.place == Place::InRemark || starts_line && block[0] == b';' => {
                self.place = Place::InRemark;
                (
                    0,
                    block
                        .iter()
                        .position(is_line_end)
                        .map_or(block.len(), |end| end + 1),
                )
            }
            _ => {
                self.place = Place::InLine;
                let bases = block.iter().position(is_space).unwrap_or(block.len());
                (
                    bases,
                    block[bases..]
                        .iter()
                        .take_while(|byte| is_space(byte))
                        .count(),
                )
            }
        };
        let (bases, others) = (&block[..bases], &block[bases..bases + others]);
        if others.last().is_some_and(is_line_end) {
            self.place = Place::LineStart;
        }
        self.line += line_feeds(others);
        self.gap = if bases.is_empty() {
            self.gap + others.len()
        } else {
            0
        };
        describe(bases, others, &mut self.wrap, &mut self.recipe);
        self.bases
            .get_mut()
            .extend(bases.iter().map(u8::to_ascii_uppercase));
        let len = bases.len() + others.len();
        self.input.consume(len);
        if self.gap > LONGEST_GAP {
            self.place = Place::End;
            return self.reading.tolerate(too_long(
                self.line,
                "a header or a stretch without bases",
                LONGEST_GAP,
            ));
        }
        Ok(())
    }
}

/// Adds the steps for some bases and the bytes after them.
fn describe(bases: &[u8], mut others: &[u8], wrap: &mut Option<Wrap>, recipe: &mut Recipe) {
    if !bases.is_empty() {
        let (width, ending) = (bases.len(), &others[..others.len().min(LONGEST_ENDING)]);
        others = &others[ending.len()..];
        if wrap
            .as_ref()
            .is_none_or(|wrap| wrap.width != width || wrap.ending != ending)
        {
            recipe.push(Step::Wrap { width, ending });
            *wrap = Some(Wrap {
                width,
                ending: ending.to_vec(),
            });
        }
    }
    for run in bases.chunk_by(|a, b| a.is_ascii_lowercase() == b.is_ascii_lowercase()) {
        recipe.push(if run[0].is_ascii_lowercase() {
            Step::Lower(run.len())
        } else {
            Step::Copy(run.len())
        });
    }
    recipe.push(Step::Insert(others));
}

impl Read for Scanner<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bases.position() == self.bases.get_ref().len() as u64 {
            self.bases.get_mut().clear();
            self.bases.set_position(0);
            while self.bases.get_ref().is_empty()
                && !matches!(self.place, Place::Header | Place::End)
            {
                self.step()?;
            }
        }
        self.bases.read(buffer)
    }
}

impl Content for Scanner<'_, '_> {
    fn take_recipe(&mut self, into: &mut Vec<u8>) {
        self.recipe.take(into);
    }
}
