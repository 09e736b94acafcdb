//! Where a block is cut into pieces.

use std::num::NonZeroUsize;
use std::ops::Range;

use sufflex_core::Result;
use sufflex_partition::{Cost, Partitioner};

/// For the benchmarks: the partitioner, and what it is compared with. Not covered by the compatibility promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Split {
    /// Where the partitioner says.
    #[default]
    Partitioned,
    /// Nowhere.
    None,
    /// After about so many bytes.
    Every(usize),
    /// In halves, for as long as that lowers the model's cost.
    Halves,
}

/// Pieces that cover some items.
pub(crate) struct Cuts {
    ends: Vec<usize>,
    /// What the partitioner expects of them, if it chose them.
    pub(crate) model_bits: Option<f64>,
}

impl Cuts {
    pub(crate) fn pieces(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        [&0].into_iter()
            .chain(&self.ends)
            .zip(&self.ends)
            .map(|(&start, &end)| start..end)
    }
}

/// Blocks already run side by side.
pub(crate) fn fast() -> Partitioner {
    Partitioner::fast().threads(NonZeroUsize::MIN)
}

impl Split {
    /// There is at least one item.
    pub(crate) fn cut(self, cost: &impl Cost, partitioner: &Partitioner) -> Result<Cuts> {
        let (mut ends, mut model_bits) = (Vec::new(), None);
        match self {
            Self::Partitioned => {
                let partition = partitioner.partition(cost)?;
                (ends, model_bits) = (partition.cuts().to_vec(), Some(partition.cost_bits()));
            }
            Self::None => ends.push(cost.len()),
            Self::Every(size) => {
                let starts_piece = |&item: &usize| {
                    cost.offset(item) / size.max(1) > cost.offset(item - 1) / size.max(1)
                };
                ends.extend((1..cost.len()).filter(starts_piece).chain([cost.len()]));
            }
            Self::Halves => halve(cost, 0..cost.len(), cost.bits(0..cost.len()), &mut ends),
        }
        Ok(Cuts { ends, model_bits })
    }
}

fn halve(cost: &impl Cost, items: Range<usize>, bits: f64, ends: &mut Vec<usize>) {
    let middle = items.start.midpoint(items.end);
    let [left, right] = [items.start..middle, middle..items.end];
    let [left_bits, right_bits] = [cost.bits(left.clone()), cost.bits(right.clone())];
    if items.len() > 1 && left_bits + right_bits < bits {
        halve(cost, left, left_bits, ends);
        halve(cost, right, right_bits, ends);
    } else {
        ends.push(items.end);
    }
}
