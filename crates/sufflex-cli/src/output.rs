//! Results on standard output, and everything else on standard error.

use std::fmt;
use std::io::{self, BufWriter, StdoutLock, Write};

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};
use serde_json::ser::Formatter;
use sufflex_core::Error;

/// Buffered standard output, which must be flushed for its errors to show.
pub(crate) fn stdout() -> BufWriter<Stdout> {
    BufWriter::with_capacity(1 << 16, Stdout(io::stdout().lock()))
}

/// Standard output, named as such in errors.
#[derive(Debug)]
pub(crate) struct Stdout(StdoutLock<'static>);

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(name_stdout)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(name_stdout)
    }
}

fn name_stdout(error: io::Error) -> io::Error {
    Error::from(error).in_file("standard output").into()
}

/// Prints a summary. Unlike `eprintln!`, it does not panic if nobody listens.
pub(crate) fn summarize(message: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Prints an error, or something that the user did not ask for and should know.
pub(crate) fn warn(message: impl fmt::Display) {
    summarize(format_args!("sufflex: {message}"));
}

/// A number and its noun, such as "1 shard" or "2 shards".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn write_json_line(out: &mut impl Write, record: &impl Serialize) -> io::Result<()> {
    record.serialize(&mut serde_json::Serializer::with_formatter(
        &mut *out,
        TerminalSafe,
    ))?;
    out.write_all(b"\n")
}

/// Compact JSON that also escapes the control characters past the first 32.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        for part in text.split_inclusive(char::is_control) {
            let plain = part.trim_end_matches(char::is_control);
            out.write_all(plain.as_bytes())?;
            for control in part[plain.len()..].chars() {
                write!(out, "\\u{:04x}", u32::from(control))?;
            }
        }
        Ok(())
    }
}

/// A JSON field for bytes, to be flattened into its record. JSON strings cannot hold what is not
/// UTF-8, so such bytes are approximated under `key` and given exactly under `key` + `_hex`.
#[derive(Debug)]
pub(crate) struct BytesField<'a> {
    key: &'static str,
    bytes: &'a [u8],
}

impl<'a> BytesField<'a> {
    pub(crate) fn new(key: &'static str, bytes: &'a [u8]) -> Self {
        Self { key, bytes }
    }

    pub(crate) fn bytes(&self) -> &'a [u8] {
        self.bytes
    }
}

impl Serialize for BytesField<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(self.key, &String::from_utf8_lossy(self.bytes))?;
        if str::from_utf8(self.bytes).is_err() {
            map.serialize_entry(&format!("{}_hex", self.key), &hex::encode(self.bytes))?;
        }
        map.end()
    }
}
