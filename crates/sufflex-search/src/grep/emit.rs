//! Showing the picked lines to the caller, each once, and no more of a document than was asked for.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use sufflex_core::Result;

use super::expression::line_end;
use super::lines::{Found, Picked};
use super::{Document, Event, GrepBuilder, Line, LineKind};

pub(super) struct Emitter<'a, F> {
    options: &'a GrepBuilder,
    visit: F,
    current: Option<Current>,
}

struct Current {
    document: Arc<Document>,
    /// Regions overlap, so a line that starts before this has been shown.
    shown: u64,
    matches: u64,
    /// Once the most matches are reached, how many lines may still follow.
    trailing: Option<usize>,
}

impl<'a, F: FnMut(Event<'_>) -> Result<ControlFlow<()>>> Emitter<'a, F> {
    pub(super) fn new(options: &'a GrepBuilder, visit: F) -> Self {
        Self {
            options,
            visit,
            current: None,
        }
    }

    pub(super) fn emit(&mut self, picked: &Picked) -> Result<ControlFlow<()>> {
        for found in picked.found() {
            let is_new = |current: &Current| !Arc::ptr_eq(&current.document, &found.task.document);
            if self.current.as_ref().is_some_and(is_new) && self.end_document()?.is_break()
                || self.emit_region(found, picked.text(found))?.is_break()
            {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    pub(super) fn end_document(&mut self) -> Result<ControlFlow<()>> {
        self.current.take().map_or(Ok(Continue(())), |current| {
            (self.visit)(Event::End(&current.document))
        })
    }

    fn emit_region(&mut self, found: &Found, text: &[u8]) -> Result<ControlFlow<()>> {
        let (document, region) = (&found.task.document, &found.task.region);
        let current = self.current.get_or_insert_with(|| Current {
            document: Arc::clone(document),
            shown: 0,
            matches: 0,
            trailing: None,
        });
        for run in &found.runs {
            let (mut start, mut number) = (
                run.range.start,
                region.lines_before.saturating_add(run.lines_before),
            );
            while start < run.range.end && current.trailing != Some(0) {
                let end = line_end(text, start);
                number = number.saturating_add(1);
                let line = Line {
                    document,
                    number,
                    offset: region.range.start + start as u64,
                    text: &text[start..end],
                    kind: run.kind,
                };
                start = end;
                if line.offset < current.shown {
                    continue;
                }
                current.shown = region.range.start + end as u64;
                current.matches += u64::from(line.kind == LineKind::Match);
                current.trailing = match current.trailing {
                    Some(lines) => Some(lines - 1),
                    None => (Some(current.matches) == self.options.max_count)
                        .then_some(self.options.after),
                };
                if (self.visit)(Event::Line(&line))?.is_break() {
                    return Ok(Break(()));
                }
            }
        }
        Ok(Continue(()))
    }
}
