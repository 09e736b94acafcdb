//! String dictionaries that number their keys in sorted order, look them up in both directions, and search them by prefix.
//! They follow the chapter "Searching Strings by Prefix" of Ferragina's "The Magic of Algorithms".
//!
//! ```
//! use sufflex_dict::{Dict, Dictionary};
//!
//! let dict = Dict::new(["astral", "alcool", "aster", "ananas"])?;
//! assert_eq!(dict.id(b"aster")?, Some(2));
//! assert_eq!(dict.key(0)?.unwrap(), b"alcool");
//! assert_eq!(dict.range(b"ast")?, 2..4);
//! # Ok::<(), sufflex_core::Error>(())
//! ```
//!
//! Keys are any bytes. One may be empty, or a prefix of another. All queries are in the trait [`Dictionary`].
//!
//! | For n keys and a query of p bytes | Is | A search takes |
//! |---|---|---|
//! | [`Dict`] | in memory or mapped, with any [`Storage`] and [`Routing`] | routing, and the scan of one bucket |
//! | [`StringBTree`] | read by pages of B bytes, and built as a stream | O(p / B + log n / log B) pages |
//! | [`PagedTrie`] | read by pages, in the [`Packing`] of your choice | the pages on one path, and one key |
//!
//! A [`DictWriter`] makes a file from keys in any order, by one of three presets, and [`open`] reads any of them.
//!
//! ```
//! use sufflex_dict::{DictPreset, DictWriter, IfExists};
//!
//! # let directory = tempfile::tempdir()?;
//! # let path = directory.path().join("cities.sfd");
//! let mut writer = DictWriter::create(&path, DictPreset::Small, IfExists::Fail)?;
//! for (city, people) in [("Pisa", 90), ("Paris", 2100), ("Porto", 230), ("Oslo", 710)] {
//!     writer.add_weighted(city, people)?;
//! }
//! writer.finish()?;
//!
//! let best = sufflex_dict::open(&path)?.top(b"P", 2)?;
//! assert_eq!([best[0].key(), best[1].key()], [b"Paris", b"Porto"]);
//! # Ok::<(), sufflex_core::Error>(())
//! ```

mod builder;
mod bytes;
mod dict;
mod dictionary;
mod disk;
mod file;
mod interpolation;
mod key_list;
mod keys;
mod patricia;
mod routing;
mod spill;
mod storage;
mod weights;
mod wildcard;

pub use builder::DictBuilder;
pub use dict::Dict;
pub use dictionary::{Dictionary, Position};
pub use disk::{Packing, PagedTrie, PagedTrieBuilder, StringBTree, StringBTreeWriter};
pub use file::{DictPreset, DictWriter, is_dictionary, open};
pub use interpolation::InterpolationSearch;
pub use keys::{Entry, Keys};
pub use routing::Routing;
pub use storage::Storage;
pub use sufflex_core::{Error, ErrorKind, Result};
pub use sufflex_store::{IfExists, Sizes};
pub use weights::Completion;
pub use wildcard::Wildcard;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
