//! How files are to be read.

use std::num::NonZeroUsize;

use crate::Encoding;
use crate::reading::Reach;

/// What a file is read as. All but [`Raw`](Self::Raw) also read through compression, tars and UTF-16 with a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// As FASTA if its content says so, and else as one document. No text is lost.
    Auto,
    /// As one document, byte for byte.
    Raw,
    /// Each record is a document of its bases in upper case, named by its identifier.
    Fasta,
    /// Each read is, and its description and qualities are left out.
    Fastq,
    /// Each line is an object, of which one field becomes a document and the others are left out.
    JsonLines,
    /// Each member is an entry.
    Tar,
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) decompresses: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) text_field: String,
    pub(crate) name_field: Option<String>,
    pub(crate) skips_invalid: bool,
    pub(crate) globs: Vec<String>,
    pub(crate) follows_gitignore: bool,
    pub(crate) reads_each_once: bool,
    pub(crate) threads: NonZeroUsize,
    /// What a decompressor or a record may take.
    pub(crate) memory: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: None,
            decompresses: false,
            encoding: None,
            text_field: "text".into(),
            name_field: None,
            skips_invalid: false,
            globs: Vec::new(),
            follows_gitignore: false,
            reads_each_once: false,
            threads: NonZeroUsize::MIN,
            memory: usize::MAX,
        }
    }
}

impl Options {
    pub(crate) fn format_for(&self, reach: Reach) -> Format {
        match (self.format, reach) {
            (None, Reach::Named) => Format::Auto,
            (None, _) | (Some(Format::Tar), Reach::InTar) => Format::Raw,
            (Some(format), _) => format,
        }
    }

    /// A record is held as it was read, while it is parsed, and as text.
    pub(crate) fn longest_record(&self) -> usize {
        crate::Inputs::LONGEST_RECORD.min(self.memory / 4)
    }
}
