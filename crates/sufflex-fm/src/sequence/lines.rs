//! The layout for DNA: 192 symbols and their counters in one cache line.
//!
//! ```text
//! | low plane: 192 bits | high plane: 192 bits | 4 counters of 24 bits | mask number: 32 bits |
//! ```
//!
//! The planes spell the four common symbols. Any other, such as an N or a break, is *rare*: it is
//! written as a 3, marked in a mask that only its line points to, and kept in a sequence of its own.
//! So lines without rare symbols never pay for them.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};
use sufflex_core::Result;
use sufflex_core::cpu::{Cpu, Kernel, Tier, prefetch};
use sufflex_store::{Array, Buffer, Parts, Reader, Stored};

use super::blocks::Blocks;
use super::{Occurrence, Plan, RankQuery, decoding_buffer, planes};

pub(super) const COMMON_SYMBOLS: usize = 4;
/// Beyond this, a mask's number might not fit in its line.
pub(super) const MAX_LEN: u64 = (u32::MAX as u64 - 1) * LINE_LEN as u64;

const LINE_LEN: usize = 192;
/// The digit that rare symbols are written as.
const SHARED: u8 = 3;
/// With 2^16 lines in a region, counters stay below 2^24.
const MAX_REGION_SHIFT: u8 = 16;
/// How many queries ahead a line is fetched.
const LOOKAHEAD: usize = 24;

/// One bit for each symbol of a line.
type Mask = [u64; 3];

/// For each place in a line, the places before it.
static BEFORE: [Mask; LINE_LEN] = {
    let mut masks = [[0; 3]; LINE_LEN];
    let mut place = 1;
    while place < LINE_LEN {
        masks[place] = masks[place - 1];
        masks[place][(place - 1) / 64] |= 1 << ((place - 1) % 64);
        place += 1;
    }
    masks
};

#[inline(always)]
fn ones_before(mask: &Mask, place: usize) -> usize {
    let before = &BEFORE[place];
    ((mask[0] & before[0]).count_ones()
        + (mask[1] & before[1]).count_ones()
        + (mask[2] & before[2]).count_ones()) as usize
}

#[inline(always)]
fn bit(mask: &Mask, place: usize) -> u8 {
    (mask[place / 64] >> (place % 64)) as u8 & 1
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line {
    low: Mask,
    high: Mask,
    /// How often each common symbol occurs before this line, within its region.
    counters: [[u8; 3]; COMMON_SYMBOLS],
    /// From 1, or 0 if no symbol here is rare.
    mask_number: u32,
}

impl Line {
    #[inline(always)]
    fn counter(&self, digit: u8) -> usize {
        // One load of four bytes. Even the last counter has a byte after it.
        let at = std::mem::offset_of!(Self, counters) + 3 * usize::from(digit & 3);
        (bytemuck::pod_read_unaligned::<u32>(&bytemuck::bytes_of(self)[at..at + 4]) & 0xff_ffff)
            as usize
    }

    #[inline(always)]
    fn matches(&self, digit: u8) -> Mask {
        let low = u64::from(digit & 1).wrapping_sub(1);
        let high = u64::from(digit >> 1).wrapping_sub(1);
        [
            (self.low[0] ^ low) & (self.high[0] ^ high),
            (self.low[1] ^ low) & (self.high[1] ^ high),
            (self.low[2] ^ low) & (self.high[2] ^ high),
        ]
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Shape {
    len: usize,
    /// A region has two to the power of this many lines.
    region_shift: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct Lines {
    shape: Shape,
    lines: Array<Line>,
    /// How often each common symbol occurs before each region.
    regions: Array<[u64; COMMON_SYMBOLS]>,
    masks: Array<Mask>,
    /// The rare symbols in their order, each less [`COMMON_SYMBOLS`].
    rare: Blocks,
}

impl Lines {
    pub(super) fn new(symbols: &[u8], alphabet_len: usize, plan: Plan) -> Result<Self> {
        let region_rows = plan.geometry.region_rows();
        let shape = Shape {
            len: symbols.len(),
            region_shift: (region_rows / LINE_LEN).ilog2() as u8,
        };
        let mut lines = Buffer::<Line>::zeroed(symbols.len() / LINE_LEN + 1)?;
        let mut regions: Vec<[u64; COMMON_SYMBOLS]> = Vec::new();
        let mut masks = Vec::new();
        let mut rare = Vec::new();
        let mut totals = [0u64; COMMON_SYMBOLS];
        let contents = symbols.chunks(LINE_LEN).chain([&[][..]]);
        for (number, (line, content)) in lines.iter_mut().zip(contents).enumerate() {
            let region = number >> shape.region_shift;
            regions.resize(region + 1, totals);
            let mut digits = [0; LINE_LEN];
            let mut mask = [0; 3];
            for (place, (digit, &symbol)) in digits.iter_mut().zip(content).enumerate() {
                *digit = symbol.min(SHARED);
                if symbol > SHARED {
                    mask[place / 64] |= 1 << (place % 64);
                    rare.push(symbol - COMMON_SYMBOLS as u8);
                }
            }
            for (eighth, digits) in digits.chunks(8).map(planes::word_of).enumerate() {
                bytemuck::bytes_of_mut(&mut line.low)[eighth] = planes::gather(digits, 0);
                bytemuck::bytes_of_mut(&mut line.high)[eighth] = planes::gather(digits, 1);
            }
            let ones = |mask: Mask| {
                mask.iter()
                    .map(|word| u64::from(word.count_ones()))
                    .sum::<u64>()
            };
            for digit in 0..COMMON_SYMBOLS {
                let counter = (totals[digit] - regions[region][digit]).to_le_bytes();
                line.counters[digit].copy_from_slice(&counter[..3]);
                totals[digit] += ones(line.matches(digit as u8));
            }
            if mask != [0; 3] {
                totals[usize::from(SHARED)] -= ones(mask);
                masks.push(mask);
                line.mask_number = masks.len() as u32;
            }
        }
        Ok(Self {
            shape,
            lines: lines.freeze(),
            regions: Array::copied(&regions),
            masks: Array::copied(&masks),
            rare: Blocks::new(
                &rare,
                alphabet_len.saturating_sub(COMMON_SYMBOLS).max(1),
                plan,
            ),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.shape.len
    }

    #[inline]
    pub(super) fn rank_many(&self, tier: Tier, queries: &mut [RankQuery]) {
        tier.run(RankMany {
            lines: self,
            tier,
            queries,
        });
    }

    #[inline]
    pub(super) fn access_many(&self, tier: Tier, positions: &mut [usize], symbols: &mut [u8]) {
        tier.run(AccessMany {
            lines: self,
            tier,
            positions,
            symbols,
        });
    }

    pub(super) fn decode(&self, tier: Tier, bytes: &[u8; 256]) -> Result<Vec<u8>> {
        let rare_bytes = std::array::from_fn(|symbol| bytes[(symbol + COMMON_SYMBOLS) % 256]);
        let mut rare = self.rare.decode(tier, &rare_bytes)?.into_iter();
        let mut decoded = decoding_buffer(self.lines.len() * LINE_LEN)?;
        for line in self.lines.iter() {
            let mut content = [[0; 8]; LINE_LEN / 8];
            let planes = bytemuck::bytes_of(&line.low)
                .iter()
                .zip(bytemuck::bytes_of(&line.high));
            for (eight, (&low, &high)) in content.iter_mut().zip(planes) {
                let digits = planes::spread(low) | planes::spread(high) << 1;
                *eight = digits.to_le_bytes().map(|digit| bytes[usize::from(digit)]);
            }
            let content = content.as_flattened_mut();
            if let Some(mask) = self.view().mask_of(line) {
                let places = (0..LINE_LEN).filter(|&place| bit(mask, place) == 1);
                places
                    .zip(rare.by_ref())
                    .for_each(|(place, byte)| content[place] = byte);
            }
            decoded.extend_from_slice(content);
        }
        decoded.truncate(self.len());
        Ok(decoded)
    }

    #[inline(always)]
    fn view(&self) -> View<'_> {
        View {
            lines: &self.lines,
            regions: &self.regions,
            masks: &self.masks,
            shape: self.shape,
        }
    }

    #[cold]
    fn rank_rare(&self, tier: Tier, query: &mut RankQuery) {
        let mut inner = [RankQuery {
            symbol: query.symbol - COMMON_SYMBOLS as u8,
            start: self.view().rare_before(query.start),
            end: self.view().rare_before(query.end),
        }];
        self.rare.rank_many(tier, &mut inner);
        *query = RankQuery {
            symbol: query.symbol,
            ..inner[0]
        };
    }

    #[cold]
    fn access_rare(&self, tier: Tier, position: usize) -> Occurrence {
        let mut rank = [self.view().rare_before(position)];
        let mut symbol = [0];
        self.rare.access_many(tier, &mut rank, &mut symbol);
        Occurrence {
            symbol: symbol[0].wrapping_add(COMMON_SYMBOLS as u8),
            rank: rank[0],
        }
    }
}

/// The arrays as plain slices, which a kernel can keep in registers.
#[derive(Clone, Copy)]
struct View<'a> {
    shape: Shape,
    lines: &'a [Line],
    regions: &'a [[u64; COMMON_SYMBOLS]],
    masks: &'a [Mask],
}

/// A position, taken apart.
#[derive(Clone, Copy)]
struct Site<'a> {
    line: &'a Line,
    region: &'a [u64; COMMON_SYMBOLS],
    place: usize,
}

impl<'a> View<'a> {
    #[inline(always)]
    fn site(self, position: usize) -> Site<'a> {
        let position = position.min(self.shape.len);
        let number = position / LINE_LEN;
        Site {
            line: &self.lines[number],
            region: &self.regions[number >> self.shape.region_shift],
            place: position % LINE_LEN,
        }
    }

    #[inline(always)]
    fn mask_of(self, line: &Line) -> Option<&'a Mask> {
        self.masks.get((line.mask_number as usize).wrapping_sub(1))
    }

    #[inline(always)]
    fn rank_common(self, site: Site<'_>, digit: u8) -> usize {
        let mut inside = ones_before(&site.line.matches(digit), site.place);
        if site.line.mask_number != 0 {
            let shared = self.mask_of(site.line).filter(|_| digit == SHARED);
            inside = inside.wrapping_sub(shared.map_or(0, |mask| ones_before(mask, site.place)));
        }
        (site.region[usize::from(digit & 3)] as usize)
            .wrapping_add(site.line.counter(digit))
            .wrapping_add(inside)
    }

    fn rare_before(self, position: usize) -> usize {
        let site = self.site(position);
        (0..=SHARED).fold(position, |rest, digit| {
            rest.wrapping_sub(self.rank_common(site, digit))
        })
    }

    /// Whether so many lines have masks that those are worth fetching ahead too.
    #[inline(always)]
    fn is_crowded(self) -> bool {
        self.masks.len() > self.lines.len() / 16
    }

    #[inline(always)]
    fn prefetch_line(self, position: usize) {
        prefetch(self.lines, position / LINE_LEN);
    }

    #[inline(always)]
    fn prefetch_mask(self, position: usize) {
        prefetch(
            self.masks,
            (self.site(position).line.mask_number as usize).saturating_sub(1),
        );
    }
}

struct RankMany<'a> {
    lines: &'a Lines,
    tier: Tier,
    queries: &'a mut [RankQuery],
}

impl Kernel for RankMany<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self, _cpu: C) {
        let Self {
            lines,
            tier,
            queries,
        } = self;
        let view = lines.view();
        for query in queries.iter().take(LOOKAHEAD) {
            view.prefetch_line(query.start);
            view.prefetch_line(query.end);
        }
        for lane in 0..queries.len() {
            if let Some(ahead) = queries.get(lane + LOOKAHEAD) {
                view.prefetch_line(ahead.start);
                view.prefetch_line(ahead.end);
            }
            if view.is_crowded()
                && let Some(ahead) = queries.get(lane + LOOKAHEAD / 2)
            {
                view.prefetch_mask(ahead.start);
            }
            let query = &mut queries[lane];
            if query.symbol > SHARED {
                lines.rank_rare(tier, query);
            } else {
                query.start = view.rank_common(view.site(query.start), query.symbol);
                query.end = view.rank_common(view.site(query.end), query.symbol);
            }
        }
    }
}

struct AccessMany<'a> {
    lines: &'a Lines,
    tier: Tier,
    positions: &'a mut [usize],
    symbols: &'a mut [u8],
}

impl Kernel for AccessMany<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self, _cpu: C) {
        let Self {
            lines,
            tier,
            positions,
            symbols,
        } = self;
        let view = lines.view();
        for &position in positions.iter().take(LOOKAHEAD) {
            view.prefetch_line(position);
        }
        for (lane, symbol) in (0..positions.len()).zip(symbols) {
            if let Some(&ahead) = positions.get(lane + LOOKAHEAD) {
                view.prefetch_line(ahead);
            }
            if view.is_crowded()
                && let Some(&ahead) = positions.get(lane + LOOKAHEAD / 2)
            {
                view.prefetch_mask(ahead);
            }
            let site = view.site(positions[lane]);
            let digit = bit(&site.line.low, site.place) | bit(&site.line.high, site.place) << 1;
            let found = match view.mask_of(site.line) {
                Some(mask) if bit(mask, site.place) == 1 => {
                    lines.access_rare(tier, positions[lane])
                }
                _ => Occurrence {
                    symbol: digit,
                    rank: view.rank_common(site, digit),
                },
            };
            *symbol = found.symbol;
            positions[lane] = found.rank;
        }
    }
}

impl Stored for Lines {
    const KIND: &'static str = "fm-lines";
    const VERSION: u32 = 1;

    fn write(&self, parts: &mut Parts) {
        parts.header(&self.shape);
        parts.array("lines", &self.lines);
        parts.array("regions", &self.regions);
        parts.array("masks", &self.masks);
        parts.child("rare", &self.rare);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let shape: Shape = reader.header()?;
        if shape.region_shift > MAX_REGION_SHIFT {
            return Err(reader.damaged("an impossible shape"));
        }
        let last_line = shape.len / LINE_LEN;
        Ok(Self {
            shape,
            lines: reader.array_of_len("lines", last_line + 1)?,
            regions: reader.array_of_len("regions", (last_line >> shape.region_shift) + 1)?,
            masks: reader.array("masks")?,
            rare: reader.child("rare")?,
        })
    }
}
