//! Rank and access on pieces. A piece spans a dozen or two cache lines, which arrive while the query
//! before is being counted.

use sufflex_core::cpu::{Cpu, Kernel, prefetch};

use super::directory::Extent;
use super::header::Header;
use super::levels::{Levels, Scratch};
use super::{Pieces, Tiers, Trail};
use crate::sequence::superblocks::LocalRank;
use crate::sequence::tiers::{Counted, Target};
use crate::sequence::{RankJob, RankQuery, Ranker};

/// The most cache lines of a piece that are fetched ahead.
const LINES: usize = 32;

/// The pieces, and room to count in.
struct Reader<'a> {
    pieces: &'a Pieces,
    trail: Trail,
    scratch: Scratch,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    fn new(pieces: &'a Pieces) -> Self {
        Self {
            pieces,
            trail: Trail::EMPTY,
            scratch: Scratch::EMPTY,
        }
    }

    #[inline(always)]
    fn prefetch_piece(&self, position: usize) {
        let bytes = self.pieces.directory.extent(position).bytes;
        for line in 0..LINES.min(bytes.len() / 64 + 1) {
            prefetch(&self.pieces.data, bytes.start + 64 * line);
        }
    }

    /// Counts `target` before each of `ends`, which ascend and lie in the piece.
    #[inline(always)]
    fn count<C: Cpu, const N: usize>(
        &mut self,
        cpu: C,
        extent: &Extent,
        header: &Header<'_>,
        target: Target,
        mut ends: [usize; N],
    ) -> Counted<N> {
        let (data, offset, code) = (&*self.pieces.data, header.end(cpu), header.code);
        ends.iter_mut().for_each(|end| *end -= extent.rows.start);
        if code.levels > 0 {
            let levels = Levels::at(cpu, data, offset, extent.rows.len(), code);
            levels.count(cpu, target, ends, &mut self.trail, &mut self.scratch)
        } else if code.widths.is_empty() {
            Counted {
                entry: 0,
                counts: ends,
            }
        } else {
            Tiers {
                data,
                offset,
                widths: code.widths,
            }
            .descend(cpu, target, ends, &mut self.trail)
        }
    }
}

impl LocalRank for Reader<'_> {
    #[inline(always)]
    fn are_together(&self, start: usize, end: usize) -> bool {
        (start..self.block_end(start)).contains(&end)
    }

    #[inline(always)]
    fn block_end(&self, position: usize) -> usize {
        self.pieces.directory.extent(position).rows.end
    }

    #[inline(always)]
    fn rank_together<C: Cpu>(&mut self, cpu: C, query: RankQuery) -> Option<RankQuery> {
        let RankQuery { symbol, start, end } = query;
        let extent = self.pieces.directory.extent(start);
        let header = Header::at(&self.pieces.data, extent.bytes.start);
        let entry = header.find(cpu, symbol)?;
        let base = self
            .pieces
            .superblocks
            .base(start, symbol)
            .wrapping_add(header.count(cpu, entry));
        let [near, far] = self
            .count(cpu, &extent, &header, Target::Entry(entry), [start, end])
            .counts;
        Some(RankQuery {
            symbol,
            start: base.wrapping_add(near),
            end: base.wrapping_add(far),
        })
    }
}

impl Ranker for Reader<'_> {
    #[inline(always)]
    fn lookahead(&self) -> usize {
        1
    }

    #[inline(always)]
    fn fetch_first(&self, query: &RankQuery) {
        self.pieces.directory.prefetch_borders(query.start);
        self.pieces
            .superblocks
            .prefetch_base(query.start.min(self.pieces.len()), query.symbol);
    }

    #[inline(always)]
    fn fetch_second(&self, query: &RankQuery) {
        let query = query.within(self.pieces.len());
        self.prefetch_piece(query.start);
        if !self.are_together(query.start, query.end) {
            self.prefetch_piece(query.end);
        }
    }

    #[inline(always)]
    fn rank<C: Cpu>(&mut self, cpu: C, query: RankQuery) -> RankQuery {
        let pieces = self.pieces;
        pieces
            .superblocks
            .rank(cpu, self, query.within(pieces.len()))
    }
}

pub(super) struct Ranking<'a, J> {
    pub(super) pieces: &'a Pieces,
    pub(super) job: J,
}

impl<J: RankJob> Kernel for Ranking<'_, J> {
    type Output = J::Output;

    #[inline(always)]
    fn run<C: Cpu>(self, cpu: C) -> J::Output {
        self.job.run(cpu, &mut Reader::new(self.pieces))
    }
}

pub(super) struct AccessMany<'a> {
    pub(super) pieces: &'a Pieces,
    pub(super) positions: &'a mut [usize],
    pub(super) symbols: &'a mut [u8],
}

impl Kernel for AccessMany<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self, cpu: C) {
        let Self {
            pieces,
            positions,
            symbols,
        } = self;
        let mut reader = Reader::new(pieces);
        positions
            .iter_mut()
            .for_each(|position| *position = pieces.len().min(*position));
        if let Some(&first) = positions.first() {
            reader.prefetch_piece(first);
        }
        for (lane, symbol) in (0..positions.len()).zip(symbols) {
            if let Some(&ahead) = positions.get(lane + 1) {
                reader.prefetch_piece(ahead);
            }
            let position = positions[lane];
            let extent = pieces.directory.extent(position);
            let header = Header::at(&pieces.data, extent.bytes.start);
            let Counted {
                entry,
                counts: [inside],
            } = reader.count(cpu, &extent, &header, Target::AtEnd, [position]);
            *symbol = header.symbol(entry);
            let base = pieces.superblocks.base(position, *symbol);
            positions[lane] = base
                .wrapping_add(header.count(cpu, entry))
                .wrapping_add(inside);
        }
    }
}
