//! Mining repeats from the suffix array and the LCP array: Section 2.4.3 of Ferragina, "The Magic of Algorithms".
//!
//! The occurrences of a string of l bytes are a stretch of ranks within which no LCP value is below l.

mod duplicates;
mod maximal;

use std::ops::Range;

use sufflex_core::{Collection, ErrorKind, Result};
use sufflex_suffix::{LcpArray, Sorter, SuffixArray};

/// A string that occurs more than once. Occurrences may overlap. It means nothing to the [`Repeats`] of another text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeat {
    len: usize,
    offset: usize,
    ranks: Range<usize>,
}

#[expect(clippy::len_without_is_empty, reason = "no repeat is empty")]
impl Repeat {
    /// Its length in bytes.
    pub fn len(&self) -> usize {
        self.len
    }

    /// How often it occurs.
    pub fn count(&self) -> usize {
        self.ranks.len()
    }

    /// Where it occurs first.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

/// A text, ready to be asked for its repeats. Each question takes one pass over two arrays.
///
/// A length below 1 counts as 1, and a count below 2 as 2.
///
/// ```
/// let repeats = sufflex_tree::Repeats::new("a rose is a rose is a rose")?;
/// let longest = repeats.longest().unwrap();
/// assert_eq!(repeats.text(&longest), b"a rose is a rose");
///
/// let frequent = repeats.maximal(4, 3)?;
/// assert_eq!((repeats.text(&frequent[0]), frequent[0].count()), (&b"a rose"[..], 3));
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Repeats<'a> {
    text: &'a [u8],
    separators: &'a [usize],
    suffix_array: SuffixArray,
    lcp: LcpArray,
}

impl<'a> Repeats<'a> {
    /// Sorts the suffixes of one text.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn new(text: &'a (impl AsRef<[u8]> + ?Sized)) -> Result<Self> {
        let text = text.as_ref();
        let suffix_array = SuffixArray::new(text)?;
        Ok(Self {
            text,
            separators: &[],
            lcp: LcpArray::new(text, &suffix_array)?,
            suffix_array,
        })
    }

    /// The same for documents. No repeat crosses two of them, and offsets are those of the joined text.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn of_collection(collection: &'a Collection) -> Result<Self> {
        let suffix_array = Sorter::default().sort_collection(collection)?;
        Ok(Self {
            text: collection.as_bytes(),
            separators: collection.separators(),
            lcp: LcpArray::of_collection(collection, &suffix_array)?,
            suffix_array,
        })
    }

    pub(crate) fn suffix_array(&self) -> &SuffixArray {
        &self.suffix_array
    }

    pub(crate) fn lcp_array(&self) -> &LcpArray {
        &self.lcp
    }

    /// The bytes of `repeat`.
    pub fn text(&self, repeat: &Repeat) -> &'a [u8] {
        self.text
            .get(repeat.offset..repeat.offset + repeat.len)
            .unwrap_or_default()
    }

    /// Where `repeat` occurs, in no particular order.
    pub fn offsets(&self, repeat: &Repeat) -> impl Iterator<Item = usize> + Clone + use<'_> {
        repeat
            .ranks
            .clone()
            .filter_map(|rank| self.suffix_array.get(rank))
    }

    /// The longest repeat, if there is any. Of several, it is the one that occurs first.
    pub fn longest(&self) -> Option<Repeat> {
        self.of_length(self.lcp.iter().max()?, 2)
            .min_by_key(Repeat::offset)
    }

    /// Each string of exactly `len` bytes that occurs at least `min_count` times, in byte order.
    pub fn of_length(&self, len: usize, min_count: usize) -> impl Iterator<Item = Repeat> {
        let len = len.max(1);
        let ends = self
            .lcp
            .iter()
            .chain([0])
            .enumerate()
            .filter(move |&(_, shared)| shared < len);
        let stretches = ends.scan(0, |start, (end, _)| {
            Some(std::mem::replace(start, end)..end)
        });
        stretches
            .filter(move |ranks| ranks.len() >= min_count.max(2))
            .map(move |ranks| {
                let mut repeat = Repeat {
                    len,
                    offset: 0,
                    ranks,
                };
                repeat.offset = self.offsets(&repeat).min().unwrap_or(0);
                repeat
            })
    }

    /// The repeats of at least `min_len` bytes and `min_count` occurrences that would lose an occurrence if they grew by a
    /// byte on either side. The longest come first, and equally long ones by their first offset. Each takes 32 bytes,
    /// and on periodic text there may be one for every byte.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn maximal(&self, min_len: usize, min_count: usize) -> Result<Vec<Repeat>> {
        maximal::find(self, min_len.max(1), min_count)
    }

    /// What to cut from the text so that only the first copy of each stretch of `min_len` bytes stays, as ascending ranges that do not touch.
    ///
    /// A stretch is cut if it occurs `min_count` times, and once before it starts. So a longer string whose every part came
    /// earlier goes whole. Where that would split a
    /// UTF-8 character, the range shrinks.
    ///
    /// ```
    /// let text = "to be or not to be, to be";
    /// assert_eq!(sufflex_tree::Repeats::new(text)?.duplicates(5, 2)?, [13..18, 19..25]);
    /// # Ok::<(), sufflex_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn duplicates(&self, min_len: usize, min_count: usize) -> Result<Vec<Range<usize>>> {
        duplicates::find(self, min_len.max(1), min_count)
    }
}

impl std::fmt::Debug for Repeats<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Repeats")
            .field("len", &self.text.len())
            .finish_non_exhaustive()
    }
}

/// For lists that can grow many times larger than the text.
fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    list.try_reserve(1)
        .map_err(|_| ErrorKind::OutOfMemory(2 * size_of_val(&list[..]) as u64))?;
    list.push(item);
    Ok(())
}
