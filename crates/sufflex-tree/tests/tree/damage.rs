//! Damaged files and nodes of other texts give answers within bounds, and never a panic or a hang.

use sufflex_store::{Container, Parts};
use sufflex_tree::{CompressedSuffixTree, Node, Preset, SuffixTree, Tree};

fn assert_stays_in_bounds(tree: &dyn Tree, node: Node) {
    let found = [
        tree.parent(node),
        tree.suffix_link(node),
        tree.child(node, b'a'),
        tree.weiner_link(node, b'b'),
    ];
    let joined = tree.lowest_common_ancestor(node, tree.leaf(tree.len() / 2).unwrap());
    for other in found
        .into_iter()
        .flatten()
        .chain([joined])
        .chain(tree.preorder(node).take(3))
    {
        assert!(!other.rows().is_empty() && other.rows().end <= tree.len() + 1);
    }
    assert!(
        tree.depth(node)
            .max(tree.offset(node))
            .max(tree.edge_label(node).len())
            <= tree.len()
    );
}

#[test]
fn a_damaged_tree_stays_in_bounds() {
    let text = samples::noise(200, b"abc", 1).repeat(2);
    for preset in [Preset::Balanced, Preset::Small] {
        let builder = CompressedSuffixTree::builder()
            .preset(preset)
            .slowdown(3)
            .sample_rate(4);
        let whole = builder.build(&text).unwrap();
        let nodes: Vec<_> = whole.preorder(whole.root()).step_by(151).collect();
        let mut bytes = Vec::new();
        Parts::of(&whole).write_to(&mut bytes).unwrap();
        let noise = samples::noise(bytes.len(), &Vec::from_iter(1..=255), 2);
        let mut opened = 0;
        for at in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[at] ^= noise[at];
            if at % 16 == 0 {
                damaged[at..]
                    .iter_mut()
                    .take(32)
                    .for_each(|byte| *byte = [0, 255][at / 16 % 2]);
            }
            if let Ok(tree) =
                Container::from_bytes(&damaged).and_then(|file| file.load::<CompressedSuffixTree>())
            {
                opened += 1;
                nodes
                    .iter()
                    .for_each(|&node| assert_stays_in_bounds(&tree, node));
                assert!(
                    tree.matching_statistics(b"abcab")
                        .iter()
                        .all(|found| found.len() <= 5)
                );
            }
        }
        assert!(opened > 100);
    }
}

#[test]
fn nodes_of_another_text_stay_in_bounds() {
    let other = SuffixTree::new(samples::noise(60, b"ab", 3)).unwrap();
    for text in ["", "a", "abracadabra abracadabra"] {
        let small = CompressedSuffixTree::builder()
            .preset(Preset::Small)
            .slowdown(2);
        for node in other.preorder(other.root()) {
            assert_stays_in_bounds(&SuffixTree::new(text).unwrap(), node);
            assert_stays_in_bounds(&CompressedSuffixTree::new(text).unwrap(), node);
            assert_stays_in_bounds(&small.build(text).unwrap(), node);
        }
    }
}
