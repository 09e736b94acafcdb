//! Following a recipe.

use std::io::Write;

use sufflex_core::{Error, Result};

use super::{LONGEST_ENDING, Step};
use crate::Encoding;
use crate::blocks::BLOCK;

/// Makes the original bytes of one document, from its pieces in order.
#[derive(Debug)]
pub struct Restorer {
    name: Vec<u8>,
    /// The steps that wait for more text.
    recipe: Vec<u8>,
    /// What is left of the step that takes text.
    running: Step<'static>,
    wrap: Wrap,
    encoding: Option<Encoding>,
    /// Output that is yet to be encoded and written.
    staged: Vec<u8>,
}

#[derive(Debug)]
struct Wrap {
    width: usize,
    ending: Vec<u8>,
    column: usize,
}

fn misfit() -> Error {
    Error::damaged("a document does not fit the recipe for its file")
}

impl Restorer {
    /// Starts on the document called `name`.
    pub fn new(name: &[u8]) -> Self {
        Self {
            name: name.to_vec(),
            recipe: Vec::new(),
            running: Step::Copy(0),
            wrap: Wrap {
                width: usize::MAX,
                ending: Vec::new(),
                column: 0,
            },
            encoding: None,
            staged: Vec::new(),
        }
    }

    /// Takes the next piece of the recipe and of the text.
    pub fn write(&mut self, recipe: &[u8], mut text: &[u8], out: &mut dyn Write) -> Result<()> {
        let all = [&std::mem::take(&mut self.recipe), recipe].concat();
        let mut steps = &all[..];
        loop {
            if self.staged.len() >= BLOCK {
                self.flush(out)?;
            }
            if self.wanted() > 0 && !text.is_empty() {
                self.run(&mut text);
            } else if self.wanted() == 0 && !steps.is_empty() {
                let step;
                (step, steps) = postcard::take_from_bytes(steps).map_err(|_| misfit())?;
                self.start(step, out)?;
            } else {
                self.recipe = steps.to_vec();
                return if text.is_empty() {
                    self.flush(out)
                } else {
                    Err(misfit())
                };
            }
        }
    }

    /// Checks that text and recipe have ended together.
    pub fn finish(self) -> Result<()> {
        (self.wanted() == 0 && self.staged.is_empty())
            .then_some(())
            .ok_or_else(misfit)
    }

    fn wanted(&self) -> usize {
        match self.running {
            Step::Copy(len) | Step::Lower(len) | Step::Skip(len) => len,
            _ => 0,
        }
    }

    fn start(&mut self, step: Step<'_>, out: &mut dyn Write) -> Result<()> {
        match step {
            Step::Copy(len) => self.running = Step::Copy(len),
            Step::Lower(len) => self.running = Step::Lower(len),
            Step::Skip(len) => self.running = Step::Skip(len),
            Step::Insert(bytes) => self.staged.extend_from_slice(bytes),
            Step::Raw(bytes) => {
                self.flush(out)?;
                out.write_all(bytes)?;
            }
            Step::Name => self.staged.extend_from_slice(&self.name),
            Step::Wrap { width, ending } if width > 0 && ending.len() <= LONGEST_ENDING => {
                self.wrap = Wrap {
                    width,
                    ending: ending.to_vec(),
                    column: 0,
                };
            }
            Step::Wrap { .. } => return Err(misfit()),
            Step::Encode(name) => self.encoding = Some(name.parse().map_err(|_| misfit())?),
        }
        Ok(())
    }

    /// Takes text up to the end of the step or of the line.
    fn run(&mut self, text: &mut &[u8]) {
        let len = self
            .wanted()
            .min(text.len())
            .min(BLOCK)
            .min(self.wrap.width - self.wrap.column);
        let taken;
        (taken, *text) = text.split_at(len);
        match &mut self.running {
            Step::Copy(left) => {
                *left -= len;
                self.staged.extend_from_slice(taken);
            }
            Step::Lower(left) => {
                *left -= len;
                self.staged.extend(taken.iter().map(u8::to_ascii_lowercase));
            }
            Step::Skip(left) => *left -= len,
            _ => {}
        }
        self.wrap.column += len;
        if self.wrap.column == self.wrap.width {
            self.wrap.column = 0;
            self.staged.extend_from_slice(&self.wrap.ending);
        }
    }

    /// Writes what is staged, but for the start of a character.
    fn flush(&mut self, out: &mut dyn Write) -> Result<()> {
        let Some(encoding) = self.encoding else {
            return Ok(out.write_all(self.staged.drain(..).as_slice())?);
        };
        let whole = self
            .staged
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid());
        if self.staged.len() - whole.len() >= size_of::<char>() {
            return Err(misfit());
        }
        let (mut bytes, len) = (Vec::new(), whole.len());
        encoding.encode(whole, &mut bytes);
        self.staged.drain(..len);
        Ok(out.write_all(&bytes)?)
    }
}
