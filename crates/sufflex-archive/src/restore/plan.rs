//! Where each member goes, decided from the names alone before anything is written.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use sufflex_core::{Error, Printable, Result};
use sufflex_input::{Entry, EntryKind};

use super::Renamed;
use super::system::path_of;
use crate::{Archive, Member};

/// Paths are relative, and made of plain names only. No two things share one.
pub(super) struct Plan {
    /// By number.
    pub(super) members: Vec<Placed>,
    /// Each before those inside it, with the number of its member if it has one. The target itself
    /// is the empty path.
    pub(super) directories: BTreeMap<PathBuf, Option<usize>>,
    pub(super) renamed: Vec<Renamed>,
}

pub(super) struct Placed {
    pub(super) member: Member,
    pub(super) path: PathBuf,
}

impl Placed {
    pub(super) fn entry(&self) -> &Entry {
        self.member.entry()
    }

    pub(super) fn is_directory(&self) -> bool {
        *self.entry().kind() == EntryKind::Directory
    }
}

impl Plan {
    pub(super) fn of(archive: &Archive) -> Result<Self> {
        let members = archive.members().map(|member| place(member?));
        let mut plan = Self {
            members: members.collect::<Result<_>>()?,
            directories: BTreeMap::from([(PathBuf::new(), None)]),
            renamed: Vec::new(),
        };
        plan.list_directories();
        plan.rename_clashes();
        Ok(plan)
    }

    fn list_directories(&mut self) {
        let mut known = HashSet::new();
        for (number, placed) in self.members.iter().enumerate() {
            let parents = placed.path.ancestors().skip(1);
            for parent in parents.take_while(|parent| known.insert(parent.as_os_str())) {
                self.directories.entry(parent.to_owned()).or_default();
            }
            if placed.is_directory() {
                self.directories.insert(placed.path.clone(), Some(number));
            }
        }
    }

    /// Directories keep their names, so no path ever leads through a link from the archive. Of
    /// documents and links with one name, the first keeps it.
    fn rename_clashes(&mut self) {
        let mut taken: HashSet<_> = self.directories.keys().map(|p| p.as_os_str()).collect();
        let leaves = self.members.iter().filter(|placed| !placed.is_directory());
        let clashing: Vec<_> = leaves
            .filter(|placed| !taken.insert(placed.path.as_os_str()))
            .collect();
        let mut copies = HashMap::new();
        for placed in clashing {
            let stem = stem_of(&placed.path);
            let copy: &mut u64 = copies.entry(stem.clone()).or_default();
            let path = loop {
                *copy += 1;
                let mut path = stem.clone().into_os_string();
                path.push(format!(".~{copy}~"));
                if !taken.contains(&*path) {
                    break path.into();
                }
            };
            let member = placed.member.clone();
            self.renamed.push(Renamed { member, path });
        }
        for renamed in &self.renamed {
            self.members[renamed.member.number()].path = renamed.path.clone();
        }
    }
}

/// `path`, with its last name shortened if a number would not fit after it.
fn stem_of(path: &Path) -> PathBuf {
    const LONGEST: usize = 232;
    match path.file_name().filter(|name| name.len() > LONGEST) {
        Some(name) => {
            let name = name.to_string_lossy();
            let end = (0..=LONGEST).rfind(|&end| name.is_char_boundary(end));
            path.with_file_name(&name[..end.unwrap_or(0)])
        }
        None => path.to_owned(),
    }
}

fn place(member: Member) -> Result<Placed> {
    let is_directory = *member.entry().kind() == EntryKind::Directory;
    match path_of(member.name()).and_then(plain_path) {
        Some(path) if is_directory || path.file_name().is_some() => Ok(Placed { member, path }),
        _ => Err(Error::invalid(format!(
            "the name '{}' is no path inside the target directory, so nothing was restored",
            Printable::new(member.name())
        ))),
    }
}

fn plain_path(name: &Path) -> Option<PathBuf> {
    if name.as_os_str().as_encoded_bytes().contains(&0) {
        return None;
    }
    name.components()
        .filter(|&component| component != Component::CurDir)
        .map(|component| matches!(component, Component::Normal(_)).then_some(component))
        .collect()
}
