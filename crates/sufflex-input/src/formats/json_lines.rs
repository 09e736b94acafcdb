//! JSON Lines, of which one field of each object is the text.
//!
//! Strings are taken as bytes, so half a surrogate pair, which crawled corpora have, costs no record.

use std::fmt;
use std::io::Read;

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess};
use serde_json::value::RawValue;
use sufflex_core::{Error, Printable, Result};

use super::record_name;
use crate::blocks::{Blocks, Lines};
use crate::entry::Role;
use crate::options::Options;
use crate::reading::{Reading, Visitor};
use crate::recipe::Plain;
use crate::{Entry, Finding};

/// How many of a record's other fields are named, and how many bytes of each.
const NAMED_FIELDS: usize = 8;
const NAMED_BYTES: usize = 64;

pub(crate) fn read(
    reading: Reading<'_>,
    file: &Entry,
    input: Blocks<&mut dyn Read>,
    visit: &mut Visitor<'_>,
) -> Result<()> {
    reading.note(Finding::JsonLines);
    let mut lines = Lines::new(input, reading.options.longest_record());
    loop {
        let parsed = match lines.advance() {
            Ok(false) => return Ok(()),
            Ok(true) if lines.line.trim_ascii().is_empty() => continue,
            advanced => advanced.and_then(|_| parse(reading, file, &lines.line, lines.number)),
        };
        match parsed {
            Ok(Record { name, text }) => {
                visit(&file.record(name, Role::Alone), &mut Plain(&text[..]))?
            }
            Err(error) => reading.tolerate(error)?,
        }
    }
}

struct Record {
    name: Vec<u8>,
    text: Vec<u8>,
}

fn parse(reading: Reading<'_>, file: &Entry, line: &[u8], number: u64) -> Result<Record> {
    let mut parser = serde_json::Deserializer::from_slice(line);
    let parsed = parser
        .deserialize_map(Wanted(reading.options))
        .and_then(|fields| parser.end().map(|()| fields));
    let Fields { text, name, others } = parsed.map_err(|error| {
        // The parser saw one line, and may quote any amount of it.
        let message = error.to_string();
        let message = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(cause, _)| cause);
        let message = Printable::new(&message.as_bytes()[..message.len().min(4 * NAMED_BYTES)]);
        Error::malformed(
            number,
            format!("bad JSON at column {}: {message}", error.column()),
        )
    })?;
    let shown: Vec<String> = others
        .iter()
        .map(|other| format!("'{}'", Printable::new(other)))
        .collect();
    let lacks = |field: &str| {
        let has = if shown.is_empty() {
            String::new()
        } else {
            format!(", but has {}", shown.join(", "))
        };
        Error::malformed(
            number,
            format!("the record has no field '{}'{has}", Printable::new(field)),
        )
    };
    let text = text.ok_or_else(|| lacks(&reading.options.text_field))?;
    let own = match &reading.options.name_field {
        Some(field) => name.ok_or_else(|| lacks(field))?,
        None => Vec::new(),
    };
    let name = record_name(&own, file, number)?;
    if !shown.is_empty() {
        let mut report = reading.report.borrow_mut();
        let note = report.add(Finding::OtherFields, reading.path);
        shown
            .into_iter()
            .for_each(|field| note.add_detail(|| field));
    }
    Ok(Record { name, text })
}

#[derive(Default)]
struct Fields {
    text: Option<Vec<u8>>,
    name: Option<Vec<u8>>,
    /// The first few.
    others: Vec<Vec<u8>>,
}

struct Wanted<'a>(&'a Options);

impl<'de> de::Visitor<'de> for Wanted<'_> {
    type Value = Fields;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Fields, A::Error> {
        let mut fields = Fields::default();
        while let Some(Bytes(mut key)) = map.next_key()? {
            let is_name = self
                .0
                .name_field
                .as_ref()
                .is_some_and(|field| field.as_bytes() == key);
            if key == self.0.text_field.as_bytes() {
                if fields.text.replace(map.next_value::<Bytes>()?.0).is_some() {
                    return Err(de::Error::custom("the text is given twice"));
                }
                if is_name {
                    fields.name.clone_from(&fields.text);
                }
            } else if is_name {
                fields.name = Some(name_in(map.next_value()?).map_err(de::Error::custom)?);
            } else {
                map.next_value::<IgnoredAny>()?;
                key.truncate(NAMED_BYTES);
                fields
                    .others
                    .extend((fields.others.len() < NAMED_FIELDS).then_some(key));
            }
        }
        Ok(fields)
    }
}

/// A number names a record as it is spelled.
fn name_in(value: &RawValue) -> serde_json::Result<Vec<u8>> {
    match value.get().as_bytes() {
        number @ [b'-' | b'0'..=b'9', ..] => Ok(number.to_vec()),
        other => serde_json::from_slice(other).map(|Bytes(name)| name),
    }
}

/// The bytes of a string.
struct Bytes(Vec<u8>);

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(Self(Vec::new()))
    }
}

impl de::Visitor<'_> for Bytes {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self, E> {
        Ok(Self(bytes.to_vec()))
    }
}
