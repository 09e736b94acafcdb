//! From node to node, by the shape where there is one and else by searching the rows.

use std::ops::Range;

use super::Structures;
use crate::Node;
use crate::node::partition_point;
use crate::tree::Primitives;

/// An inner node, ready to be branched from.
struct Fork {
    node: Node,
    depth: usize,
    /// If it is short, so that searching for it is cheaper than searching the rows.
    label: Option<Vec<u8>>,
}

/// The greatest number up to `most` that `holds`. It holds for 0, and once it fails it does for all greater ones.
fn gallop(most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut far = 1;
    while far <= most && holds(far) {
        far *= 2;
    }
    partition_point(far / 2 + 1..far.min(most + 1), holds) - 1
}

impl Structures {
    fn shared(&self, rows: [usize; 2]) -> usize {
        self.lcp.shared(&self.csa, rows)
    }

    /// All rows that start with the `depth` bytes that `rows` share.
    fn widen(&self, rows: Range<usize>, depth: usize) -> Range<usize> {
        if depth < self.lcp.slowdown() {
            return self
                .csa
                .rows(self.csa.substring(rows.start, depth).unwrap_or_default());
        }
        let (first, last) = (rows.start, rows.end - 1);
        let before = gallop(first, |more| self.shared([first - more, first]) >= depth);
        let after = gallop(self.len() - last, |more| {
            self.shared([last, last + more]) >= depth
        });
        first - before..rows.end + after
    }

    /// The node that was found above `rows`, or the root if damage has led elsewhere.
    fn around(&self, rows: Range<usize>, found: Option<Range<usize>>) -> Node {
        let all = 0..self.len() + 1;
        let is_around = |found: &Range<usize>| {
            found.start <= rows.start && (rows.end..=all.end).contains(&found.end)
        };
        Node::over(found.filter(is_around).unwrap_or(all))
    }

    fn byte_at(&self, row: usize, depth: usize) -> Option<u8> {
        let row = if depth <= self.csa.sample_rate() {
            (0..depth).try_fold(row, |row, _| self.csa.phi(row))?
        } else {
            self.csa.row_of(self.offset_of(row) + depth)?
        };
        self.csa.first_byte(row)
    }

    fn fork(&self, node: Node) -> Fork {
        let depth = self.depth(node);
        let label = (depth <= self.csa.sample_rate()).then(|| self.text(node.start, 0..depth));
        Fork { node, depth, label }
    }

    fn branch(&self, fork: &Fork, byte: u8) -> Range<usize> {
        if let Some(label) = &fork.label {
            return self.csa.rows([label, &[byte][..]].concat());
        }
        let letter = |row: usize| self.byte_at(row, fork.depth);
        let start = partition_point(fork.node.rows(), |row| letter(row) < Some(byte));
        start..partition_point(start..fork.node.end, |row| letter(row) == Some(byte))
    }
}

/// Cuts `node` where `end_of` says, and on damaged data anywhere that makes the parts smaller.
fn divide(node: Node, end_of: impl Fn(usize) -> Option<usize>) -> Vec<Node> {
    let (mut children, mut start) = (Vec::new(), node.start);
    while start < node.end {
        let most = node.end - usize::from(start == node.start);
        let end = end_of(start).unwrap_or(0).clamp(start + 1, most);
        children.push(Node::over(start..end));
        start = end;
    }
    children
}

impl Primitives for Structures {
    fn len(&self) -> usize {
        self.csa.len()
    }

    fn node(&self, rows: Range<usize>) -> Node {
        Node::over(rows)
    }

    fn parent(&self, node: Node) -> Node {
        let found = match &self.shape {
            Some(shape) => shape.parent(node),
            None => {
                let borders = [node.start, node.end]
                    .into_iter()
                    .filter(|row| (1..=self.len()).contains(row));
                let depth = borders.map(|row| self.shared([row - 1, row])).max();
                depth.map(|depth| self.widen(node.rows(), depth))
            }
        };
        self.around(node.rows(), found.filter(|rows| *rows != node.rows()))
    }

    fn children(&self, node: Node) -> Vec<Node> {
        if let Some(shape) = &self.shape {
            return divide(node, shape.child_ends(node));
        }
        let fork = self.fork(node);
        // Only the first child can be a suffix that ends here.
        divide(node, |row| match self.byte_at(row, fork.depth) {
            Some(byte) => Some(self.branch(&fork, byte).end),
            None => Some(row + 1),
        })
    }

    fn child(&self, node: Node, byte: u8) -> Option<Node> {
        let rows = self.branch(&self.fork(node), byte);
        let is_under = node.start <= rows.start && rows.end <= node.end && rows != node.rows();
        (is_under && !rows.is_empty()).then(|| Node::over(rows))
    }

    fn depth(&self, node: Node) -> usize {
        if node.is_leaf() {
            return self.len() - self.offset_of(node.start);
        }
        self.shared([node.start, node.end - 1])
    }

    fn join(&self, [first, last]: [usize; 2]) -> Node {
        // Rows that start differently are most of all pairs.
        if self.csa.first_byte(first) != self.csa.first_byte(last) {
            return Node::over(0..self.len() + 1);
        }
        let found = match &self.shape {
            Some(shape) => shape.join([first, last]),
            None => Some(self.widen(first..last + 1, self.shared([first, last]))),
        };
        self.around(first..last + 1, found)
    }

    fn offset_of(&self, row: usize) -> usize {
        self.csa.offset_of(row).unwrap_or(0)
    }

    fn row_of(&self, offset: usize) -> usize {
        self.csa.row_of(offset).unwrap_or(0)
    }

    fn shorten(&self, rows: [usize; 2]) -> [usize; 2] {
        self.csa.phi_of_both(rows)
    }

    fn prepend(&self, byte: u8, rows: Range<usize>) -> Range<usize> {
        self.csa.prepend(byte, rows)
    }

    fn rows(&self, pattern: &[u8]) -> Range<usize> {
        self.csa.rows(pattern)
    }

    fn text(&self, row: usize, range: Range<usize>) -> Vec<u8> {
        if range.end <= self.csa.sample_rate() {
            let mut text = self.csa.substring(row, range.end).unwrap_or_default();
            return text.split_off(range.start.min(text.len()));
        }
        let offset = self.offset_of(row);
        self.csa
            .extract(offset + range.start..offset + range.end)
            .unwrap_or_default()
    }
}
