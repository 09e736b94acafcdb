//! A line for each document: its name, or its count.

use std::io::{self, Write};

use sufflex_core::Printable;
use sufflex_search::{Document, Grep, Line};

use super::text::{NAME, painted};
use super::{Flags, Printer};

pub(super) struct Summary<'a> {
    flags: &'a Flags,
    grep: &'a Grep,
    has_colour: bool,
    count: usize,
}

impl<'a> Summary<'a> {
    pub(super) fn new(flags: &'a Flags, grep: &'a Grep) -> Self {
        Self {
            flags,
            grep,
            has_colour: flags.has_colour(),
            count: 0,
        }
    }
}

impl Printer for Summary<'_> {
    fn line(&mut self, line: &Line<'_>, _: &mut impl Write) -> io::Result<()> {
        self.count += if self.flags.only_matching {
            self.grep.matches(line).len()
        } else {
            1
        };
        Ok(())
    }

    fn end(&mut self, document: &Document, out: &mut impl Write) -> io::Result<()> {
        let name = painted(
            self.has_colour,
            NAME,
            Printable::new(document.member().name()),
        );
        let count = std::mem::take(&mut self.count);
        match (self.flags.count, self.flags.no_filename) {
            (false, _) => write!(out, "{name}"),
            (true, false) => write!(out, "{name}:{count}"),
            (true, true) => write!(out, "{count}"),
        }?;
        out.write_all(self.flags.line_ending())
    }
}
