//! Searching an [`Archive`] of any kind: regular expressions by line, patterns with mismatches,
//! and pairs of patterns near each other.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use sufflex_archive::{Archive, Entry};
//! use sufflex_search::{Event, Grep};
//!
//! let mut writer = Archive::builder().writer(Vec::new())?;
//! writer.add(&Entry::document("log"), &b"started\nerror 28: disk full\nstopped\n"[..])?;
//! let archive = Archive::from_bytes(&writer.finish()?)?;
//!
//! let mut numbers = Vec::new();
//! Grep::new(r"error \d+")?.search(&archive, |event| {
//!     if let Event::Line(line) = event {
//!         numbers.push(line.number());
//!     }
//!     Ok(ControlFlow::Continue(()))
//! })?;
//! assert_eq!(numbers, [2]);
//! # Ok::<(), sufflex_core::Error>(())
//! ```
//!
//! | Search | Cost |
//! |---|---|
//! | [`Grep`] | Some counts, then the lines that hold the rarest required strings. If those are too many, all text |
//! | [`locate_with_mismatches`] | Exact searches for parts of the pattern, then the text at each of their hits |
//! | [`near`] | The hits of both patterns, or the text around those of the rarer |
//!
//! All use the archive's threads. In a damaged archive they may answer wrongly, but do not panic or hang.

mod grep;
mod mismatches;
mod near;
mod neighbours;

pub use grep::{Case, Document, Event, Grep, GrepBuilder, Line, LineKind, Literal, Plan, Strategy};
pub use mismatches::{ApproximateHit, locate_with_mismatches};
pub use near::{Pair, near};
pub use sufflex_archive::{Archive, Hit, Member};
pub use sufflex_core::{Error, ErrorKind, Result};

/// A search takes so many shards at a time, which bounds what it holds.
const PART_SHARDS: usize = 64;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
