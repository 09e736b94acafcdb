//! FASTQ. A read may take several lines, so its qualities end by their number, as they may start with `@`.

use std::io::{BufRead, Read};

use sufflex_core::{Error, Result};

use super::{identifier, record_name};
use crate::blocks::{Blocks, Lines, too_long};
use crate::entry::Role;
use crate::reading::{Reading, Visitor};
use crate::recipe::Plain;
use crate::{Entry, Finding};

/// A named sequence, of FASTQ or FASTA.
#[derive(Debug)]
pub(crate) struct Sequence {
    /// That of its header.
    pub(crate) line: u64,
    pub(crate) name: Vec<u8>,
    pub(crate) bases: Vec<u8>,
}

impl Sequence {
    /// Starts at the current line, which is its header.
    pub(crate) fn headed<R>(lines: &Lines<R>) -> Result<Self> {
        let name = identifier(&lines.line);
        if name.len() > Entry::LONGEST_NAME {
            return Err(too_long(lines.number, "the name", Entry::LONGEST_NAME));
        }
        Ok(Self {
            line: lines.number,
            name: name.to_vec(),
            bases: Vec::new(),
        })
    }

    /// Adds the current line, less its white space.
    pub(crate) fn extend<R: BufRead>(&mut self, lines: &Lines<R>) -> Result<()> {
        let line = lines.line.trim_ascii();
        if self.bases.len() + line.len() > lines.longest() {
            return Err(too_long(self.line, "the sequence", lines.longest()));
        }
        if memchr::memchr2(b' ', b'\t', line).is_some() {
            self.bases
                .extend(line.iter().filter(|byte| !byte.is_ascii_whitespace()));
        } else {
            self.bases.extend_from_slice(line);
        }
        Ok(())
    }
}

/// The reads of a file. After a malformed one it goes on at the next line that starts with `@`.
pub(crate) struct Reads<R> {
    lines: Lines<R>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    BetweenReads,
    /// After an error.
    Lost,
    /// The current line is a header that came too early.
    AtHeader,
}

impl<R: BufRead> Reads<R> {
    pub(crate) fn new(lines: Lines<R>) -> Self {
        Self {
            lines,
            state: State::BetweenReads,
        }
    }

    pub(crate) fn next(&mut self) -> Result<Option<Sequence>> {
        let state = std::mem::replace(&mut self.state, State::Lost);
        if state != State::AtHeader && !self.find_header(state)? {
            return Ok(None);
        }
        let mut read = Sequence::headed(&self.lines)?;
        let fault = |read: &Sequence, fault: &str| {
            Err(Error::malformed(read.line, format!("the read {fault}")))
        };
        loop {
            match (self.lines.advance()?, self.lines.line.first()) {
                (false, _) => return fault(&read, "is cut short"),
                (_, Some(b'+')) => break,
                (_, Some(b'@')) => {
                    self.state = State::AtHeader;
                    return fault(&read, "has no line with '+'");
                }
                _ => read.extend(&self.lines)?,
            }
        }
        let (mut qualities, first) = (0, self.lines.number + 1);
        while qualities < read.bases.len() && self.lines.advance()? {
            qualities += self.lines.line.trim_ascii().len();
        }
        if qualities != read.bases.len() {
            if self.lines.number > first && self.lines.line.starts_with(b"@") {
                self.state = State::AtHeader;
            }
            return fault(&read, "has not as many qualities as bases");
        }
        self.state = State::BetweenReads;
        Ok(Some(read))
    }

    fn find_header(&mut self, state: State) -> Result<bool> {
        while self.lines.advance()? {
            match self.lines.line.trim_ascii_end().first() {
                Some(b'@') => return Ok(true),
                Some(_) if state != State::Lost => {
                    return Err(Error::malformed(
                        self.lines.number,
                        "not FASTQ, where a read starts with '@'",
                    ));
                }
                _ => {}
            }
        }
        Ok(false)
    }
}

pub(crate) fn read(
    reading: Reading<'_>,
    file: &Entry,
    input: Blocks<&mut dyn Read>,
    visit: &mut Visitor<'_>,
) -> Result<()> {
    reading.note(Finding::Fastq);
    let mut reads = Reads::new(Lines::new(input, reading.options.longest_record()));
    loop {
        match reads.next() {
            Ok(Some(mut read)) => {
                read.bases.make_ascii_uppercase();
                let name = record_name(&read.name, file, read.line)?;
                visit(
                    &file.record(name, Role::Alone).ignoring_case(),
                    &mut Plain(&read.bases[..]),
                )?;
            }
            Ok(None) => return Ok(()),
            Err(error) => reading.tolerate(error)?,
        }
    }
}
