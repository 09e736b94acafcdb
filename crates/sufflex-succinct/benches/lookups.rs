//! Random lookups, one at a time and in batches.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use samples::{numbers, shuffled};
use sufflex_succinct::{BitVector, EliasFano, PackedInts, Permutation, RankSelect};

const UNIVERSE: usize = 1 << 28;
const VALUES: usize = UNIVERSE / 32;
const QUERIES: usize = 100_000;

fn lookups(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("lookups");
    group.throughput(Throughput::Elements(QUERIES as u64));
    let mut found = vec![None; QUERIES];

    let probes = numbers(QUERIES, UNIVERSE, 1);
    let bits: BitVector = (0..UNIVERSE).map(|bit| bit.count_ones() < 14).collect();
    group.bench_function("bit_vector/rank", |bencher| {
        bencher.iter(|| probes.iter().map(|&at| bits.rank(at)).sum::<usize>());
    });

    let mut values = numbers(VALUES, UNIVERSE, 2);
    values.sort_unstable();
    values.dedup();
    let set = EliasFano::new(&values, UNIVERSE).unwrap();
    group.bench_function("elias_fano/position", |bencher| {
        bencher.iter(|| probes.iter().filter_map(|&at| set.position(at)).count());
    });
    group.bench_function("elias_fano/position_many", |bencher| {
        bencher.iter(|| set.position_many(&probes, &mut found));
    });

    let probes = numbers(QUERIES, VALUES, 3);
    let values = PackedInts::new(&shuffled(VALUES, 4)).unwrap();
    let permutation = Permutation::new(values, 16).unwrap();
    group.bench_function("permutation/position", |bencher| {
        bencher.iter(|| (probes.iter().filter_map(|&at| permutation.position(at))).count());
    });
    group.bench_function("permutation/position_many", |bencher| {
        bencher.iter(|| permutation.position_many(&probes, &mut found));
    });
}

criterion_group!(benches, lookups);
criterion_main!(benches);
