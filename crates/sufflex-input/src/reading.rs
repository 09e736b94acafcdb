//! From one file to its entries: through its compression, its encoding and its format, in that order.

use std::cell::RefCell;
use std::io::{self, BufRead, Read};
use std::path::Path;

use sufflex_core::{Error, ErrorKind, Result};

use crate::blocks::Blocks;
use crate::compression::{Decompressor, decompressed_name};
use crate::encoding::{Decoder, Faults};
use crate::filter::Filter;
use crate::formats::{fasta, fastq, json_lines, tar};
use crate::options::Options;
use crate::recipe::{Content, Plain};
use crate::watch::Watch;
use crate::{Compression, Encoding, Entry, Finding, Format, Report, sniff};

/// What is shown each entry.
pub(crate) type Visitor<'a> = dyn FnMut(&Entry, &mut dyn Content) -> Result<()> + 'a;

/// How a file came to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Named,
    InDirectory,
    InTar,
}

/// A file that is being read.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub(crate) options: &'a Options,
    pub(crate) filter: &'a Filter,
    pub(crate) report: &'a RefCell<Report>,
    /// For messages.
    pub(crate) path: &'a Path,
    pub(crate) reach: Reach,
}

impl<'a> Reading<'a> {
    pub(crate) fn note(self, finding: Finding) {
        self.report.borrow_mut().add(finding, self.path);
    }

    /// Names the file in `error`. It is only counted if it is about malformed input and that is to be skipped.
    pub(crate) fn tolerate(self, error: Error) -> Result<()> {
        let error = error.in_file(self.path);
        if !(self.options.skips_invalid && matches!(error.kind(), ErrorKind::Malformed { .. })) {
            return Err(error);
        }
        self.report
            .borrow_mut()
            .add(Finding::Invalid, self.path)
            .add_detail(|| error.to_string());
        Ok(())
    }

    /// A reader whose errors name the file, and which ends at one that is tolerated.
    pub(crate) fn guard<R: Read>(self, reader: R) -> Guarded<'a, R> {
        Guarded {
            reading: self,
            reader: Some(reader),
        }
    }

    pub(crate) fn read(
        self,
        entry: &Entry,
        file: &mut dyn Read,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        let (format, mut file) = (self.options.format_for(self.reach), self.guard(file));
        let decompresses = self.options.decompresses || format != Format::Raw;
        if !decompresses && self.options.encoding.is_none() {
            return self.keep(entry, &mut file, visit);
        }
        let mut blocks = Blocks::new(&mut file as &mut dyn Read);
        let Some(compression) = Compression::of(blocks.fill_buf()?).filter(|_| decompresses) else {
            return self.unpack(format, entry, blocks, visit);
        };
        self.note(Finding::Decompressed(compression));
        let mut text = self.guard(Decompressor::new(compression, blocks, self.options.memory));
        let entry = entry.renamed(decompressed_name(entry.name()));
        self.unpack(format, &entry, Blocks::new(&mut text), visit)?;
        if text.reader.is_none() {
            self.note(Finding::Unverified);
        }
        Ok(())
    }

    fn unpack(
        self,
        format: Format,
        entry: &Entry,
        mut blocks: Blocks<&mut dyn Read>,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        let sample = blocks.fill_buf()?;
        let may_be_tar = format != Format::Raw && self.reach != Reach::InTar;
        if format == Format::Tar || may_be_tar && sniff::is_tar(sample) {
            return tar::read(self, &mut blocks, visit);
        }
        let Some(encoding) = self.encoding_of(format, sample) else {
            return match self.records_in(format, sample) {
                Some(format) => self.split(format, entry, None, &mut blocks, visit),
                None => self.keep(entry, &mut blocks, visit),
            };
        };
        self.note(Finding::Decoded(encoding));
        let mut start = Vec::new();
        Decoder::new(sample, encoding, Faults::Keep).read_to_end(&mut start)?;
        if let Some(format) = self.records_in(format, &start) {
            // Only FASTA is restored, by a recipe of its own.
            let faults = match format {
                Format::Fasta => Faults::RefuseInexact,
                _ => Faults::RefuseMalformed,
            };
            let mut text = self.guard(Decoder::new(blocks, encoding, faults));
            return self.split(format, entry, Some(encoding), &mut text, visit);
        }
        let mut text = Decoder::new(blocks, encoding, Faults::Keep);
        text.skip_mark()?;
        visit(entry, &mut text)
    }

    /// A mark outranks the option, which is not for binary files, nor for those among many that are plainly UTF-8.
    fn encoding_of(self, format: Format, sample: &[u8]) -> Option<Encoding> {
        let given = self.options.encoding;
        let marked = Encoding::marked(sample).filter(|_| format != Format::Raw || given.is_some());
        let is_text = |given: &Encoding| given.is_utf16() || !sample.contains(&0);
        let is_spared = marked.is_none()
            && given.is_some_and(|given| !given.is_utf8() && !given.is_utf16())
            && self.reach != Reach::Named
            && sniff::is_utf8_beyond_ascii(sample);
        if is_spared {
            self.note(Finding::AlreadyUtf8);
            return None;
        }
        marked
            .or(given.filter(is_text))
            .filter(|encoding| !encoding.is_utf8())
    }

    /// The format by which a text is split, if it is.
    fn records_in(self, format: Format, sample: &[u8]) -> Option<Format> {
        match format {
            Format::Auto if sniff::is_fasta(sample) => return Some(Format::Fasta),
            Format::Auto if sniff::is_fastq(sample) => self.note(Finding::KeptFastq),
            Format::Auto if sniff::is_json_lines(sample) => self.note(Finding::KeptJsonLines),
            Format::Auto | Format::Raw => {}
            Format::Fasta if fasta::is_blank(sample) => {}
            _ => return Some(format),
        }
        None
    }

    fn split(
        self,
        format: Format,
        file: &Entry,
        encoding: Option<Encoding>,
        text: &mut dyn Read,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        let mut watch = Watch::new(text);
        let blocks = Blocks::new(&mut watch as &mut dyn Read);
        match format {
            Format::Fasta => return fasta::read(self, file, encoding, blocks, visit),
            Format::Fastq => return fastq::read(self, file, blocks, visit),
            _ => json_lines::read(self, file, blocks, visit)?,
        }
        if watch.is_foreign_text() {
            self.note(Finding::NotUtf8);
        }
        Ok(())
    }

    /// Gives the bytes as they are.
    fn keep(self, entry: &Entry, bytes: &mut dyn Read, visit: &mut Visitor<'_>) -> Result<()> {
        let mut watch = Watch::new(bytes);
        visit(entry, &mut Plain(&mut watch))?;
        let was_asked_for = self.options.format == Some(Format::Raw);
        if let Some(finding) = watch.finding().filter(|_| !was_asked_for) {
            self.note(finding);
        }
        Ok(())
    }
}

pub(crate) struct Guarded<'a, R> {
    reading: Reading<'a>,
    reader: Option<R>,
}

impl<R: Read> Read for Guarded<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self
            .reader
            .as_mut()
            .map_or(Ok(0), |reader| reader.read(buffer))
        {
            Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                self.reading.tolerate(error.into())?;
                self.reader = None;
                Ok(0)
            }
            read => read,
        }
    }
}
