//! Everything about a document, a directory or a link but its text.

use std::fs::Metadata;
use std::sync::Arc;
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
    origin: Option<Origin>,
    ignores_case: bool,
}

/// The file that a record came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Its name.
    pub file: Arc<[u8]>,
    /// What the record is to it.
    pub role: Role,
}

/// How a record is restored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// As the start of its file.
    Opens,
    /// After the record before it.
    Continues,
    /// As a file of its own, because its file had more than was kept.
    Alone,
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
    /// Another name for the last document before it that has this one, as a tar can hold.
    HardLink(Vec<u8>),
}

impl Entry {
    /// The most bytes of a name that is read or stored: 64 KiB.
    pub const LONGEST_NAME: usize = 64 << 10;

    /// An entry without attributes. A name is any bytes, with `/` between directories.
    pub fn new(name: impl Into<Vec<u8>>, kind: EntryKind) -> Self {
        Self {
            name: name.into(),
            kind,
            mode: None,
            modified: None,
            origin: None,
            ignores_case: false,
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

    pub(crate) fn renamed(&self, name: Vec<u8>) -> Self {
        Self {
            name,
            ..self.clone()
        }
    }

    /// A record of this file, with its attributes.
    pub(crate) fn record(&self, name: Vec<u8>, role: Role) -> Self {
        let file = self.name[..].into();
        self.renamed(name).with_origin(Some(Origin { file, role }))
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_origin(mut self, origin: Option<Origin>) -> Self {
        self.origin = origin;
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn ignoring_case(mut self) -> Self {
        self.ignores_case = true;
        self
    }

    #[doc(hidden)]
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    /// For a record of FASTA, FASTQ or JSON Lines, the name of the file that it came from.
    pub fn file(&self) -> Option<&[u8]> {
        self.origin.as_ref().map(|origin| &*origin.file)
    }

    /// Whether it is a sequence, whose text is in upper case and whose searches ignore the case of ASCII letters.
    pub fn ignores_case(&self) -> bool {
        self.ignores_case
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
