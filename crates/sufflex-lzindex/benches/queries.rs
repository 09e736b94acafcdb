//! The paper's three levels of reporting, with either pairing.

use criterion::{Criterion, criterion_group, criterion_main};
use samples::{Sample, bench_texts, numbers};
use sufflex_lzindex::{LzIndex, Pairing};

fn queries(criterion: &mut Criterion) {
    for Sample { name, text } in bench_texts(16 << 20) {
        for pairing in [Pairing::Maps, Pairing::Range] {
            let index = LzIndex::builder().pairing(pairing).build(&text).unwrap();
            let mut group = criterion.benchmark_group(format!("{name}/{pairing:?}"));
            group.sample_size(10);
            let patterns: Vec<&[u8]> = numbers(20, text.len() - 8, 1)
                .iter()
                .map(|&start| &text[start..][..8])
                .collect();
            group.bench_function("count", |bencher| {
                bencher.iter(|| index.count_many(&patterns))
            });
            group.bench_function("locate", |bencher| {
                bencher.iter(|| index.locate_many(&patterns))
            });
            group.bench_function("lines", |bencher| {
                bencher.iter(|| index.lines(patterns[0], 80).take(1000).count())
            });
        }
    }
}

criterion_group!(benches, queries);
criterion_main!(benches);
