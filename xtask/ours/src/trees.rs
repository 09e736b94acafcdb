//! The settings `tree-PRESET`: compressed suffix trees.

use std::ops::Range;

use anyhow::Result;
use bench_driver::{Invocation, Mode, Nodes, report_build, serve_nodes};
use sufflex::tree::{CompressedSuffixTree, Node, Tree};

struct Ours(CompressedSuffixTree);

impl Nodes for Ours {
    type Node = Node;

    fn leaf(&self, row: usize) -> Node {
        self.0.leaf(row).expect("the row exists")
    }

    fn rows(&self, node: Node) -> Range<usize> {
        node.rows()
    }

    fn parent(&self, node: Node) -> Node {
        self.0.parent(node).unwrap_or(node)
    }

    fn depth(&self, node: Node) -> usize {
        self.0.depth(node)
    }

    fn link(&self, node: Node) -> Node {
        self.0.suffix_link(node).unwrap_or(node)
    }

    fn ancestor(&self, first: Node, second: Node) -> Node {
        self.0.lowest_common_ancestor(first, second)
    }
}

pub(crate) fn drive(invocation: &Invocation, preset: &str) -> Result<()> {
    match invocation.mode {
        Mode::Build => {
            let text = invocation.read_text()?;
            let builder = CompressedSuffixTree::builder().preset(preset.parse()?);
            report_build(
                || Ok(builder.build(&text)?),
                |tree| Ok(tree.save(&invocation.index)?),
            )
        }
        Mode::Serve => {
            let tree = CompressedSuffixTree::open(&invocation.index)?;
            serve_nodes(&Ours(tree), invocation.index_bytes()?)
        }
    }
}
