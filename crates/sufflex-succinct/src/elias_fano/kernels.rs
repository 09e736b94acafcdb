//! The queries of an Elias-Fano set that are compiled for each tier.

use sufflex_core::cpu::{Cpu, Kernel, prefetch};

use super::{CELL_BUCKETS, Digit, EliasFano};

/// How many queries of a batch lie between one stage and the next.
const LOOKAHEAD: usize = 16;

pub(super) struct Rank<'a> {
    pub(super) set: &'a EliasFano,
    pub(super) value: usize,
}

impl Kernel for Rank<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self, cpu: C) -> usize {
        self.set.ranked(cpu, self.value).ones
    }
}

pub(super) struct Get<'a> {
    pub(super) set: &'a EliasFano,
    pub(super) index: usize,
}

impl Kernel for Get<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<C: Cpu>(self, cpu: C) -> Option<usize> {
        let Self { set, index } = self;
        let low = set.lows.get(index)? as usize;
        let group = set
            .groups
            .partition_point(|&before| before <= index as u64)
            .checked_sub(1)?;
        let inside = index.checked_sub(set.groups[group] as usize)?;
        let first_cell = group << set.shape.group_shift();
        let cells =
            &set.cells[first_cell..set.cells.len().min((group + 1) << set.shape.group_shift())];
        let cell = first_cell
            + cells
                .partition_point(|&before| usize::from(before) <= inside)
                .checked_sub(1)?;
        let before = set.values_before(cell);
        let one = set.select_from(
            cpu,
            before + cell * CELL_BUCKETS,
            index.checked_sub(before)?,
            Digit::One,
        )?;
        let value = (one - index) << set.shape.low_bits | low;
        (value < set.universe()).then_some(value)
    }
}

pub(super) struct Positions<'a> {
    pub(super) set: &'a EliasFano,
    pub(super) values: &'a [usize],
    pub(super) positions: &'a mut [Option<usize>],
}

impl Kernel for Positions<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self, cpu: C) {
        let Self {
            set,
            values,
            positions,
        } = self;
        let mut befores = [0; LOOKAHEAD];
        for &value in values.iter().take(LOOKAHEAD) {
            set.prefetch_cell(value);
        }
        for next in 0..values.len() + LOOKAHEAD {
            if let Some(&ahead) = values.get(next + LOOKAHEAD) {
                set.prefetch_cell(ahead);
            }
            let before = &mut befores[next % LOOKAHEAD];
            if let Some(due) = next.checked_sub(LOOKAHEAD) {
                positions[due] = if values[due] < set.universe() {
                    set.find(cpu, values[due], *before)
                } else {
                    None
                };
            }
            if let Some(&value) = values.get(next) {
                let cell = set.cell_of(value);
                *before = set.values_before(cell);
                prefetch(&set.highs, (*before).wrapping_add(cell * CELL_BUCKETS) / 64);
                set.lows.prefetch(*before + CELL_BUCKETS / 2);
            }
        }
    }
}
