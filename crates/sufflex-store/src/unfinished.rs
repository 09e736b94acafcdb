//! A temporary file that can be kept, and that has no name before then if the system allows.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

use crate::leftover::{Leftover, Listed};

#[derive(Debug)]
pub(crate) enum Unfinished {
    #[cfg(target_os = "linux")]
    Nameless(File),
    Named(NamedTempFile<Listed<File>>),
}

impl Unfinished {
    pub(crate) fn create_in(directory: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = linux::create_nameless(directory) {
            return Ok(Self::Nameless(file));
        }
        // `tempfile`'s own opener would make the file private, and put its random name into errors.
        with_fresh_name(directory, |path| File::create_new(path)).map(Self::Named)
    }

    pub(crate) fn as_file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => file,
            Self::Named(file) => &file.as_file().value,
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(_) => None,
            Self::Named(file) => Some(file.path()),
        }
    }

    /// Closes the file under a temporary name in the `directory` where it was made.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub(crate) fn into_path(self, directory: &Path) -> io::Result<Listed<TempPath>> {
        fn closed<T>(file: NamedTempFile<Listed<T>>) -> Listed<TempPath> {
            let (Listed { leftover, .. }, value) = file.into_parts();
            Listed { value, leftover }
        }
        Ok(match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => {
                closed(with_fresh_name(directory, |path| linux::link(&file, path))?)
            }
            Self::Named(file) => closed(file),
        })
    }
}

fn with_fresh_name<T>(
    directory: &Path,
    make: impl Fn(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<Listed<T>>> {
    tempfile::Builder::new()
        .prefix(".sufflex-")
        .suffix(".tmp")
        .make_in(directory, |path| {
            Leftover::make(path.to_owned(), || make(path))
        })
}

/// `O_TMPFILE`, as open(2) describes it.
#[cfg(target_os = "linux")]
mod linux {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` also if the file could not be given a name later.
    pub(super) fn create_nameless(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(directory, flags, Mode::from_raw_mode(0o666)).ok()?;
        Some(File::from(file)).filter(|file| handle(file).exists())
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            handle(file),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
