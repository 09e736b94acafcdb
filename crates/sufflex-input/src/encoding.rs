//! Text in UTF-16 or a legacy code page, read as UTF-8.
//!
//! Each stretch is encoded again at once. Where that does not give its bytes, because they are malformed or the code page
//! has two spellings of a character, the recipe keeps them as they were.

use std::fmt;
use std::io::{self, Read};
use std::str::FromStr;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use sufflex_core::{Error, Printable, Result};

use crate::blocks::{BLOCK, UTF8_MARK, line_feeds};
use crate::recipe::{Content, Recipe, Step};

/// A character encoding, by any of its labels in the WHATWG Encoding Standard, or as `cp1252`, `latin-1` and the like.
///
/// ```
/// let encoding: sufflex_input::Encoding = "latin1".parse()?;
/// assert_eq!(encoding.to_string(), "windows-1252");
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let plain = label.to_ascii_lowercase().replace('_', "-");
        let known = match plain.as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "cp874" => "windows-874",
            "macroman" | "mac-roman" => "macintosh",
            other => other,
        };
        let spellings = [
            label,
            known,
            &known.replace('-', ""),
            &known.replacen("-le", "le", 1).replacen("-be", "be", 1),
        ];
        let found = spellings
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
        // The others have states, so that a stretch cannot be encoded on its own.
        let found = found
            .map(Self)
            .filter(|found| found.0.is_ascii_compatible() || found.is_utf16());
        found.ok_or_else(|| {
            Error::invalid(format!(
                "'{}' is no encoding that can be read; try windows-1252, iso-8859-2, shift_jis, gbk or utf-16le",
                Printable::new(label)
            ))
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

impl Encoding {
    /// The one that a byte-order mark declares, unless what follows is plainly something else.
    pub(crate) fn marked(sample: &[u8]) -> Option<Self> {
        let (encoding, _) = encoding_rs::Encoding::for_bom(sample)?;
        let faults = encoding
            .decode(sample)
            .0
            .matches(['\u{fffd}', '\0'])
            .count();
        let is_utf32 = sample.starts_with(b"\xff\xfe\0\0");
        (encoding == UTF_8 || !is_utf32 && faults <= 2 + sample.len() / 1000)
            .then_some(Self(encoding))
    }

    pub(crate) fn is_utf8(self) -> bool {
        self.0 == UTF_8
    }

    pub(crate) fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }

    pub(crate) fn encode(self, text: &str, out: &mut Vec<u8>) {
        if self.0 == UTF_16LE {
            out.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.0 == UTF_16BE {
            out.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            out.extend_from_slice(&self.0.encode(text).0);
        }
    }

    fn encoded(self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(text.len());
        self.encode(text, &mut bytes);
        bytes
    }

    /// How much of a full block ends between two characters.
    fn whole_len(self, bytes: &[u8]) -> usize {
        if self.is_utf16() {
            let high_byte = bytes[bytes.len() - 1 - usize::from(self.0 == UTF_16BE)];
            return bytes.len()
                - if (0xd8..0xdc).contains(&high_byte) {
                    2
                } else {
                    0
                };
        }
        // No code page has these within a character.
        bytes
            .iter()
            .rposition(|&byte| byte < b'0')
            .map_or(bytes.len(), |last| last + 1)
    }
}

/// What to do about bytes that the text cannot give back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Faults {
    Keep,
    RefuseMalformed,
    /// Also the second spelling of a character.
    RefuseInexact,
}

pub(crate) struct Decoder<R> {
    input: R,
    encoding: Encoding,
    faults: Faults,
    /// Bytes that are read but not decoded.
    block: Vec<u8>,
    text: io::Cursor<Vec<u8>>,
    recipe: Recipe,
    line: u64,
}

impl<R: Read> Decoder<R> {
    pub(crate) fn new(input: R, encoding: Encoding, faults: Faults) -> Self {
        let mut recipe = Recipe::default();
        recipe.encode_as(Some(encoding));
        Self {
            input,
            encoding,
            faults,
            block: Vec::new(),
            text: io::Cursor::default(),
            recipe,
            line: 1,
        }
    }

    /// Leaves a byte-order mark out of the text, and to the recipe.
    pub(crate) fn skip_mark(&mut self) -> Result<()> {
        self.input.by_ref().take(2).read_to_end(&mut self.block)?;
        if self.block == self.encoding.encoded("\u{feff}") {
            self.block.clear();
            self.recipe.push(Step::Insert(UTF8_MARK));
        }
        Ok(())
    }

    fn refill(&mut self) -> Result<()> {
        let mut block = std::mem::take(&mut self.block);
        self.input
            .by_ref()
            .take((BLOCK - block.len()) as u64)
            .read_to_end(&mut block)?;
        if block.len() == BLOCK {
            self.block = block.split_off(self.encoding.whole_len(&block));
        }
        self.text.get_mut().clear();
        self.text.set_position(0);
        if self.take_exactly(&block) {
            return Ok(());
        }
        let (line_feed, mut start) = (self.encoding.encoded("\n"), 0);
        for end in (line_feed.len()..block.len())
            .step_by(line_feed.len())
            .chain([block.len()])
        {
            if end == block.len() || block[..end].ends_with(&line_feed) {
                self.take_line(&block[start..end])?;
                start = end;
            }
        }
        Ok(())
    }

    fn take_exactly(&mut self, bytes: &[u8]) -> bool {
        let text = self.encoding.0.decode_without_bom_handling(bytes).0;
        let is_exact = self.encoding.encoded(&text) == bytes;
        if is_exact {
            self.recipe.push(Step::Copy(text.len()));
            self.append(&text);
        }
        is_exact
    }

    fn take_line(&mut self, bytes: &[u8]) -> Result<()> {
        if self.take_exactly(bytes) {
            return Ok(());
        }
        let (text, is_malformed) = self.encoding.0.decode_without_bom_handling(bytes);
        if self.faults == Faults::RefuseInexact || is_malformed && self.faults != Faults::Keep {
            let fault = if is_malformed {
                "not valid"
            } else {
                "an unusual spelling of"
            };
            return Err(Error::malformed(
                self.line,
                format!("{fault} {}", self.encoding),
            ));
        }
        self.recipe.push(Step::Skip(text.len()));
        self.recipe.push(Step::Raw(bytes));
        self.append(&text);
        Ok(())
    }

    fn append(&mut self, text: &str) {
        self.line += line_feeds(text.as_bytes());
        self.text.get_mut().extend_from_slice(text.as_bytes());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64 {
            self.refill()?;
            if self.faults != Faults::Keep {
                // Whoever refuses faults needs no recipe.
                self.recipe = Recipe::default();
            }
        }
        self.text.read(buffer)
    }
}

impl<R: Read> Content for Decoder<R> {
    fn take_recipe(&mut self, into: &mut Vec<u8>) {
        self.recipe.take(into);
    }
}
