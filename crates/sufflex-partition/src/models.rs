//! The costs that come with the crate.

mod block_sort;
mod coder;
mod groups;
mod histogram;
mod order0;
mod order_k;
mod shared_counts;
mod words;

pub use block_sort::BlockSort;
pub use coder::Coder;
pub(crate) use coder::Prices;
pub use groups::Groups;
pub(crate) use histogram::Histogram;
pub use order_k::OrderK;
pub use order0::Order0;
pub use words::Words;
