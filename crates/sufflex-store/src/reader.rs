//! Taking a structure's parts out of a container.

use std::collections::HashMap;

use bytemuck::Pod;
use serde::de::DeserializeOwned;
use sufflex_core::{Error, ErrorKind, Printable, Result};

use crate::wire::{Need, Section, Structure, join};
use crate::{Array, Container, Stored};

/// Hands a [`Stored`] structure its parts. Each array can be taken once.
///
/// Every method that returns a `Result` fails if the part is missing or malformed.
#[derive(Debug)]
pub struct Reader<'a> {
    container: &'a Container,
    structure: &'a Structure,
    unread: HashMap<&'a str, &'a Section>,
}

impl<'a> Reader<'a> {
    pub(crate) fn load<T: Stored>(container: &'a Container) -> Result<T> {
        let sections = &container.table.sections;
        let mut reader = Self {
            container,
            structure: &container.table.structures[0],
            unread: sections
                .iter()
                .map(|section| (&*section.path, section))
                .collect(),
        };
        let value = reader.read_current()?;
        let unknown = reader
            .unread
            .values()
            .filter(|section| section.need == Need::Required);
        match unknown.map(|section| &section.path).min() {
            Some(path) => Err(newer(format!("section '{}'", Printable::new(path)))),
            None => Ok(value),
        }
    }

    fn read_current<T: Stored>(&mut self) -> Result<T> {
        let Structure { kind, version, .. } = self.structure;
        if kind != T::KIND {
            return Err(Error::wrong_kind(T::KIND, kind.clone()));
        }
        if *version > T::VERSION {
            return Err(newer(format!("{kind} version {version}")));
        }
        T::read(self)
    }

    /// The version in which the structure was written.
    pub fn version(&self) -> u32 {
        self.structure.version
    }

    /// The structure's header.
    pub fn header<H: DeserializeOwned>(&self) -> Result<H> {
        postcard::from_bytes(&self.structure.header)
            .map_err(|_| self.damaged("an unreadable header"))
    }

    /// The array called `name`.
    pub fn array<T: Pod>(&mut self, name: &str) -> Result<Array<T>> {
        self.optional_array(name)?
            .ok_or_else(|| self.damaged(&format!("no section '{name}'")))
    }

    /// The array called `name`, which must have exactly `len` elements.
    pub fn array_of_len<T: Pod>(&mut self, name: &str, len: usize) -> Result<Array<T>> {
        Some(self.array(name)?)
            .filter(|array| array.len() == len)
            .ok_or_else(|| self.wrong_length(name))
    }

    /// The array called `name`, if the file has it.
    pub fn optional_array<T: Pod>(&mut self, name: &str) -> Result<Option<Array<T>>> {
        let Some(section) = self.unread.remove(&*join(&self.structure.path, name)) else {
            return Ok(None);
        };
        let array = self.container.bytes.view(section.range());
        array.map(Some).ok_or_else(|| self.wrong_length(name))
    }

    /// The container that `ContainerWriter::container` wrote as `name`.
    #[doc(hidden)]
    pub fn container(&mut self, name: &str) -> Result<Container> {
        Container::over(self.array(name)?, self.container.path.clone()).map_err(|error| match error
            .kind()
        {
            ErrorKind::Foreign | ErrorKind::Truncated => {
                self.damaged(&format!("a broken frame around '{name}'"))
            }
            _ => error,
        })
    }

    /// The inner structure called `name`.
    pub fn child<T: Stored>(&mut self, name: &str) -> Result<T> {
        let child = self.find_child(name)?;
        let parent = std::mem::replace(&mut self.structure, child);
        let value = self.read_current();
        self.structure = parent;
        value
    }

    /// The kind of the inner structure called `name`, for a parent that may hold one of several.
    pub fn child_kind(&self, name: &str) -> Result<&'a str> {
        Ok(&self.find_child(name)?.kind)
    }

    /// The error for a stored `name` that only a later release knows. `what` says what it names, such
    /// as "structure" for a [`child_kind`](Self::child_kind).
    pub fn unknown(&self, what: &str, name: &str) -> Error {
        newer(format!("the {what} '{}'", Printable::new(name)))
    }

    /// The error for a structure that has `fault`, such as "more ones than bits".
    pub fn damaged(&self, fault: &str) -> Error {
        Error::damaged(format!(
            "the {} has {fault}",
            Printable::new(&self.structure.kind)
        ))
    }

    fn wrong_length(&self, name: &str) -> Error {
        self.damaged(&format!("a section '{name}' of the wrong length"))
    }

    fn find_child(&self, name: &str) -> Result<&'a Structure> {
        let path = join(&self.structure.path, name);
        let structures = &self.container.table.structures;
        structures
            .binary_search_by(|structure| structure.path.cmp(&path))
            .map(|found| &structures[found])
            .map_err(|_| self.damaged(&format!("no part '{name}'")))
    }
}

fn newer(what: String) -> Error {
    ErrorKind::Newer(what).into()
}
