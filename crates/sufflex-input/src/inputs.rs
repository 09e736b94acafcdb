//! A list of files, directories and streams, and the pass that reads them.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sufflex_core::{Error, Result};

use crate::walk::{Found, walk};
use crate::{Entry, EntryKind, name_of};

/// What to read, in order. The [crate's page](crate) has an example.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    sources: Vec<Source>,
    excluded: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
enum Source {
    Path(PathBuf),
    Stdin,
}

/// Something inside a directory that was not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    path: PathBuf,
    reason: SkipReason,
}

/// Why something was [`Skipped`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SkipReason {
    /// It is a pipe, a socket or a device, which may never end.
    Special,
    /// It was given to [`Inputs::output`].
    Output,
}

impl Skipped {
    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Why it was not read.
    pub fn reason(&self) -> SkipReason {
        self.reason
    }
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Special => "it is a pipe, a socket or a device",
            Self::Output => "it is the output",
        })
    }
}

impl Inputs {
    /// The name of the document that standard input becomes.
    pub const STDIN_NAME: &'static str = "stdin";

    /// No inputs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, a directory or a pipe. Its entries are named as [`name_of`] says.
    #[must_use]
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(Source::Path(path.into()));
        self
    }

    /// Adds standard input, as one document.
    #[must_use]
    pub fn stdin(mut self) -> Self {
        self.sources.push(Source::Stdin);
        self
    }

    /// Marks a file that the caller writes. It is skipped inside a directory, and refused as an
    /// input of its own.
    #[must_use]
    pub fn output(mut self, path: impl Into<PathBuf>) -> Self {
        self.excluded.push(path.into());
        self
    }

    /// The bytes of text that [`read`](Self::read) would find now, at the cost of a walk over the
    /// directories. `None` if an input is a stream or cannot be measured.
    pub fn measure(&self) -> Option<u64> {
        let mut total = 0;
        for source in &self.sources {
            let Source::Path(path) = source else {
                return None;
            };
            let metadata = fs::metadata(path).ok()?;
            if !metadata.is_dir() {
                total += metadata.is_file().then_some(metadata.len())?;
                continue;
            }
            let walked = walk(path, |found| {
                if found.file_type.is_file() && !self.is_output(&found.path) {
                    total += fs::symlink_metadata(&found.path)?.len();
                }
                Ok(())
            });
            walked.ok()?;
        }
        Some(total)
    }

    /// Calls `visit` with each entry and a reader of its text, and returns what was left out.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, or an input that cannot be read, by name. A missing input fails
    /// before anything is visited.
    pub fn read(
        &self,
        mut visit: impl FnMut(&Entry, &mut dyn Read) -> Result<()>,
    ) -> Result<Vec<Skipped>> {
        self.check()?;
        let mut skipped = Vec::new();
        for source in &self.sources {
            let Source::Path(path) = source else {
                let mut text = Named::new(io::stdin().lock(), Path::new("standard input"));
                visit(&Entry::document(Self::STDIN_NAME), &mut text)?;
                continue;
            };
            let metadata = at(path, fs::metadata(path))?;
            if !metadata.is_dir() {
                read_document(path, name_of(path), &mut visit)?;
                continue;
            }
            let root = Entry::new(name_of(path), EntryKind::Directory);
            visit(&root.with_attributes_of(&metadata), &mut io::empty())?;
            walk(path, |found| match self.reason_to_skip(&found) {
                Some(reason) => {
                    let path = found.path;
                    skipped.push(Skipped { path, reason });
                    Ok(())
                }
                None => read_found(found, &mut visit),
            })?;
        }
        Ok(skipped)
    }

    fn check(&self) -> Result<()> {
        let mut stdin_is_taken = false;
        for source in &self.sources {
            match source {
                Source::Stdin if stdin_is_taken => {
                    return Err(Error::invalid("standard input can be read only once"));
                }
                Source::Stdin => stdin_is_taken = true,
                Source::Path(path) => {
                    at(path, fs::metadata(path))?;
                    if fs::canonicalize(path).is_ok_and(|real| self.is_output(&real))
                        || self.is_output(path)
                    {
                        let fault = "is both an input and the output; name another output";
                        return Err(Error::invalid(fault).in_file(path));
                    }
                }
            }
        }
        Ok(())
    }

    fn reason_to_skip(&self, found: &Found) -> Option<SkipReason> {
        let file_type = found.file_type;
        if !(file_type.is_file() || file_type.is_dir() || file_type.is_symlink()) {
            return Some(SkipReason::Special);
        }
        self.is_output(&found.path).then_some(SkipReason::Output)
    }

    /// Names are compared first, which spares nearly every file a system call.
    fn is_output(&self, path: &Path) -> bool {
        self.excluded.iter().any(|output| {
            output.file_name() == path.file_name()
                && real_parent(output).is_some_and(|parent| Some(parent) == real_parent(path))
        })
    }
}

fn real_parent(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(Path::new(".").join(path.parent()?)).ok()
}

fn read_found(
    found: Found,
    visit: &mut impl FnMut(&Entry, &mut dyn Read) -> Result<()>,
) -> Result<()> {
    let path = &found.path;
    let kind = if found.file_type.is_dir() {
        EntryKind::Directory
    } else if found.file_type.is_symlink() {
        let target = at(path, fs::read_link(path))?;
        EntryKind::Symlink(target.into_os_string().into_encoded_bytes())
    } else {
        return read_document(path, found.name, visit);
    };
    let metadata = at(path, fs::symlink_metadata(path))?;
    let entry = Entry::new(found.name, kind).with_attributes_of(&metadata);
    visit(&entry, &mut io::empty())
}

fn read_document(
    path: &Path,
    name: Vec<u8>,
    visit: &mut impl FnMut(&Entry, &mut dyn Read) -> Result<()>,
) -> Result<()> {
    let file = at(path, File::open(path))?;
    let metadata = at(path, file.metadata())?;
    let mut entry = Entry::document(name);
    // A pipe's mode and time say nothing about its text, and would differ from run to run.
    if metadata.is_file() {
        entry = entry.with_attributes_of(&metadata);
    }
    visit(&entry, &mut Named::new(file, path))
}

fn at<T>(path: &Path, result: io::Result<T>) -> Result<T> {
    result.map_err(|error| Error::from(error).in_file(path))
}

/// A reader whose errors name its file.
struct Named<'a, R> {
    reader: R,
    path: &'a Path,
}

impl<'a, R> Named<'a, R> {
    fn new(reader: R, path: &'a Path) -> Self {
        Self { reader, path }
    }
}

impl<R: Read> Read for Named<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(at(self.path, self.reader.read(buffer))?)
    }
}
