//! Suffix arrays, the Burrows-Wheeler transform (BWT) and its inverse, for any bytes.
//!
//! Sorting is done by Ilya Grebnov's libsais. Positions take 32 bits while they fit and 64 bits
//! beyond, with nothing to choose. The inverse is this crate's own and trusts nothing.
//!
//! ```
//! use sufflex_suffix::{Bwt, SuffixArray};
//!
//! let suffix_array = SuffixArray::new(b"banana")?;
//! assert_eq!(suffix_array.iter().collect::<Vec<_>>(), [5, 3, 1, 0, 4, 2]);
//!
//! let bwt = Bwt::new(b"banana")?;
//! assert_eq!(bwt.symbols(), b"annbaa");
//! assert_eq!(bwt.invert()?, b"banana");
//! # Ok::<(), sufflex_core::Error>(())
//! ```
//!
//! | For a text of n bytes | Time | Memory beside the input, below 2 GiB | From 2 GiB |
//! |---|---|---|---|
//! | [`SuffixArray::new`] | O(n) | 4n | 8n |
//! | [`Bwt::new`] | O(n) | 4n | 8n |
//! | [`Bwt::invert`] | O(n) | 5n | 9n |

mod bwt;
mod column;
mod inverse;
mod lcp;
mod position;
mod sampled;
mod suffix_array;

pub use bwt::Bwt;
pub use suffix_array::SuffixArray;

/// For the other Sufflex crates only. Nothing here is covered by the compatibility promise.
#[doc(hidden)]
pub mod internal {
    pub use crate::column::{Breaks, Column, Source, Suffix};
    pub use crate::inverse::invert;
    pub use crate::lcp::{permuted_lcp, permuted_lcp_of};
    pub use crate::position::{Position, Width, sort_bytes};
    pub use crate::sampled::{
        DecodedColumn, Direction, Samples, SamplesBuilder, Steps, Walker, check_sample_rate,
    };
    pub use crate::suffix_array::{sort_documents, sort_wide};
}
