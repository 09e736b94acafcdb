//! The LZ-index of Navarro, "Implementing the LZ-index: Theory versus Practice": an index for patterns with many
//! hits. It is larger than the text and slow to count, but it needs no walk to place a hit.
//!
//! ```
//! use sufflex_lzindex::LzIndex;
//!
//! let index = LzIndex::new("one fish\ntwo fish\nred herring")?;
//! assert_eq!(index.count("fish"), 2);
//! assert_eq!(index.locate("two").collect::<Vec<_>>(), [9]);
//! assert_eq!(index.lines("her", 80).next().unwrap()?.text(), b"red herring");
//! # Ok::<(), sufflex_core::Error>(())
//! ```
//!
//! The text is cut into its [`lz78`] phrases, each an earlier one and one byte more. A hit lies within one phrase,
//! across two, or across more, and each kind is found in its own way.
//!
//! | Query, for m bytes and phrases of at most l | Time |
//! |---|---|
//! | Any search | O(l min(m, l)) steps in the tries, and that to extract what may span three phrases |
//! | [`count`](LzIndex::count) | then a step for each phrase that ends in the pattern, and the [`Pairing`]'s |
//! | [`locate`](LzIndex::locate) | then a read for each hit, mostly next to the last |
//! | [`extract`](LzIndex::extract) k bytes | k + l steps |
//!
//! On periodic text l is the root of the text's length, so a long pattern can take time for the whole text. A query that
//! needs more than a twelfth of the text decodes all of it into memory.

mod alphabet;
mod build;
mod builder;
mod extract;
mod heads;
mod index;
pub mod lz78;
mod parse;
mod search;
mod tries;

pub use builder::{LzIndexBuilder, Pairing};
pub use index::LzIndex;
pub use sufflex_core::{Collection, Error, ErrorKind, Hits, Line, Lines, Result, TextIndex};
pub use sufflex_store::Sizes;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
