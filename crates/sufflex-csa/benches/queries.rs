//! The steps of both variants, alone and in batches.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use samples::{Sample, bench_texts, numbers};
use sufflex_csa::{Csa, Variant};

const QUERIES: usize = 10_000;

fn queries(criterion: &mut Criterion) {
    for Sample { name, text } in bench_texts(16 << 20) {
        let starts = numbers(QUERIES, text.len() - 20, 1);
        let patterns: Vec<&[u8]> = starts.iter().map(|&start| &text[start..][..20]).collect();
        for variant in [Variant::GrossiGuptaVitter, Variant::Sadakane] {
            let index = Csa::builder().variant(variant).build(&text).unwrap();
            let mut group = criterion.benchmark_group(format!("{name}/{variant:?}"));
            group
                .sample_size(10)
                .throughput(Throughput::Elements(QUERIES as u64));
            group.bench_function("phi", |bencher| {
                bencher.iter(|| (0..QUERIES).try_fold(0, |row, _| index.phi(row)));
            });
            group.bench_function("count_many", |bencher| {
                bencher.iter(|| index.count_many(&patterns))
            });
            group.bench_function("locate", |bencher| {
                bencher.iter(|| index.locate("").take(QUERIES).sum::<usize>());
            });
            group.bench_function("extract", |bencher| {
                bencher.iter(|| index.extract(..QUERIES))
            });
        }
    }
}

criterion_group!(benches, queries);
criterion_main!(benches);
