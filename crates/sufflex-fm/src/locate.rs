//! From rows to text offsets: step back from each row until a sampled one is met.

use sufflex_core::Hits;
use sufflex_core::internal::HitSource;

use crate::index::Structures;
use crate::lf::Rows;

/// How many rows set out together. They drop out evenly, so half as many are under way on average.
const LANES: usize = 1024;

pub(crate) fn hits(index: &Structures, rows: Rows) -> Hits<'_> {
    Hits::new(PendingRows { index, rows })
}

struct PendingRows<'a> {
    index: &'a Structures,
    rows: Rows,
}

impl HitSource for PendingRows<'_> {
    fn fill(&mut self, wanted: usize, offsets: &mut Vec<usize>) {
        let first = offsets.len();
        // A short remainder would make a batch with little to overlap.
        let count = if self.rows.len() < 2 * wanted {
            self.rows.len()
        } else {
            wanted
        };
        offsets.extend(self.rows.start..self.rows.start + count);
        self.rows.start += count;
        resolve(self.index, &mut offsets[first..]);
    }

    fn remaining(&self) -> Option<usize> {
        Some(self.rows.len())
    }
}

/// Replaces the rows in all lists by their offsets. Short lists share batches.
pub(crate) fn resolve_lists(index: &Structures, lists: &mut [Vec<usize>]) {
    let mut slots = lists.iter_mut().flatten().peekable();
    while slots.peek().is_some() {
        let batch: Vec<&mut usize> = slots.by_ref().take(LANES).collect();
        let mut values: Vec<usize> = batch.iter().map(|row| **row).collect();
        resolve(index, &mut values);
        batch
            .into_iter()
            .zip(values)
            .for_each(|(slot, offset)| *slot = offset);
    }
}

/// A walk that has met a sample.
struct Arrival {
    slot: u32,
    steps: u32,
    sample: usize,
}

/// Replaces each row by its offset.
fn resolve(index: &Structures, values: &mut [usize]) {
    let Structures { lf, samples, .. } = index;
    let lanes = values.len().min(LANES);
    let mut slots = vec![0u32; lanes];
    let mut found = vec![None; lanes];
    let mut bytes = vec![0; lanes];
    let mut arrivals = Vec::with_capacity(lanes);
    for rows in values.chunks_mut(LANES) {
        slots
            .iter_mut()
            .zip(0..)
            .for_each(|(slot, number)| *slot = number);
        let mut active = rows.len();
        // No walk is longer, unless the index is damaged. Then its slot keeps some row.
        for steps in 0..samples.rate().min(lf.rows()) as u32 {
            samples
                .sampled_rows()
                .position_many(&rows[..active], &mut found[..active]);
            for lane in 0..std::mem::take(&mut active) {
                if let Some(sample) = found[lane] {
                    samples.prefetch_offset(sample);
                    arrivals.push(Arrival {
                        slot: slots[lane],
                        steps,
                        sample,
                    });
                } else {
                    rows[active] = rows[lane];
                    slots[active] = slots[lane];
                    active += 1;
                }
            }
            if active == 0 {
                break;
            }
            lf.step_many(&mut rows[..active], &mut bytes[..active]);
        }
        for Arrival {
            slot,
            steps,
            sample,
        } in arrivals.drain(..)
        {
            rows[slot as usize] = samples
                .offset(sample)
                .wrapping_add(steps as usize)
                .min(lf.rows() - 1);
        }
    }
}
