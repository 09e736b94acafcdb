//! Dictionaries that stay on disk and are read a page at a time: Section 1.6.

mod btree;
mod btree_writer;
mod node;
mod output;
mod packing;
mod pages;
mod trie;
mod trie_builder;

pub use btree::StringBTree;
pub use btree_writer::StringBTreeWriter;
pub(crate) use output::{Spool, directory_of};
pub use packing::Packing;
pub(crate) use pages::read_at;
pub use trie::PagedTrie;
pub use trie_builder::PagedTrieBuilder;
