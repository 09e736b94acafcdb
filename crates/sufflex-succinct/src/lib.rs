//! Succinct structures that answer queries straight from a mapped file.
//!
//! ```
//! use sufflex_succinct::EliasFano;
//!
//! let primes = EliasFano::new(&[2, 3, 5, 7, 11], 12)?;
//! assert_eq!(primes.get(3), Some(7));
//! assert_eq!(primes.position(11), Some(4));
//! assert_eq!(primes.position(9), None);
//! # Ok::<(), sufflex_core::Error>(())
//! ```
//!
//! | Structure | Bits | Queries |
//! |---|---|---|
//! | [`PackedInts`] | `width` per value | get in O(1) |
//! | [`BitVector`] | 1.03 per bit | get and rank in O(1) |
//! | [`EliasFano`] | about 3 + log(universe / n) per value | position in O(1) for evenly spread values, get in O(log n) |
//! | [`Permutation`] | about (1 + 1/t) log n + 1 per value | get in O(1), inverse in O(t) |
//!
//! One rule covers arguments out of range: a query for an element gives `None`, and a rank counts
//! everything. No query panics or hangs, even on a damaged file, where its answer may be wrong.

mod bit_vector;
mod elias_fano;
mod packed_ints;
mod permutation;
mod words;

pub use bit_vector::BitVector;
pub use elias_fano::{EliasFano, EliasFanoBuilder};
pub use packed_ints::{PackedInts, PackedIntsBuilder};
pub use permutation::Permutation;
