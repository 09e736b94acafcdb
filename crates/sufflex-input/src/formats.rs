//! The formats that hold several documents.

pub(crate) mod fasta;
pub(crate) mod fastq;
pub(crate) mod json_lines;
mod sparse;
pub(crate) mod tar;

use sufflex_core::Result;

use crate::Entry;
use crate::blocks::too_long;

/// The first word of a header, without its `>` or `@`.
pub(crate) fn identifier(header: &[u8]) -> &[u8] {
    let words = header.get(1..).unwrap_or_default().trim_ascii_start();
    words
        .split(u8::is_ascii_whitespace)
        .next()
        .unwrap_or_default()
}

/// The name of the record at `line` of `file`: its own, or else that place.
fn record_name(own: &[u8], file: &Entry, line: u64) -> Result<Vec<u8>> {
    match own.len() {
        0 => Ok([file.name(), format!(":{line}").as_bytes()].concat()),
        1..=Entry::LONGEST_NAME => Ok(own.to_vec()),
        _ => Err(too_long(line, "the name", Entry::LONGEST_NAME)),
    }
}
