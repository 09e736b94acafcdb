//! The temporary files that have a name, so that a program which is told to stop can remove them.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::{fs, io};

static PATHS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Shared while a file is made and listed, so that none is missed.
static GATE: RwLock<()> = RwLock::new(());

fn paths() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While it lives, [`remove_leftovers`] removes a file.
#[derive(Debug)]
pub struct Leftover(PathBuf);

/// Something that was made, and its place on the list.
#[derive(Debug)]
pub struct Listed<T> {
    /// What was made.
    pub value: T,
    /// To be dropped once it is finished or removed.
    pub leftover: Leftover,
}

impl Leftover {
    /// Lists `path` if `make` succeeds in making it.
    pub fn make<T>(path: PathBuf, make: impl FnOnce() -> io::Result<T>) -> io::Result<Listed<T>> {
        let _open = GATE.read().unwrap_or_else(PoisonError::into_inner);
        let value = make()?;
        paths().insert(path.clone());
        Ok(Listed {
            value,
            leftover: Self(path),
        })
    }
}

impl Drop for Leftover {
    fn drop(&mut self) {
        paths().remove(&self.0);
    }
}

/// Removes all unfinished files, and then calls `exit`. No thread can make another meanwhile.
pub fn remove_leftovers(exit: impl FnOnce()) {
    let _closed = GATE.write().unwrap_or_else(PoisonError::into_inner);
    let paths = paths();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    exit();
}
