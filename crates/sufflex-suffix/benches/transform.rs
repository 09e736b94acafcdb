//! Sorting, the transform and its inverse.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use samples::{Sample, bench_texts};
use sufflex_suffix::{Bwt, SuffixArray};

fn transform(criterion: &mut Criterion) {
    for Sample { name, text } in bench_texts(16 << 20) {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function("suffix_array", |bencher| {
            bencher.iter(|| SuffixArray::new(&text).unwrap());
        });
        group.bench_function("bwt", |bencher| bencher.iter(|| Bwt::new(&text).unwrap()));
        let bwt = Bwt::new(&text).unwrap();
        group.bench_function("invert", |bencher| bencher.iter(|| bwt.invert().unwrap()));
    }
}

criterion_group!(benches, transform);
criterion_main!(benches);
