//! Which files of a directory or a tar are wanted.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::overrides::{Override, OverrideBuilder};
use sufflex_core::{Error, Printable, Result};

/// The globs.
#[derive(Debug)]
pub struct Filter(Override);

impl Filter {
    /// Compiles them.
    pub fn new(globs: &[String]) -> Result<Self> {
        let bad =
            |error: ignore::Error| Error::invalid(Printable::new(&error.to_string()).to_string());
        let mut builder = OverrideBuilder::new(".");
        for glob in globs {
            builder.add(glob).map_err(bad)?;
        }
        builder.build().map(Self).map_err(bad)
    }

    /// `path` is relative to the directory that was named, and its parents are wanted.
    pub(crate) fn excludes(&self, path: &Path, is_directory: bool) -> bool {
        self.0.matched(path, is_directory).is_ignore()
    }

    /// The same for a member of a tar, whose parents were never asked about.
    pub fn excludes_member(&self, path: &Path, is_directory: bool) -> bool {
        let mut parents = path
            .ancestors()
            .skip(1)
            .filter(|parent| parent.file_name().is_some());
        !self.0.is_empty()
            && (self.excludes(path, is_directory)
                || parents.any(|parent| self.excludes(parent, true)))
    }
}

/// Git's rules for the directory that a walk is in. The user's global ones are not among them, so that all get one archive.
#[derive(Debug)]
pub(crate) struct GitRules {
    /// The walk's root, with links resolved.
    root: PathBuf,
    /// The outermost first.
    files: Vec<Gitignore>,
}

impl GitRules {
    /// Starts with the rules above `root`, if it is in a repository.
    pub(crate) fn new(root: &Path) -> Result<Self> {
        let root = root
            .canonicalize()
            .map_err(|error| Error::from(error).in_file(root))?;
        let mut rules = Self {
            root: root.clone(),
            files: Vec::new(),
        };
        let above: Vec<&Path> = root.ancestors().collect();
        let top = above
            .iter()
            .position(|directory| directory.join(".git").exists());
        above[..=top.unwrap_or(0)]
            .iter()
            .rev()
            .for_each(|directory| rules.load(directory));
        Ok(rules)
    }

    fn load(&mut self, directory: &Path) {
        let mut builder = GitignoreBuilder::new(directory);
        // As git does, this passes over a missing file and a line that is no glob.
        for name in [".git/info/exclude", ".gitignore"] {
            builder.add(directory.join(name));
        }
        self.files
            .extend(builder.build().ok().filter(|rules| !rules.is_empty()));
    }

    /// `path` is relative to the root, and follows the last in a walk. A directory that is wanted is entered.
    pub(crate) fn excludes(&mut self, path: &Path, is_directory: bool) -> bool {
        let path = self.root.join(path);
        self.files.retain(|rules| path.starts_with(rules.path()));
        let mut verdicts = self
            .files
            .iter()
            .rev()
            .map(|rules| rules.matched(&path, is_directory));
        let is_excluded = path.ends_with(".git")
            || verdicts
                .find(|verdict| !verdict.is_none())
                .is_some_and(|verdict| verdict.is_ignore());
        if is_directory && !is_excluded {
            self.load(&path);
        }
        is_excluded
    }
}
