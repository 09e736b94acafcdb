//! Random lookups, one at a time and in batches.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use samples::{numbers, prose, shuffled};
use sufflex_succinct::{
    BitVector, EliasFano, PackedInts, Parentheses, Permutation, RankSelect, RunBitVector, SymbolAt,
    WaveletMatrix, WaveletTree,
};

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

fn sequences(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sequences");
    group.throughput(Throughput::Elements(QUERIES as u64));
    let text = prose(VALUES, 5);
    let probes = numbers(QUERIES, VALUES, 6);
    let queries: Vec<SymbolAt> = probes
        .iter()
        .map(|&index| SymbolAt::new(text[index], index))
        .collect();
    let mut ranks = vec![0; QUERIES];

    let plain = WaveletTree::new(&text).unwrap();
    group.bench_function("wavelet_tree/rank_many", |bencher| {
        bencher.iter(|| plain.rank_many(&queries, &mut ranks))
    });
    let runs: WaveletTree<RunBitVector> = WaveletTree::builder().build(&text).unwrap();
    group.bench_function("wavelet_tree_of_runs/rank_many", |bencher| {
        bencher.iter(|| runs.rank_many(&queries, &mut ranks))
    });

    let matrix = WaveletMatrix::new(&shuffled(VALUES, 7)).unwrap();
    group.bench_function("wavelet_matrix/count", |bencher| {
        bencher.iter(|| {
            probes
                .iter()
                .map(|&at| matrix.count(at / 2..at, ..at as u64))
                .sum::<usize>()
        });
    });

    // A walk and its mirror image, after enough openings that it never falls below zero.
    let walk = [
        vec![true; 1 << 16],
        numbers(VALUES, 2, 8).iter().map(|&bit| bit == 1).collect(),
    ]
    .concat();
    let forest = Parentheses::new(
        walk.iter()
            .copied()
            .chain(walk.iter().rev().map(|bit| !bit))
            .collect(),
    )
    .unwrap();
    group.bench_function("parentheses/find_close", |bencher| {
        bencher.iter(|| {
            probes
                .iter()
                .filter_map(|&at| forest.find_close(at))
                .count()
        });
    });
}

criterion_group!(benches, lookups, sequences);
criterion_main!(benches);
