//! Backward search: the rows of the suffixes that start with a pattern.

use crate::index::Structures;
use crate::lf::Rows;
use crate::seeds::Key;
use crate::sequence::RankQuery;

/// How many searches advance together.
const LANES: usize = 256;
/// New searches join in groups of at least this many, so that their table lookups overlap too.
const GROUP: usize = 64;

/// A search that has matched the end of its pattern.
#[derive(Clone, Copy)]
struct Search<'a> {
    rows: Rows,
    rest: &'a [u8],
}

impl<'a> Search<'a> {
    #[inline(always)]
    fn start(index: &Structures, pattern: &'a [u8], key: Option<Key>) -> Self {
        let alphabet = index.lf.alphabet();
        match (key, pattern.split_last()) {
            (Some(key), _) => Self {
                rows: index.seeds.rows(key, index.lf.rows()),
                rest: &pattern[..pattern.len() - index.seeds.depth()],
            },
            (None, Some((&last, rest))) => Self {
                rows: alphabet
                    .symbol(last)
                    .map_or(Rows::EMPTY, |symbol| alphabet.rows(symbol)),
                rest,
            },
            (None, None) => Self {
                rows: index.lf.all_rows(),
                rest: pattern,
            },
        }
    }

    /// Takes the next byte off the pattern and asks for its step, or gives the final rows.
    #[inline(always)]
    fn advance(&mut self, index: &Structures) -> Result<RankQuery, Rows> {
        let (&byte, rest) = self
            .rest
            .split_last()
            .filter(|_| !self.rows.is_empty())
            .ok_or(self.rows)?;
        self.rest = rest;
        let symbol = index.lf.alphabet().symbol(byte).ok_or(Rows::EMPTY)?;
        Ok(self.rows.after(symbol))
    }
}

pub(crate) fn find(index: &Structures, pattern: &[u8]) -> Rows {
    let mut search = Search::start(
        index,
        pattern,
        index.seeds.key(index.lf.alphabet(), pattern),
    );
    loop {
        let mut query = match search.advance(index) {
            Ok(query) => [query],
            Err(rows) => return rows,
        };
        index.lf.rank_many(&mut query);
        search.rows = index.lf.rows_of(query[0]);
    }
}

/// What a lane knows beside its pending query.
#[derive(Clone, Copy, Default)]
struct Lane<'a> {
    number: usize,
    rest: &'a [u8],
}

/// Calls `report` once for each pattern with its number and its rows, in any order.
pub(crate) fn find_many<P: AsRef<[u8]>>(
    index: &Structures,
    patterns: &[P],
    mut report: impl FnMut(usize, Rows),
) {
    let capacity = patterns.len().min(LANES);
    let mut queries = vec![RankQuery::default(); capacity];
    let mut lanes = vec![Lane::default(); capacity];
    let mut keys = Vec::with_capacity(capacity);
    let mut active = 0;
    let mut admitted = 0;
    while active > 0 || admitted < patterns.len() {
        let ranked = std::mem::take(&mut active);
        let room = capacity - ranked;
        let room = if room >= GROUP.min(capacity) { room } else { 0 };
        let joining = &patterns[admitted..patterns.len().min(admitted + room)];
        keys.clear();
        keys.extend(joining.iter().map(|pattern| {
            let pattern = pattern.as_ref();
            Joiner {
                pattern,
                key: index.seeds.key(index.lf.alphabet(), pattern),
            }
        }));

        for lane in 0..ranked + keys.len() {
            let (number, mut search) = match lane.checked_sub(ranked) {
                None => {
                    let Lane { number, rest } = lanes[lane];
                    (
                        number,
                        Search {
                            rows: index.lf.rows_of(queries[lane]),
                            rest,
                        },
                    )
                }
                Some(new) => (
                    admitted + new,
                    Search::start(index, keys[new].pattern, keys[new].key),
                ),
            };
            match search.advance(index) {
                Ok(query) => {
                    queries[active] = query;
                    lanes[active] = Lane {
                        number,
                        rest: search.rest,
                    };
                    active += 1;
                }
                Err(rows) => report(number, rows),
            }
        }
        admitted += keys.len();
        index.lf.rank_many(&mut queries[..active]);
    }
}

/// A pattern whose table entry is being fetched.
struct Joiner<'a> {
    pattern: &'a [u8],
    key: Option<Key>,
}
