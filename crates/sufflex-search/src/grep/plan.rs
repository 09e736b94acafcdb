//! The choice between the index and a scan.

use sufflex_archive::Archive;
use sufflex_archive::internal::LineMarks;

use super::literals::{Required, rarest};
use super::{Grep, Strategy};

/// About how many bytes are decoded in bulk in the time of one step of an index.
const BULK_ADVANTAGE: u64 = 12;
/// More hits than this are not held in memory.
const MOST_HITS: u64 = 1 << 24;

/// A string that the index is asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub(crate) bytes: Vec<u8>,
    pub(crate) hits: u64,
}

impl Literal {
    /// The string.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How often it occurs.
    pub fn hits(&self) -> u64 {
        self.hits
    }
}

/// How a [`Grep`] goes about an archive. Its choices may change between releases.
#[derive(Clone, Debug)]
pub struct Plan {
    required: Option<Required>,
    uses_index: bool,
    text_len: u64,
}

impl Plan {
    pub(super) fn new(grep: &Grep, archive: &Archive) -> Self {
        let (options, text_len) = (&grep.options, archive.text_len());
        let has_literals = !options.is_inverted && options.strategy != Strategy::Scan;
        let required = has_literals
            .then(|| rarest(&grep.expression.syntax, archive))
            .flatten();
        let uses_index = required.as_ref().is_some_and(|required| {
            let steps = steps_for_each_hit(grep, archive).saturating_mul(required.hits);
            options.strategy == Strategy::Index
                || required.hits <= MOST_HITS && steps <= text_len / BULK_ADVANTAGE
        });
        Self {
            required,
            uses_index,
            text_len,
        }
    }

    /// The rarest strings of which every match holds one, if there are such. With none, nothing matches.
    pub fn literals(&self) -> Option<&[Literal]> {
        self.required
            .as_ref()
            .map(|required| &required.literals[..])
    }

    /// Whether only the lines that hold those are decoded. If not, all text is.
    pub fn uses_index(&self) -> bool {
        self.uses_index
    }

    /// The bytes of text that it is for.
    pub fn text_len(&self) -> u64 {
        self.text_len
    }
}

/// To locate it, and to decode its lines from the next sample.
fn steps_for_each_hit(grep: &Grep, archive: &Archive) -> u64 {
    let rate = archive
        .shards()
        .filter_map(|shard| shard.sample_rate())
        .max()
        .unwrap_or(0) as u64;
    let LineMarks { count, stride } = archive.line_marks();
    let stretch = archive.text_len() / count.saturating_add(archive.document_count() as u64).max(1);
    let stretches = 1 + grep
        .options
        .before
        .div_ceil(stride)
        .saturating_add(grep.options.after.div_ceil(stride))
        .min(1 << 40) as u64;
    stretch.saturating_mul(stretches).saturating_add(rate + 16)
}
