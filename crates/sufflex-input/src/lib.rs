//! Files, directories and streams, read as named documents, and files of patterns, read as lines.
//!
//! [`Inputs`] shows each [`Entry`] to a visitor, with a reader of its text. No text is held in
//! memory, so an input may be of any size.
//!
//! ```
//! use sufflex_input::{EntryKind, Inputs};
//!
//! # let directory = tempfile::tempdir()?;
//! # let notes = directory.path();
//! std::fs::write(notes.join("b.txt"), "second")?;
//! std::fs::write(notes.join("a.txt"), "first ")?;
//!
//! let mut all = String::new();
//! let skipped = Inputs::new().path(notes).read(|entry, text| {
//!     if *entry.kind() == EntryKind::Document {
//!         text.read_to_string(&mut all)?;
//!     }
//!     Ok(())
//! })?;
//! assert_eq!(all, "first second");
//! assert!(skipped.is_empty());
//! # Ok::<(), sufflex_core::Error>(())
//! ```
//!
//! | Found | Named as an input | Inside a directory |
//! |---|---|---|
//! | A file | a document | a document |
//! | A directory | read whole, in byte order of its paths | the same |
//! | A symbolic link | followed | kept as a link |
//! | A pipe or a device | read to its end as a document | reported as [`Skipped`] |

mod entry;
mod inputs;
mod name;
mod patterns;
mod utf16;
mod walk;

pub use entry::{Entry, EntryKind};
pub use inputs::{Inputs, SkipReason, Skipped};
pub use name::name_of;
pub use patterns::{Pattern, PatternReader};
