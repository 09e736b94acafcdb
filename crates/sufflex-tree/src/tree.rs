//! The operations of a suffix tree, from the few that each form provides.

use std::fmt::Debug;
use std::iter::FusedIterator;
use std::ops::Range;

use crate::Node;

/// What a form of the tree provides. The rows that it is given exist, and so do those that it returns.
pub trait Primitives: Debug + Sync {
    /// The text's length.
    fn len(&self) -> usize;
    /// The node that has just these leaves.
    fn node(&self, rows: Range<usize>) -> Node;
    /// `node` is not the root.
    fn parent(&self, node: Node) -> Node;
    /// `node` is no leaf. They are smaller than it, and do not overlap.
    fn children(&self, node: Node) -> Vec<Node>;
    /// `node` is no leaf.
    fn child(&self, node: Node, byte: u8) -> Option<Node>;
    fn depth(&self, node: Node) -> usize;
    /// The lowest node above two rows, which ascend.
    fn join(&self, rows: [usize; 2]) -> Node;
    fn offset_of(&self, row: usize) -> usize;
    fn row_of(&self, offset: usize) -> usize;
    /// The rows of the suffixes that are one byte shorter.
    fn shorten(&self, rows: [usize; 2]) -> [usize; 2];
    /// The rows of the suffixes that are `byte` and then one in `rows`.
    fn prepend(&self, byte: u8, rows: Range<usize>) -> Range<usize>;
    /// The rows of the suffixes that start with `pattern`.
    fn rows(&self, pattern: &[u8]) -> Range<usize>;
    /// Part of the suffix in `row`.
    fn text(&self, row: usize, range: Range<usize>) -> Vec<u8>;
}

/// Seals [`Tree`]. The primitives are behind it and not above it, where their names would reach users' code.
pub trait Sealed {
    #[doc(hidden)]
    fn primitives(&self) -> &dyn Primitives;
}

impl dyn Primitives + '_ {
    /// Keeps a node of another text within this one.
    fn own(&self, node: Node) -> Node {
        Node {
            start: node.start.min(self.len()),
            end: node.end.min(self.len() + 1),
            ..node
        }
    }

    fn node_if_any(&self, rows: Range<usize>) -> Option<Node> {
        (!rows.is_empty()).then(|| self.node(rows))
    }

    fn spanning(&self, first: usize, last: usize) -> Node {
        if first < last {
            self.join([first, last])
        } else {
            self.node(first..first + 1)
        }
    }

    fn any_children(&self, node: Node) -> Vec<Node> {
        if node.is_leaf() {
            Vec::new()
        } else {
            self.children(node)
        }
    }
}

/// The compacted trie of all suffixes of a text of n bytes. The trait is sealed.
///
/// It has n + 1 leaves, one of them the empty suffix. A node's *label* is what the path to it spells. The `$` that
/// textbooks append is part of no label, so the edge to a leaf may be empty. The tree of the empty text is one node,
/// both root and leaf.
///
/// A node of another text, or a damaged file, gives wrong answers but no panic or hang.
///
/// ```
/// use sufflex_tree::{SuffixTree, Tree};
///
/// let tree = SuffixTree::new("banana")?;
/// let inner = tree.preorder(tree.root()).filter(|node| !node.is_leaf());
/// assert_eq!(inner.map(|node| tree.label(node)).collect::<Vec<_>>(), [&b""[..], b"a", b"ana", b"na"]);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
pub trait Tree: Sealed + Debug + Send + Sync {
    /// The length of the text in bytes.
    fn len(&self) -> usize {
        self.primitives().len()
    }

    /// Whether the text is empty.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The node above all others.
    fn root(&self) -> Node {
        Node::over(0..self.len() + 1)
    }

    /// The leaf that has `row` others before it.
    fn leaf(&self, row: usize) -> Option<Node> {
        (row <= self.len()).then(|| self.primitives().node(row..row + 1))
    }

    /// The leaf of the suffix that starts at `offset`.
    fn leaf_at(&self, offset: usize) -> Option<Node> {
        (offset <= self.len()).then(|| self.leaf(self.primitives().row_of(offset)))?
    }

    /// The highest node whose label starts with `pattern`. Its leaves are the pattern's occurrences.
    fn find(&self, pattern: &[u8]) -> Option<Node> {
        self.primitives()
            .node_if_any(self.primitives().rows(pattern))
    }

    /// The node just above `node`. The root has none.
    fn parent(&self, node: Node) -> Option<Node> {
        let node = self.primitives().own(node);
        (node != self.root()).then(|| self.primitives().parent(node))
    }

    /// The child whose edge starts with `byte`.
    fn child(&self, node: Node, byte: u8) -> Option<Node> {
        let node = self.primitives().own(node);
        (!node.is_leaf()).then(|| self.primitives().child(node, byte))?
    }

    /// All children, in the order of their edges.
    fn children(&self, node: Node) -> Vec<Node> {
        self.primitives().any_children(self.primitives().own(node))
    }

    /// The string depth: the length of the label.
    fn depth(&self, node: Node) -> usize {
        self.primitives().depth(self.primitives().own(node))
    }

    /// Where the suffix of the node's first leaf starts, and so a place at which its label occurs.
    fn offset(&self, node: Node) -> usize {
        self.primitives()
            .offset_of(self.primitives().own(node).start)
    }

    /// What the path from the root spells.
    fn label(&self, node: Node) -> Vec<u8> {
        let node = self.primitives().own(node);
        self.primitives().text(node.start, 0..self.depth(node))
    }

    /// What the edge from the parent spells.
    fn edge_label(&self, node: Node) -> Vec<u8> {
        let (node, depth) = (self.primitives().own(node), self.depth(node));
        let above = self.parent(node).map_or(0, |parent| self.depth(parent));
        self.primitives().text(node.start, above.min(depth)..depth)
    }

    /// The number of leaves at or under `node`.
    fn leaf_count(&self, node: Node) -> usize {
        node.rows().len()
    }

    /// Whether `ancestor` is `node` or lies above it.
    fn is_ancestor(&self, ancestor: Node, node: Node) -> bool {
        ancestor.start <= node.start && node.end <= ancestor.end
    }

    /// The deepest node that is or lies above both.
    fn lowest_common_ancestor(&self, first: Node, second: Node) -> Node {
        let [first, second] = [first, second].map(|node| self.primitives().own(node));
        self.primitives()
            .spanning(first.start.min(second.start), first.end.max(second.end) - 1)
    }

    /// The node whose label lacks the first byte. A leaf leads to a leaf, and that of the empty suffix to the root, which
    /// has no link.
    fn suffix_link(&self, node: Node) -> Option<Node> {
        let node = self.primitives().own(node);
        if node.start == 0 {
            return (node != self.root()).then(|| self.root());
        }
        let [first, last] = self.primitives().shorten([node.start, node.end - 1]);
        Some(self.primitives().spanning(first, last))
    }

    /// The node whose leaves are those of `node` with `byte` in front, if the text has any. Its label starts with `byte`
    /// and the label of `node`, and is longer if the link is an implicit one.
    fn weiner_link(&self, node: Node, byte: u8) -> Option<Node> {
        let tree = self.primitives();
        tree.node_if_any(tree.prepend(byte, tree.own(node).rows()))
    }

    /// `node` and all under it, each before its children. The walk keeps its stack on the heap.
    fn preorder(&self, node: Node) -> Preorder<'_> {
        Preorder {
            tree: self.primitives(),
            pending: vec![self.primitives().own(node)],
        }
    }

    /// For each offset of `query`, the longest string that starts there and occurs in the text. It takes at most two Weiner
    /// links and one parent for each byte.
    ///
    /// ```
    /// use sufflex_tree::{SuffixTree, Tree};
    ///
    /// let matches = SuffixTree::new("banana")?.matching_statistics(b"nab!");
    /// assert_eq!(matches.iter().map(|found| found.len()).collect::<Vec<_>>(), [2, 1, 1, 0]);
    /// # Ok::<(), sufflex_core::Error>(())
    /// ```
    fn matching_statistics(&self, query: &[u8]) -> Vec<Match> {
        let mut found = Match {
            len: 0,
            node: self.root(),
        };
        let mut matches = vec![found; query.len()];
        for (slot, &byte) in matches.iter_mut().zip(query).rev() {
            loop {
                if let Some(node) = self.weiner_link(found.node, byte) {
                    found = Match {
                        len: found.len + 1,
                        node,
                    };
                    break;
                }
                let Some(node) = self.parent(found.node) else {
                    break;
                };
                found = Match {
                    len: self.depth(node).min(found.len),
                    node,
                };
            }
            *slot = found;
        }
        matches
    }
}

/// The longest match at one offset of a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub(crate) len: usize,
    pub(crate) node: Node,
}

impl Match {
    /// Its length.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether its length is 0.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The node whose leaves are its occurrences in the text.
    pub fn node(&self) -> Node {
        self.node
    }
}

/// The nodes of a subtree, from [`Tree::preorder`].
#[derive(Clone, Debug)]
#[must_use = "nodes are found only as the iterator advances"]
pub struct Preorder<'a> {
    tree: &'a dyn Primitives,
    pending: Vec<Node>,
}

impl Iterator for Preorder<'_> {
    type Item = Node;

    fn next(&mut self) -> Option<Node> {
        let node = self.pending.pop()?;
        self.pending
            .extend(self.tree.any_children(node).into_iter().rev());
        Some(node)
    }
}

impl FusedIterator for Preorder<'_> {}
