//! Picking the matching lines, and those around them, out of a job's regions.

use std::ops::Range;

use sufflex_archive::internal::Texts;
use sufflex_archive::{Archive, Span};
use sufflex_core::Result;

use super::expression::{Engine, line_end};
use super::jobs::{Job, Task};
use super::{Grep, GrepBuilder, LineKind};

const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// Lines that follow one another, and are all of one kind.
pub(super) struct Run {
    pub(super) range: Range<usize>,
    /// Within the region.
    pub(super) lines_before: u64,
    pub(super) kind: LineKind,
}

pub(super) struct Picked {
    texts: Texts,
    found: Vec<Found>,
}

/// A task that has any lines.
pub(super) struct Found {
    pub(super) task: Task,
    position: usize,
    /// The text, if zero bytes had to become line feeds.
    converted: Option<Vec<u8>>,
    pub(super) runs: Vec<Run>,
}

impl Picked {
    pub(super) fn has_lines(&self) -> bool {
        !self.found.is_empty()
    }

    pub(super) fn found(&self) -> &[Found] {
        &self.found
    }

    pub(super) fn text<'a>(&'a self, found: &'a Found) -> &'a [u8] {
        found
            .converted
            .as_deref()
            .unwrap_or(self.texts.get(found.position))
    }
}

pub(super) fn pick(grep: &Grep, archive: &Archive, job: Job) -> Result<Picked> {
    let texts = archive.texts(
        &job.iter()
            .map(|task| task.span.clone())
            .collect::<Vec<Span>>(),
    )?;
    let mut found = Vec::new();
    for (position, task) in job.into_iter().enumerate() {
        let stored = texts.get(position);
        let convert = |_| {
            stored
                .iter()
                .map(|&byte| if byte == 0 { b'\n' } else { byte })
                .collect()
        };
        let converted: Option<Vec<u8>> = task.document.binary_offset.map(convert);
        let text = converted.as_deref().unwrap_or(stored);
        let start = if task.region.range.start == 0 && text.starts_with(UTF8_MARK) {
            UTF8_MARK.len()
        } else {
            0
        };
        let picker = Picker {
            options: &grep.options,
            text,
            runs: Vec::new(),
            shown: start,
        };
        let runs = picker.pick(
            grep.expression
                .engine(task.document.member.entry().ignores_case()),
        );
        if !runs.is_empty() {
            found.push(Found {
                task,
                position,
                converted,
                runs,
            });
        }
    }
    Ok(Picked { texts, found })
}

struct Picker<'a> {
    options: &'a GrepBuilder,
    text: &'a [u8],
    runs: Vec<Run>,
    /// Where the last run ends.
    shown: usize,
}

impl Picker<'_> {
    fn pick(mut self, engine: &Engine) -> Vec<Run> {
        let (mut start, len) = (self.shown, self.text.len());
        // Each stretch has a line at least, so this many cover the most matches and the lines after the last.
        let mut wanted = self.options.max_count.map_or(u64::MAX, |most| {
            most.saturating_add(self.options.after as u64)
        });
        while start < len && wanted > 0 {
            let line = engine
                .first_line(&self.text[start..])
                .map_or(len..len, |line| start + line.start..start + line.end);
            let stretch = if self.options.is_inverted {
                start..line.start
            } else {
                line.clone()
            };
            if !stretch.is_empty() {
                self.add_context(stretch.start, self.options.before);
                self.add(stretch, LineKind::Match);
                wanted -= 1;
            }
            start = line.end;
        }
        if wanted > 0 {
            self.add_context(len, 0);
        }
        self.runs
    }

    /// Adds the lines after the last match, and `before` lines that end at `end`.
    fn add_context(&mut self, end: usize, before: usize) {
        let after = if self.runs.is_empty() {
            0
        } else {
            self.options.after
        };
        let ends = std::iter::successors(Some(self.shown), |&start| {
            (start < end).then(|| line_end(self.text, start))
        });
        self.add(
            self.shown..ends.take(after.saturating_add(1)).last().unwrap_or(end),
            LineKind::Context,
        );
        let line_start = |&end: &usize| {
            let line = self.text.get(self.shown..end.checked_sub(1)?)?;
            Some(self.shown + memchr::memrchr(b'\n', line).map_or(0, |at| at + 1))
        };
        let starts = std::iter::successors(Some(end), line_start);
        self.add(
            starts.take(before.saturating_add(1)).last().unwrap_or(end)..end,
            LineKind::Context,
        );
    }

    fn add(&mut self, range: Range<usize>, kind: LineKind) {
        if range.is_empty() {
            return;
        }
        match self.runs.last_mut() {
            Some(last) if last.kind == kind && last.range.end == range.start => {
                last.range.end = range.end
            }
            last => {
                let (counted, earlier) =
                    last.map_or((0, 0), |last| (last.range.start, last.lines_before));
                let lines_before = earlier
                    + memchr::memchr_iter(b'\n', &self.text[counted..range.start]).count() as u64;
                self.runs.push(Run {
                    range: range.clone(),
                    lines_before,
                    kind,
                });
            }
        }
        self.shown = range.end;
    }
}
