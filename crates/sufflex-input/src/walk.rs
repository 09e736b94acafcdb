//! The walk over a directory tree, in byte order of its paths.

use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use sufflex_core::{Error, Result};

use crate::name::{join, prefix_of};

/// Something inside a directory.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) path: PathBuf,
    pub(crate) name: Vec<u8>,
    /// Of the thing itself, not of what it links to.
    pub(crate) file_type: FileType,
}

/// What a walk does with a directory that it has shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Then {
    Enter,
    PassOver,
}

/// Visits everything below `root`, each directory before what it holds. Links are not followed.
pub(crate) fn walk(root: &Path, mut visit: impl FnMut(&Found) -> Result<Then>) -> Result<()> {
    let mut pending = Vec::new();
    push_children(root, &prefix_of(root), &mut pending)?;
    while let Some(found) = pending.pop() {
        if visit(&found)? == Then::Enter && found.file_type.is_dir() {
            push_children(&found.path, &found.name, &mut pending)?;
        }
    }
    Ok(())
}

fn push_children(directory: &Path, prefix: &[u8], pending: &mut Vec<Found>) -> Result<()> {
    let mut children = list(directory).map_err(|error| Error::from(error).in_file(directory))?;
    children.sort_unstable_by(|a, b| b.sort_key().cmp(a.sort_key()));
    pending.extend(children.into_iter().map(|child| Found {
        path: directory.join(&child.file_name),
        name: join(prefix, child.file_name.as_encoded_bytes()),
        file_type: child.file_type,
    }));
    Ok(())
}

struct Child {
    file_name: OsString,
    file_type: FileType,
}

impl Child {
    /// A directory sorts with its slash, so that `a.txt` comes before `a/b` as it does in bytes.
    fn sort_key(&self) -> impl Iterator<Item = &u8> {
        let slash = self.file_type.is_dir().then_some(&b'/');
        self.file_name.as_encoded_bytes().iter().chain(slash)
    }
}

fn list(directory: &Path) -> io::Result<Vec<Child>> {
    fs::read_dir(directory)?
        .map(|child| {
            let child = child?;
            Ok(Child {
                file_name: child.file_name(),
                file_type: child.file_type()?,
            })
        })
        .collect()
}
