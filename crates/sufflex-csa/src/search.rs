//! Backward search: the rows of the suffixes that start with a pattern.

use std::ops::Range;

use sufflex_succinct::internal::SymbolRange;

use crate::phi::Phi;

/// How many searches advance together.
const CHUNK: usize = 1024;

/// A search that has matched the end of its pattern.
struct Search<'a> {
    number: usize,
    rest: &'a [u8],
}

/// The rows of each pattern. Where there are none, the range is `0..0`.
pub(crate) fn find_many<P: AsRef<[u8]>>(phi: &Phi, patterns: &[P]) -> Vec<Range<usize>> {
    let mut found = vec![0..0; patterns.len()];
    for (patterns, found) in patterns.chunks(CHUNK).zip(found.chunks_mut(CHUNK)) {
        let patterns: Vec<&[u8]> = patterns.iter().map(AsRef::as_ref).collect();
        find_chunk(phi, &patterns, found);
    }
    found
}

fn find_chunk(phi: &Phi, patterns: &[&[u8]], found: &mut [Range<usize>]) {
    let mut searches = Vec::with_capacity(patterns.len());
    let mut rows = Vec::with_capacity(patterns.len());
    for (number, pattern) in patterns.iter().enumerate() {
        match pattern.split_last() {
            Some((&last, rest)) => {
                searches.push(Search { number, rest });
                rows.push(phi.buckets().rows_of_byte(last));
            }
            None => found[number] = 0..phi.buckets().total_rows(),
        }
    }
    let mut queries = Vec::with_capacity(searches.len());
    while !searches.is_empty() {
        queries.clear();
        let mut matched = rows.iter();
        searches.retain_mut(|search| {
            let Some(&Range { start, end }) = matched.next().filter(|rows| rows.start < rows.end)
            else {
                return false;
            };
            let Some(&symbol) = search.rest.split_off_last() else {
                found[search.number] = start..end;
                return false;
            };
            queries.push(SymbolRange { symbol, start, end });
            true
        });
        rows.truncate(queries.len());
        phi.prepend_many(&queries, &mut rows);
    }
}
