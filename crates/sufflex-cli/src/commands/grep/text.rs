//! Lines as ripgrep prints them.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use sufflex_core::Printable;
use sufflex_search::{Document, Grep, Line, LineKind};

use super::{Flags, Printer};

pub(super) const NAME: &str = "\x1b[0m\x1b[35m";
const NUMBER: &str = "\x1b[0m\x1b[32m";
const MATCH: &str = "\x1b[0m\x1b[1m\x1b[31m";
const RESET: &str = "\x1b[0m";

/// ripgrep reads so much at a time, and prints the matches before the part in which it meets a zero byte.
const BINARY_LOOKAHEAD: u64 = 64 << 10;

/// `text` in `style`, or plain.
pub(super) fn painted(has_colour: bool, style: &str, text: impl std::fmt::Display) -> String {
    if has_colour {
        format!("{style}{text}{RESET}")
    } else {
        text.to_string()
    }
}

pub(super) struct Text<'a> {
    flags: &'a Flags,
    grep: &'a Grep,
    has_colour: bool,
    /// There, a document's control characters are shown as escapes.
    is_terminal: bool,
    /// That of the current document, as it is printed.
    name: Option<String>,
    /// Where the last line that was printed ends. In a new document no line starts there.
    last_end: Option<u64>,
}

/// What stands before a line's text.
struct Place {
    offset: u64,
    column: Option<usize>,
}

impl<'a> Text<'a> {
    pub(super) fn new(flags: &'a Flags, grep: &'a Grep) -> Self {
        Self {
            flags,
            grep,
            has_colour: flags.has_colour(),
            is_terminal: io::stdout().is_terminal(),
            name: None,
            last_end: None,
        }
    }

    fn name(&mut self, document: &Document) -> &str {
        self.name.get_or_insert_with(|| {
            painted(
                self.has_colour,
                NAME,
                Printable::new(document.member().name()),
            )
        })
    }

    fn write_place(
        &mut self,
        line: &Line<'_>,
        place: Place,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let (flags, has_colour) = (self.flags, self.has_colour);
        let separator = if line.kind() == LineKind::Match {
            b":"
        } else {
            b"-"
        };
        if !flags.no_filename {
            out.write_all(self.name(line.document()).as_bytes())?;
            out.write_all(separator)?;
        }
        let fields = [
            flags.shows_numbers().then_some((NUMBER, line.number())),
            place
                .column
                .filter(|_| flags.shows_columns())
                .map(|start| (RESET, start as u64 + 1)),
            flags.byte_offset.then_some((RESET, place.offset)),
        ];
        for (style, number) in fields.into_iter().flatten() {
            if has_colour {
                write!(out, "{style}{number}{RESET}")
            } else {
                write!(out, "{number}")
            }?;
            out.write_all(separator)?;
        }
        Ok(())
    }

    /// Writes `range` of a line with its `matches` in colour, and ends the line.
    fn write_text(
        &self,
        text: &[u8],
        range: Range<usize>,
        matches: &[Range<usize>],
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut start = range.start;
        let stretches = matches
            .chunk_by(|a, b| a.end == b.start)
            .map(|touching| touching[0].start..touching[touching.len() - 1].end);
        for found in stretches.filter(|found| self.has_colour && !found.is_empty()) {
            self.write_bytes(&text[start..found.start], out)?;
            out.write_all(MATCH.as_bytes())?;
            self.write_bytes(&text[found.clone()], out)?;
            out.write_all(RESET.as_bytes())?;
            start = found.end;
        }
        let rest = &text[start..range.end];
        self.write_bytes(rest, out)?;
        if rest.ends_with(b"\n") {
            Ok(())
        } else {
            out.write_all(self.flags.line_ending())
        }
    }

    fn write_bytes(&self, bytes: &[u8], out: &mut impl Write) -> io::Result<()> {
        if !self.is_terminal {
            return out.write_all(bytes);
        }
        let is_harmless = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\\');
        let bytes = bytes
            .strip_suffix(b"\r\n")
            .map_or(bytes.to_vec(), |line| [line, b"\n"].concat());
        for part in bytes.split_inclusive(is_harmless) {
            let (others, last) =
                part.split_at(part.len() - usize::from(part.last().is_some_and(is_harmless)));
            write!(out, "{}", Printable::new(others))?;
            out.write_all(last)?;
        }
        Ok(())
    }

    fn write_gap(&self, out: &mut impl Write) -> io::Result<()> {
        if self.last_end.is_some() && self.flags.margins() != [0, 0] {
            out.write_all(&[b"--", self.flags.line_ending()].concat())?;
        }
        Ok(())
    }
}

impl Printer for Text<'_> {
    fn line(&mut self, line: &Line<'_>, out: &mut impl Write) -> io::Result<()> {
        let (flags, end) = (self.flags, line.offset() + line.text().len() as u64);
        if line
            .document()
            .binary_offset()
            .is_some_and(|zero| end > zero - zero % BINARY_LOOKAHEAD)
        {
            return Ok(());
        }
        if self.last_end != Some(line.offset()) {
            self.write_gap(out)?;
        }
        self.last_end = Some(end);
        let needs_matches = self.has_colour || flags.only_matching || flags.shows_columns();
        let has_matches = (line.kind() == LineKind::Match) != flags.invert_match;
        let matches = if needs_matches && has_matches {
            self.grep.matches(line)
        } else {
            Vec::new()
        };
        let whole = 0..line.text().len();
        if matches.is_empty() || !(flags.only_matching || flags.vimgrep) {
            self.write_place(
                line,
                Place {
                    offset: line.offset(),
                    column: matches.first().map(|found| found.start),
                },
                out,
            )?;
            return self.write_text(line.text(), whole, &matches, out);
        }
        for found in matches {
            self.write_place(
                line,
                Place {
                    offset: line.offset() + found.start as u64,
                    column: Some(found.start),
                },
                out,
            )?;
            let shown = if flags.only_matching {
                found.clone()
            } else {
                whole.clone()
            };
            self.write_text(line.text(), shown, &[found], out)?;
        }
        Ok(())
    }

    fn end(&mut self, document: &Document, out: &mut impl Write) -> io::Result<()> {
        if let Some(offset) = document.binary_offset() {
            if !self.flags.no_filename {
                write!(out, "{}: ", self.name(document))?;
            }
            writeln!(
                out,
                "binary file matches (found \"\\0\" byte around offset {offset})"
            )?;
        }
        (self.name, self.last_end) = (None, Some(u64::MAX));
        Ok(())
    }
}
