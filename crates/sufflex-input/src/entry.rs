//! Everything about a document, a directory or a link but its text.

use std::fs::Metadata;
use std::time::SystemTime;

/// The permission bits of a Unix mode, with set-user-ID, set-group-ID and sticky.
const PERMISSION_BITS: u32 = 0o7777;

/// A name, what it names, and the attributes that a file system gave it.
///
/// ```
/// use sufflex_input::Entry;
///
/// let script = Entry::document("bin/run").with_mode(0o755);
/// assert_eq!(script.name(), b"bin/run");
/// assert_eq!(script.modified(), None);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    name: Vec<u8>,
    kind: EntryKind,
    mode: Option<u32>,
    modified: Option<SystemTime>,
}

/// What an [`Entry`] names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// A text. No other kind has one.
    Document,
    /// A directory. What it holds are entries of their own.
    Directory,
    /// A symbolic link to this target.
    Symlink(Vec<u8>),
}

impl Entry {
    /// An entry without attributes. A name is any bytes, with `/` between directories.
    pub fn new(name: impl Into<Vec<u8>>, kind: EntryKind) -> Self {
        Self {
            name: name.into(),
            kind,
            mode: None,
            modified: None,
        }
    }

    /// A document without attributes.
    pub fn document(name: impl Into<Vec<u8>>) -> Self {
        Self::new(name, EntryKind::Document)
    }

    /// Sets the Unix permissions: the low twelve bits of `mode`.
    #[must_use]
    pub fn with_mode(mut self, mode: u32) -> Self {
        self.mode = Some(mode & PERMISSION_BITS);
        self
    }

    /// Sets the time of the last modification.
    #[must_use]
    pub fn with_modified(mut self, time: SystemTime) -> Self {
        self.modified = Some(time);
        self
    }

    pub(crate) fn with_attributes_of(mut self, metadata: &Metadata) -> Self {
        self.modified = metadata.modified().ok();
        #[cfg(unix)]
        {
            self = self.with_mode(std::os::unix::fs::MetadataExt::mode(metadata));
        }
        self
    }

    /// The name. It need not be UTF-8.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// What the name stands for.
    pub fn kind(&self) -> &EntryKind {
        &self.kind
    }

    /// The Unix permissions, if the source had any.
    pub fn mode(&self) -> Option<u32> {
        self.mode
    }

    /// The time of the last modification, if the source had one.
    pub fn modified(&self) -> Option<SystemTime> {
        self.modified
    }
}
