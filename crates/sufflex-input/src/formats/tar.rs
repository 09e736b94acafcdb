//! The members of a tar, as entries.

use std::cell::Cell;
use std::io::{self, BufRead, Read};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use sufflex_core::{Error, Printable, Result};
use tar::EntryType;

use super::sparse::Sparse;
use crate::blocks::{Blocks, line_feeds};
use crate::reading::{Reach, Reading, Visitor};
use crate::recipe::Plain;
use crate::{Entry, EntryKind, Finding, name_of, sniff};

/// The most bytes that may describe one member. The parser holds them all.
const LONGEST_HEADERS: u64 = 4 << 20;

/// How far reading has come, and may go.
#[derive(Default)]
struct Position {
    line_feeds: Cell<u64>,
    /// While headers are read, how many more bytes of them that are not padding.
    allowance: Cell<Option<u64>>,
    /// The bytes of padding since the last member. A whole block of it marks the end.
    padding: Cell<usize>,
}

impl Position {
    fn blame(&self, error: io::Error) -> Error {
        if error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
            return error.into();
        }
        let cause = error.to_string();
        Error::malformed(
            1 + self.line_feeds.get(),
            format!(
                "the tar is damaged or cut short ({})",
                Printable::new(&cause)
            ),
        )
    }
}

struct Tracked<'a> {
    input: &'a mut dyn Read,
    position: &'a Position,
}

impl Read for Tracked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Position {
            line_feeds: passed,
            allowance,
            padding,
        } = self.position;
        let read = self.input.read(buffer)?;
        passed.set(passed.get() + line_feeds(&buffer[..read]));
        // Only padding is read a block at a time.
        let is_padding = buffer.len() <= 512 && buffer[..read].iter().all(|&byte| byte == 0);
        if is_padding {
            padding.set(padding.get().saturating_add(read));
        }
        if let Some(left) = allowance.get().filter(|_| !is_padding) {
            let left = left
                .checked_sub(read as u64)
                .ok_or_else(|| io::Error::other("a member's headers are too long"))?;
            allowance.set(Some(left));
        }
        Ok(read)
    }
}

/// A member's bytes, of which the parser does not check that all are there.
struct Counted<'a, R> {
    bytes: R,
    missing: u64,
    position: &'a Position,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.bytes.read(buffer)? {
            0 if self.missing > 0 && !buffer.is_empty() => Err(self
                .position
                .blame(io::Error::other(format!(
                    "{} bytes are missing",
                    self.missing
                )))
                .into()),
            read => {
                self.missing = self.missing.saturating_sub(read as u64);
                Ok(read)
            }
        }
    }
}

pub(crate) fn read(
    reading: Reading<'_>,
    input: &mut Blocks<&mut dyn Read>,
    visit: &mut Visitor<'_>,
) -> Result<()> {
    let sample = input.fill_buf()?;
    if !sniff::is_tar(sample) && sample.iter().any(|&byte| byte != 0) {
        return reading.tolerate(Error::malformed(1, "not a tar"));
    }
    reading.note(Finding::Tar);
    let position = Position::default();
    let mut archive = tar::Archive::new(Tracked {
        input,
        position: &position,
    });
    // What follows the end may be another tar.
    archive.set_ignore_zeros(true);
    let mut members = archive.entries()?;
    loop {
        position.allowance.set(Some(LONGEST_HEADERS));
        position.padding.set(0);
        let Some(member) = members.next() else {
            if position.padding.get() < 512 {
                reading.note(Finding::UnendedTar);
            }
            return Ok(());
        };
        position.allowance.set(None);
        let described = member.and_then(|mut member| {
            let sparse = Sparse::of(&mut member)?;
            let own_path = match &sparse {
                Some(sparse) => sparse.path.clone(),
                None => member.path()?.into_owned(),
            };
            Ok((entry_of(&member, &own_path)?, own_path, sparse, member))
        });
        let (entry, own_path, sparse, mut member) = match described {
            Ok(described) => described,
            Err(error) => return reading.tolerate(position.blame(error)),
        };
        let kind = member.header().entry_type();
        let path = reading
            .path
            .join(own_path.strip_prefix("/").unwrap_or(&own_path));
        let inner = Reading {
            path: &path,
            reach: Reach::InTar,
            ..reading
        };
        // A hard link has no text without its target.
        let target = member.link_name()?.filter(|_| kind == EntryType::Link);
        let is_directory = *entry.kind() == EntryKind::Directory;
        let is_excluded = target
            .as_deref()
            .into_iter()
            .chain([&*own_path])
            .any(|path| reading.filter.excludes_member(path, is_directory));
        let mut bytes = Counted {
            missing: member.size(),
            bytes: &mut member,
            position: &position,
        };
        match kind {
            // The second names a volume.
            _ if kind == EntryType::XGlobalHeader || kind.as_byte() == b'V' => {}
            EntryType::Char | EntryType::Block | EntryType::Fifo => inner.note(Finding::Special),
            _ if is_excluded => inner.note(Finding::Unmatched),
            _ if *entry.kind() == EntryKind::Document => match sparse.map(|s| s.fill(&mut bytes)) {
                None => inner.read(&entry, &mut bytes, visit)?,
                Some(Ok(mut filled)) => inner.read(&entry, &mut filled, visit)?,
                Some(Err(error)) => inner.tolerate(position.blame(error))?,
            },
            _ => visit(&entry, &mut Plain(io::empty()))?,
        }
        io::copy(&mut inner.guard(&mut bytes.bytes), &mut io::sink())?;
    }
}

fn entry_of(member: &tar::Entry<'_, impl Read>, path: &Path) -> io::Result<Entry> {
    let header = member.header();
    let kind = match header.entry_type() {
        EntryType::Directory => EntryKind::Directory,
        // Old tars have no other way to say so.
        _ if member.size() == 0 && member.path_bytes().ends_with(b"/") => EntryKind::Directory,
        EntryType::Symlink => {
            EntryKind::Symlink(member.link_name_bytes().unwrap_or_default().into_owned())
        }
        EntryType::Link => EntryKind::HardLink(name_of(member.link_name()?.unwrap_or_default())),
        _ => EntryKind::Document,
    };
    let mut entry = Entry::new(name_of(path), kind);
    if entry.name().len() > Entry::LONGEST_NAME {
        return Err(io::Error::other(format!(
            "a name is longer than the limit of {} bytes",
            Entry::LONGEST_NAME
        )));
    }
    if let Ok(mode) = header.mode() {
        entry = entry.with_mode(mode);
    }
    if let Some(time) = header
        .mtime()
        .ok()
        .and_then(|seconds| UNIX_EPOCH.checked_add(Duration::from_secs(seconds)))
    {
        entry = entry.with_modified(time);
    }
    Ok(entry)
}
