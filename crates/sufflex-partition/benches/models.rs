//! Each cost under the fast mode and under the full guarantee.

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput, criterion_group, criterion_main};
use samples::{Sample, bench_texts};
use sufflex_partition::{BlockSort, Booster, Coder, Cost, Order0, OrderK, Partitioner, Words};

const LEN: usize = 256 << 10;

fn measure(group: &mut BenchmarkGroup<'_, WallTime>, model: &str, cost: &impl Cost) {
    let fast = Partitioner::fast().threads(1.try_into().unwrap());
    for (mode, partitioner) in [
        ("fast", fast),
        ("within", Partitioner::within(0.3).unwrap()),
    ] {
        group.bench_function(format!("{model}/{mode}"), |bencher| {
            bencher.iter(|| partitioner.partition(cost).unwrap());
        });
    }
}

fn models(criterion: &mut Criterion) {
    for Sample { name, mut text } in bench_texts(LEN) {
        text.truncate(LEN);
        let coder = Coder::Arithmetic;
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        group.throughput(Throughput::Bytes(text.len() as u64));
        measure(&mut group, "order0", &Order0::new(&text, coder));
        measure(&mut group, "order2", &OrderK::new(&text, 2, coder));
        measure(&mut group, "words", &Words::new(&text, coder));
        measure(
            &mut group,
            "block_sort",
            &BlockSort::new(text.chunks(4096), coder).unwrap(),
        );
        let booster = Booster::new(&text).unwrap();
        group.bench_function("leaf_cover", |bencher| {
            bencher.iter(|| booster.leaf_cover(coder))
        });
    }
}

criterion_group!(benches, models);
criterion_main!(benches);
