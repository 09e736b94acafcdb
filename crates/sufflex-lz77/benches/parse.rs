//! Each way of finding sources, sorting included.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use samples::{Sample, bench_texts};
use sufflex_lz77::{Parser, Sources};

fn parse(criterion: &mut Criterion) {
    for Sample { name, text } in bench_texts(8 << 20) {
        let mut group = criterion.benchmark_group(name);
        group
            .sample_size(10)
            .throughput(Throughput::Bytes(text.len() as u64));
        for sources in [Sources::Any, Sources::Leftmost] {
            for window in [1 << 15, usize::MAX] {
                let parser = Parser::new().sources(sources).window(window);
                group.bench_function(format!("{sources:?}/{window}"), |bencher| {
                    bencher.iter(|| parser.phrases(&text).unwrap().count());
                });
            }
        }
    }
}

criterion_group!(benches, parse);
criterion_main!(benches);
