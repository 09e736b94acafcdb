//! What a search by lines needs of an archive: whole lines around a place, and their text without delay.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::ops::Range;

use sufflex_core::Result;

use crate::member::Piece;
use crate::read::{Checks, Decoded, Slice};
use crate::shard::Shard;
use crate::{Archive, Span};

/// Whole lines of one document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// Their bytes.
    pub range: Range<u64>,
    /// How many lines come before them.
    pub lines_before: u64,
}

/// How many lines are wanted on either side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Margins {
    /// Before.
    pub before: usize,
    /// After.
    pub after: usize,
}

/// How finely an archive knows its lines.
#[derive(Clone, Copy, Debug)]
pub struct LineMarks {
    /// The line feeds that are marked.
    pub count: u64,
    /// At most how many lines each stands for.
    pub stride: usize,
}

/// Where a document lies.
#[derive(Debug)]
pub struct Layout<'a> {
    archive: &'a Archive,
    member: usize,
    pieces: Vec<Piece>,
}

/// A piece, with the numbers of its marks.
struct Marked<'a> {
    shard: &'a Shard,
    piece: &'a Piece,
    start: usize,
    marks: Range<usize>,
}

impl Marked<'_> {
    /// The first mark at `offset` of the document or later.
    fn mark_from(&self, offset: u64) -> usize {
        let within =
            offset.clamp(self.piece.range.start, self.piece.range.end) - self.piece.range.start;
        let mark = self
            .shard
            .stored
            .landmarks
            .marks
            .rank(self.start + within as usize);
        mark.clamp(self.marks.start, self.marks.end)
    }

    /// The offset in the document at which the line after a mark starts.
    fn offset_after(&self, mark: usize) -> u64 {
        let at = self.shard.stored.landmarks.marks.get(mark).unwrap_or(0);
        let within = (at + 1).saturating_sub(self.start) as u64;
        self.piece
            .range
            .start
            .saturating_add(within)
            .min(self.piece.range.end)
    }

    fn lines_through(&self, mark: usize) -> u64 {
        let numbering = self.shard.stored.landmarks.numbering;
        let earlier = if self.piece.range.start > 0 {
            numbering.lines_before
        } else {
            0
        };
        ((mark + 1 - self.marks.start) as u64)
            .saturating_mul(numbering.stride as u64)
            .saturating_add(earlier)
    }
}

impl Layout<'_> {
    /// The length of the document.
    pub fn text_len(&self) -> u64 {
        self.pieces[self.pieces.len() - 1].range.end
    }

    /// Whether it is searched without case.
    pub fn ignores_case(&self) -> bool {
        self.archive.shards[self.pieces[0].shard]
            .stored
            .ignores_case
    }

    /// The offsets that each of its shards holds.
    pub fn pieces(&self) -> impl Iterator<Item = Range<u64>> {
        self.pieces.iter().map(|piece| piece.range.clone())
    }

    /// The shard that holds `offset`.
    pub fn shard_at(&self, offset: u64) -> usize {
        self.pieces[self.piece_at(offset)].shard
    }

    /// The part of `range` that it has.
    pub fn span(&self, range: Range<u64>) -> Span {
        let end = range.end.min(self.text_len());
        Span {
            member: self.member,
            range: range.start.min(end)..end,
        }
    }

    /// The offset of its first zero byte.
    pub fn first_zero(&self) -> Option<u64> {
        self.pieces.iter().find_map(|piece| {
            let shard = &self.archive.shards[piece.shard];
            let row = shard.table().text_range(piece.row);
            Some(
                piece.range.start
                    + (shard.stored.landmarks.first_zero(row.clone())? - row.start) as u64,
            )
        })
    }

    /// At least the lines that `range` touches, which is not empty, and `margins` more.
    pub fn region(&self, range: Range<u64>, margins: Margins) -> Region {
        let mut region = Region {
            range: 0..self.text_len(),
            lines_before: 0,
        };
        let strides = |lines: usize, marked: &Marked<'_>| {
            lines.div_ceil(marked.shard.stored.landmarks.numbering.stride)
        };
        let mut unmet = None;
        for marked in self.pieces[..=self.piece_at(range.start)]
            .iter()
            .rev()
            .map(|piece| self.marked(piece))
        {
            let (passed, next) = (
                unmet.get_or_insert(strides(margins.before, &marked)),
                marked.mark_from(range.start),
            );
            if *passed < next - marked.marks.start {
                let mark = next - 1 - *passed;
                (region.range.start, region.lines_before) =
                    (marked.offset_after(mark), marked.lines_through(mark));
                break;
            }
            *passed -= next - marked.marks.start;
        }
        let (last, mut unmet) = (range.end - 1, None);
        for marked in self.pieces[self.piece_at(last)..]
            .iter()
            .map(|piece| self.marked(piece))
        {
            let (passed, next) = (
                unmet.get_or_insert(strides(margins.after, &marked)),
                marked.mark_from(last),
            );
            if *passed < marked.marks.end - next {
                region.range.end = marked.offset_after(next + *passed).max(region.range.start);
                break;
            }
            *passed -= marked.marks.end - next;
        }
        region
    }

    fn piece_at(&self, offset: u64) -> usize {
        self.pieces[1..].partition_point(|piece| piece.range.start <= offset)
    }

    fn marked<'a>(&'a self, piece: &'a Piece) -> Marked<'a> {
        let shard = &self.archive.shards[piece.shard];
        let row = shard.table().text_range(piece.row);
        let [first, end] =
            [row.start, row.end].map(|offset| shard.stored.landmarks.marks.rank(offset));
        Marked {
            shard,
            piece,
            start: row.start,
            marks: first..end.max(first),
        }
    }
}

/// The text of some spans.
#[derive(Debug)]
pub struct Texts {
    decoded: Vec<Decoded>,
    places: Vec<Place>,
}

#[derive(Debug)]
enum Place {
    Within {
        decoded: usize,
        position: usize,
    },
    /// That of a span in several shards, or in none.
    Joined(Vec<u8>),
}

impl Texts {
    /// That of the span at `position`.
    pub fn get(&self, position: usize) -> &[u8] {
        match &self.places[position] {
            &Place::Within { decoded, position } => self.decoded[decoded].text(position),
            Place::Joined(text) => text,
        }
    }
}

/// A slice, and the span that it is for.
struct Wanted {
    slice: Slice,
    span: usize,
    is_all: bool,
}

impl Archive {
    #[doc(hidden)]
    pub fn layout(&self, member: usize) -> Result<Layout<'_>> {
        Ok(Layout {
            archive: self,
            member,
            pieces: self.pieces(member)?,
        })
    }

    /// Decodes on the calling thread, and as searches do: a part of a document is not checked.
    #[doc(hidden)]
    pub fn texts(&self, spans: &[Span]) -> Result<Texts> {
        let mut by_shard: BTreeMap<usize, Vec<Wanted>> = BTreeMap::new();
        for (span, Span { member, range }) in spans.iter().enumerate() {
            for piece in self.pieces(*member)? {
                if let Some(slice) = self
                    .slice(&piece, range)
                    .filter(|slice| !slice.range.is_empty())
                {
                    let is_all = slice.range.len() as u64 == range.end - range.start;
                    by_shard.entry(piece.shard).or_default().push(Wanted {
                        slice,
                        span,
                        is_all,
                    });
                }
            }
        }
        let mut texts = Texts {
            decoded: Vec::new(),
            places: spans.iter().map(|_| Place::Joined(Vec::new())).collect(),
        };
        for (shard, mut wanted) in by_shard {
            wanted.sort_by_key(|wanted| wanted.slice.range.start);
            let slices: Vec<Slice> = wanted.iter().map(|wanted| wanted.slice.clone()).collect();
            let decoded = self.shards[shard].decode(&slices, Checks::WholeRows)?;
            for (position, Wanted { span, is_all, .. }) in wanted.into_iter().enumerate() {
                match &mut texts.places[span] {
                    Place::Joined(text) if !is_all => {
                        text.extend_from_slice(decoded.text(position))
                    }
                    place => {
                        *place = Place::Within {
                            decoded: texts.decoded.len(),
                            position,
                        }
                    }
                }
            }
            texts.decoded.push(decoded);
        }
        Ok(texts)
    }

    /// The archive in parts of about `shards` shards that share no document. Members keep their numbers.
    #[doc(hidden)]
    pub fn parts(&self, shards: usize) -> impl Iterator<Item = Self> {
        let mut rest = &self.shards[..];
        std::iter::from_fn(move || {
            let more = rest
                .iter()
                .skip(shards)
                .take_while(|shard| shard.resumes())
                .count();
            let part = rest
                .split_off(..rest.len().min(shards + more))
                .filter(|part| !part.is_empty())?;
            let mut archive = self.clone();
            if part.len() < self.shards.len() {
                archive.shards = part.into();
            }
            Some(archive)
        })
    }

    /// The numbers of the members that a part has.
    #[doc(hidden)]
    pub fn member_numbers(&self) -> Range<usize> {
        let end = self
            .shards
            .last()
            .map_or(0, |shard| shard.first_member + shard.last_row() + 1);
        self.shards.first().map_or(0, |shard| shard.first_member)..end
    }

    #[doc(hidden)]
    pub fn line_marks(&self) -> LineMarks {
        let all = self.shards.iter().map(|shard| &shard.stored.landmarks);
        LineMarks {
            count: all
                .clone()
                .map(|landmarks| landmarks.marks.len() as u64)
                .fold(0, u64::saturating_add),
            stride: all
                .map(|landmarks| landmarks.numbering.stride)
                .max()
                .unwrap_or(1),
        }
    }

    /// Runs `work` on each job, on the archive's threads, and hands the results to `consume` in order.
    #[doc(hidden)]
    pub fn in_order<J: Send, T: Send>(
        &self,
        jobs: impl IntoIterator<Item = J>,
        work: impl Fn(J) -> Result<T> + Sync,
        consume: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        self.threads.in_order(jobs, work, consume)
    }

    /// The same until `consume` breaks.
    #[doc(hidden)]
    pub fn in_order_until<J: Send, T: Send>(
        &self,
        jobs: impl IntoIterator<Item = J>,
        work: impl Fn(J) -> Result<T> + Sync,
        consume: impl FnMut(T) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        self.threads.in_order_until(jobs, work, consume)
    }
}
