//! One pass over the inputs, which finds their files.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use sufflex_core::{Error, Result};

use crate::fetch::{BATCH, Fetched, fetch_all};
use crate::filter::{Filter, GitRules};
use crate::inputs::Source;
use crate::reading::{Reach, Reading, Visitor};
use crate::recipe::Plain;
use crate::walk::{Found, Then, walk};
use crate::{Compression, Entry, EntryKind, Finding, Format, Inputs, Report, name_of};

pub(crate) struct Pass<'a> {
    inputs: &'a Inputs,
    filter: Filter,
    report: RefCell<Report>,
    seen: RefCell<HashSet<Identity>>,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(inputs: &'a Inputs) -> Result<Self> {
        Ok(Self {
            inputs,
            filter: Filter::new(&inputs.options.globs)?,
            report: RefCell::default(),
            seen: RefCell::default(),
        })
    }

    pub(crate) fn read(self, visit: &mut Visitor<'_>) -> Result<Report> {
        for source in &self.inputs.sources {
            let Source::Path(path) = source else {
                let reading = self.reading(Path::new("standard input"), Reach::Named);
                reading.read(
                    &Entry::document(Inputs::STDIN_NAME),
                    &mut io::stdin().lock(),
                    visit,
                )?;
                continue;
            };
            let metadata = at(path, fs::metadata(path))?;
            if metadata.is_dir() {
                let root = Entry::new(name_of(path), EntryKind::Directory);
                visit(&root.with_attributes_of(&metadata), &mut Plain(io::empty()))?;
                self.read_directory(path, visit)?;
            } else {
                self.read_file(path, name_of(path), Reach::Named, visit)?;
            }
        }
        Ok(self.report.into_inner())
    }

    pub(crate) fn measure(&self) -> Option<u64> {
        let (options, mut total) = (&self.inputs.options, 0);
        let is_whole = matches!(options.format, None | Some(Format::Raw)) && !options.decompresses;
        is_whole.then_some(())?;
        for source in &self.inputs.sources {
            let Source::Path(path) = source else {
                return None;
            };
            let metadata = fs::metadata(path).ok()?;
            if metadata.is_dir() {
                let walked = self.walk(path, |found| {
                    if found.file_type.is_file() {
                        total += fs::symlink_metadata(&found.path)?.len();
                    }
                    Ok(())
                });
                walked.ok()?;
                continue;
            }
            total += metadata.is_file().then_some(metadata.len())?;
            let mut start = Vec::new();
            File::open(path)
                .ok()?
                .take(16)
                .read_to_end(&mut start)
                .ok()?;
            (options.format.is_some() || Compression::of(&start).is_none()).then_some(())?;
        }
        Some(total)
    }

    fn reading<'b>(&'b self, path: &'b Path, reach: Reach) -> Reading<'b> {
        Reading {
            options: &self.inputs.options,
            filter: &self.filter,
            report: &self.report,
            path,
            reach,
        }
    }

    /// Visits what is wanted below `root`, and notes the rest.
    fn walk(&self, root: &Path, mut visit: impl FnMut(&Found) -> Result<()>) -> Result<()> {
        let mut rules = self
            .inputs
            .options
            .follows_gitignore
            .then(|| GitRules::new(root))
            .transpose()?;
        walk(root, |found| {
            let (kind, inside) = (
                found.file_type,
                found.path.strip_prefix(root).unwrap_or(&found.path),
            );
            let finding = if self.inputs.is_output(&found.path) {
                Finding::Output
            } else if self.filter.excludes(inside, kind.is_dir()) {
                Finding::Unmatched
            } else if rules
                .as_mut()
                .is_some_and(|rules| rules.excludes(inside, kind.is_dir()))
            {
                Finding::Ignored
            } else if !(kind.is_file() || kind.is_dir() || kind.is_symlink()) {
                Finding::Special
            } else {
                return visit(found).map(|()| Then::Enter);
            };
            // An unfinished output is no news.
            if finding != Finding::Output
                || found
                    .path
                    .extension()
                    .is_none_or(|extension| extension != "tmp")
            {
                self.report.borrow_mut().add(finding, &found.path);
            }
            Ok(Then::PassOver)
        })
    }

    fn read_directory(&self, root: &Path, visit: &mut Visitor<'_>) -> Result<()> {
        let mut read_batch = |batch: &mut Vec<Found>| {
            let all_fetched = fetch_all(batch, self.inputs.options.threads.get());
            batch
                .drain(..)
                .zip(all_fetched)
                .try_for_each(|(found, fetched)| match fetched {
                    Some(Fetched { metadata, bytes }) => self.read_open(
                        self.reading(&found.path, Reach::InDirectory),
                        found.name,
                        &metadata,
                        &mut &bytes[..],
                        visit,
                    ),
                    None => self.read_found(&found, visit),
                })
        };
        let mut batch = Vec::new();
        self.walk(root, |found| {
            batch.push(found.clone());
            if batch.len() < BATCH {
                Ok(())
            } else {
                read_batch(&mut batch)
            }
        })?;
        read_batch(&mut batch)
    }

    fn read_found(&self, found: &Found, visit: &mut Visitor<'_>) -> Result<()> {
        let (path, name) = (&found.path, found.name.clone());
        let kind = if found.file_type.is_dir() {
            EntryKind::Directory
        } else if found.file_type.is_symlink() {
            EntryKind::Symlink(
                at(path, fs::read_link(path))?
                    .into_os_string()
                    .into_encoded_bytes(),
            )
        } else {
            return self.read_file(path, name, Reach::InDirectory, visit);
        };
        let metadata = at(path, fs::symlink_metadata(path))?;
        visit(
            &Entry::new(name, kind).with_attributes_of(&metadata),
            &mut Plain(io::empty()),
        )
    }

    fn read_file(
        &self,
        path: &Path,
        name: Vec<u8>,
        reach: Reach,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        let mut file = at(path, File::open(path))?;
        let metadata = at(path, file.metadata())?;
        self.read_open(self.reading(path, reach), name, &metadata, &mut file, visit)
    }

    fn read_open(
        &self,
        reading: Reading<'_>,
        name: Vec<u8>,
        metadata: &fs::Metadata,
        file: &mut dyn Read,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        let (path, mut entry) = (reading.path, Entry::document(name));
        // A pipe's mode and time say nothing about its text, and would differ from run to run.
        if metadata.is_file() {
            if self.inputs.options.reads_each_once
                && !self.seen.borrow_mut().insert(Identity::of(path, metadata))
            {
                self.report.borrow_mut().add(Finding::ReadBefore, path);
                return Ok(());
            }
            entry = entry.with_attributes_of(metadata);
        }
        reading.read(&entry, file, visit)
    }
}

/// What two names of one file have in common.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    #[cfg(unix)]
    device_and_inode: [u64; 2],
    #[cfg(not(unix))]
    real_path: std::path::PathBuf,
}

impl Identity {
    #[cfg(unix)]
    fn of(_: &Path, metadata: &fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self {
            device_and_inode: [metadata.dev(), metadata.ino()],
        }
    }

    #[cfg(not(unix))]
    fn of(path: &Path, _: &fs::Metadata) -> Self {
        Self {
            real_path: path.canonicalize().unwrap_or(path.to_owned()),
        }
    }
}

pub(crate) fn at<T>(path: &Path, result: io::Result<T>) -> Result<T> {
    result.map_err(|error| Error::from(error).in_file(path))
}
