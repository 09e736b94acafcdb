//! Building the explicit tree, mining, and matching statistics on each tree.

use criterion::{Criterion, criterion_group, criterion_main};
use samples::{Sample, bench_texts, numbers};
use sufflex_tree::{CompressedSuffixTree, Repeats, SuffixTree, Tree};

fn trees(criterion: &mut Criterion) {
    for Sample { name, text } in bench_texts(1 << 20) {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        group.bench_function("from arrays", |bencher| {
            bencher.iter(|| SuffixTree::new(&text))
        });
        group.bench_function("mccreight", |bencher| {
            bencher.iter(|| SuffixTree::mccreight(&text))
        });
        group.bench_function("maximal repeats", |bencher| {
            bencher.iter(|| Repeats::new(&text).map(|repeats| repeats.maximal(16, 2)));
        });
        let query: Vec<u8> = numbers(100, text.len(), 1)
            .into_iter()
            .flat_map(|start| text[start..].iter().take(100).copied())
            .collect();
        let mut matching = |form: &str, tree: &dyn Tree| {
            group.bench_function(form, |bencher| {
                bencher.iter(|| tree.matching_statistics(&query))
            });
        };
        matching("matching, explicit", &SuffixTree::new(&text).unwrap());
        matching(
            "matching, compressed",
            &CompressedSuffixTree::new(&text).unwrap(),
        );
    }
}

criterion_group!(benches, trees);
criterion_main!(benches);
