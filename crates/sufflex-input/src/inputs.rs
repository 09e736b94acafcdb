//! A list of files, directories and streams, with the options for reading them.

use std::fs;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use sufflex_core::{Error, Result};

use crate::filter::Filter;
use crate::options::Options;
use crate::pass::{Pass, at};
use crate::reading::Visitor;
use crate::recipe::Content;
use crate::{Encoding, Entry, Format, Report};

/// What to read, in order, and how.
///
/// ```
/// use sufflex_input::{Format, Inputs};
///
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("posts.jsonl");
/// std::fs::write(&path, r#"{"body": "hello"}"#)?;
/// let inputs = Inputs::new().path(&path).format(Format::JsonLines).text_field("body");
/// let mut all = String::new();
/// inputs.read(|_, text| Ok(text.read_to_string(&mut all).map(drop)?))?;
/// assert_eq!(all, "hello");
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Inputs {
    pub(crate) sources: Vec<Source>,
    pub(crate) outputs: Vec<PathBuf>,
    pub(crate) options: Options,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Path(PathBuf),
    Stdin,
}

impl Inputs {
    /// The name of the document that standard input becomes.
    pub const STDIN_NAME: &'static str = "stdin";

    /// The most bytes of a JSON record or a FASTQ read: 256 MiB. See also [`memory`](Self::memory).
    pub const LONGEST_RECORD: usize = 256 << 20;

    /// No inputs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, a directory or a pipe. Its entries are named as [`name_of`](crate::name_of) says.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(Source::Path(path.into()));
        self
    }

    /// Adds standard input.
    pub fn stdin(mut self) -> Self {
        self.sources.push(Source::Stdin);
        self
    }

    /// Marks a file that the caller writes. It is left out inside a directory, and refused as an input of its own.
    pub fn output(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.push(path.into());
        self
    }

    /// Reads every file as `format`. Without this, one that is named as an input is read as [`Format::Auto`], and one
    /// inside a directory or a tar as [`Format::Raw`].
    pub fn format(mut self, format: Format) -> Self {
        self.options.format = Some(format);
        self
    }

    /// Reads through the compression of raw files too. They get their [`decompressed_name`](crate::decompressed_name).
    pub fn decompress(mut self, decompress: bool) -> Self {
        self.options.decompresses = decompress;
        self
    }

    /// Turns every file from `encoding` into UTF-8, unless it has a byte-order mark or a zero byte near its start says that
    /// it is no text.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.options.encoding = Some(encoding);
        self
    }

    /// Chooses the field of a JSON record that is its text. The default is `text`.
    pub fn text_field(mut self, field: impl Into<String>) -> Self {
        self.options.text_field = field.into();
        self
    }

    /// Chooses the field, a string or a number, that names a JSON record. By default it is called `FILE:LINE`.
    pub fn name_field(mut self, field: impl Into<String>) -> Self {
        self.options.name_field = Some(field.into());
        self
    }

    /// Goes on after a malformed record, or with the next file after damage in one, and reports how often.
    pub fn skip_invalid(mut self, skip: bool) -> Self {
        self.options.skips_invalid = skip;
        self
    }

    /// Takes only the files of a directory or a tar that match, or with a leading `!` only those that do not.
    ///
    /// A glob is a line of a `.gitignore` in that directory, so one without a slash matches at any depth. Of several, the
    /// last that matches decides.
    pub fn glob(mut self, glob: impl Into<String>) -> Self {
        self.options.globs.push(glob.into());
        self
    }

    /// Leaves out `.git`, and what `.gitignore` and `.git/info/exclude` files name.
    pub fn gitignore(mut self, follow: bool) -> Self {
        self.options.follows_gitignore = follow;
        self
    }

    /// Leaves out a file that has been read already, under whatever name or link.
    pub fn each_once(mut self, once: bool) -> Self {
        self.options.reads_each_once = once;
        self
    }

    /// Lets so many threads read the short files of a directory. The default is the calling one alone.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.options.threads = threads;
        self
    }

    /// Lowers the memory that reading may take. Compressed data that needs more is refused, and so is a record of over a
    /// quarter of it.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.options.memory = self.options.memory.min(bytes);
        self
    }

    /// About how many bytes of text [`read`](Self::read) would find now, at the cost of a walk over the directories.
    /// `None` if only reading can tell.
    pub fn measure(&self) -> Option<u64> {
        Pass::new(self).ok()?.measure()
    }

    /// Checks the options and that each input exists, as reading does first.
    ///
    /// # Errors
    ///
    /// If one does not or is an output, a glob is malformed, or standard input is named twice.
    pub fn validate(&self) -> Result<()> {
        Filter::new(&self.options.globs)?;
        if self
            .sources
            .iter()
            .filter(|source| matches!(source, Source::Stdin))
            .count()
            > 1
        {
            return Err(Error::invalid("standard input can be read only once"));
        }
        for source in &self.sources {
            let Source::Path(path) = source else { continue };
            at(path, fs::metadata(path))?;
            if fs::canonicalize(path).is_ok_and(|real| self.is_output(&real))
                || self.is_output(path)
            {
                return Err(
                    Error::invalid("is both an input and the output; name another output")
                        .in_file(path),
                );
            }
        }
        Ok(())
    }

    /// Calls `visit` with each entry and a reader of its text.
    ///
    /// # Errors
    ///
    /// Those of [`validate`](Self::validate), the first of `visit`, or an input that cannot be read or is
    /// [`Malformed`](sufflex_core::ErrorKind::Malformed), by name.
    pub fn read(
        &self,
        mut visit: impl FnMut(&Entry, &mut dyn Read) -> Result<()>,
    ) -> Result<Report> {
        self.read_contents(&mut |entry, content| visit(entry, &mut TextOnly(content)))
    }

    /// The same, with the recipe for each document's original bytes.
    #[doc(hidden)]
    pub fn read_contents(&self, visit: &mut Visitor<'_>) -> Result<Report> {
        self.validate()?;
        Pass::new(self)?.read(visit)
    }

    /// Names are compared first, which spares nearly every file a system call.
    pub(crate) fn is_output(&self, path: &Path) -> bool {
        let real_parent =
            |path: &std::path::Path| fs::canonicalize(Path::new(".").join(path.parent()?)).ok();
        self.outputs.iter().any(|output| {
            output.file_name() == path.file_name()
                && real_parent(output).is_some_and(|parent| Some(parent) == real_parent(path))
        })
    }
}

/// Drops the recipe as it comes.
struct TextOnly<'a>(&'a mut dyn Content);

impl Read for TextOnly<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.take_recipe(&mut Vec::new());
        self.0.read(buffer)
    }
}
