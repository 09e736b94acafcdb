//! Lookups under each routing and storage.
#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use sufflex_dict::{Dict, Dictionary, Routing, Storage};

fn lookups(criterion: &mut Criterion) {
    let text = samples::prose(4 << 20, 1);
    let keys: Vec<&[u8]> = text.chunks(12).collect();
    let mut group = criterion.benchmark_group("lookup");
    group.throughput(Throughput::Elements(1));
    for storage in [
        Storage::Plain,
        Storage::FrontCoded(32),
        Storage::LocalityPreserving(8),
        Storage::Compressed(32),
    ] {
        for routing in [
            Routing::Binary,
            Routing::Interpolation,
            Routing::CompactedTrie,
            Routing::Patricia,
        ] {
            let dict = Dict::builder()
                .storage(storage)
                .routing(routing)
                .build(&keys)
                .unwrap();
            let mut queries = keys.iter().cycle();
            group.bench_function(format!("{storage:?}/{routing:?}"), |bencher| {
                bencher.iter(|| dict.id(queries.next().unwrap()).unwrap());
            });
        }
    }
}

criterion_group!(benches, lookups);
criterion_main!(benches);
