//! The hot loops, each beside its alternative.

#[path = "../tests/common/data.rs"]
mod data;

use criterion::{
    BatchSize, Bencher, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main,
};
use optpart::internals::simd::{self, InstructionSet, LANES, SLACK};
use optpart::internals::{self, Histograms, Nodes, PageMethod, Sites};
use std::hint::black_box;

fn in_each_form(criterion: &mut Criterion, kernel: &str, mut body: impl FnMut(&mut Bencher)) {
    for (name, set) in InstructionSet::available() {
        criterion.bench_function(&format!("{kernel}/{name}"), |bench| set.force(|| body(bench)));
    }
}

fn vectors(criterion: &mut Criterion) {
    let counts: Vec<u32> = data::random(1, 288).into_iter().map(u32::from).collect();
    let (none, total) = ([0; 288], counts.iter().sum());
    in_each_form(criterion, "spread", |bench| {
        bench.iter(|| simd::spread(&none, black_box(&counts), total))
    });
    let values: Vec<i64> = (0..256).collect();
    in_each_form(criterion, "look_up", |bench| {
        bench.iter(|| simd::look_up(&none[..256], black_box(&counts[..256]), &values))
    });
    let (mut sums, mut distinct) = ([0; 48], [0; 48]);
    in_each_form(criterion, "remove", |bench| {
        bench.iter(|| {
            simd::remove(black_box(&mut [[200; LANES]; 6]), 1, &counts, &mut sums, &mut distinct)
        })
    });

    let text = data::words(1, 1 << 16);
    let groups: Vec<u16> = data::random(2, text.len()).into_iter().map(u16::from).collect();
    let (mut kept, mut starts) = (vec![0; text.len() + SLACK], vec![0; text.len() + SLACK]);
    in_each_form(criterion, "filter", |bench| {
        bench.iter(|| simd::filter(&text, &groups, 50, 150, &mut kept))
    });
    in_each_form(criterion, "move_to_front", |bench| {
        bench.iter_batched_ref(
            || text.clone(),
            |text| simd::move_to_front(text),
            BatchSize::SmallInput,
        )
    });
    in_each_form(criterion, "runs", |bench| {
        bench.iter_batched_ref(
            || text.clone(),
            |text| simd::runs(text, &mut starts),
            BatchSize::SmallInput,
        )
    });
}

fn deflate(criterion: &mut Criterion) {
    let input = data::mixed(1, 1 << 20, 20_000);
    let parse = || {
        let mut tokens = Vec::new();
        internals::parse(&input, 0, 16, 1, &mut tokens).unwrap();
        tokens
    };
    let tokens = parse();
    let mut histograms = Histograms::new(&tokens).unwrap();
    criterion.bench_function("deflate/estimate", |bench| {
        bench.iter(|| histograms.block(1024, black_box(17_408)).estimate())
    });
    criterion.bench_function("deflate/exact", |bench| {
        bench.iter(|| histograms.block(1024, black_box(17_408)).exact())
    });
    criterion
        .benchmark_group("deflate")
        .throughput(Throughput::Bytes(1 << 20))
        .bench_function("parse", |bench| bench.iter(parse));
}

/// Slides a window of 64 KiB on by one page, among 1 MiB of pages.
fn pages(criterion: &mut Criterion) {
    let input = data::mixed(2, 1 << 20, 100_000);
    let formula = internals::formula(optpart::Model::BwtPages, &[], input.len()).unwrap();
    let mut group = criterion.benchmark_group("bwt_pages");
    for (page, method) in [32, 128, 512, 4096]
        .into_iter()
        .flat_map(|page| [(page, PageMethod::Afresh), (page, PageMethod::Incremental)])
    {
        let nodes = Nodes::new(Sites::Grid { step: page, phase: 0 }, input.len(), 1, input.len());
        let width = (64 << 10) / page;
        group.bench_function(BenchmarkId::new(format!("{method:?}"), page), |bench| {
            bench.iter_custom(|slides| {
                let (mut spent, mut left) = (std::time::Duration::ZERO, slides as usize);
                while left > 0 {
                    let mut windows =
                        internals::page_windows(&input, nodes, &formula, 1, Some(method)).unwrap();
                    windows.size(0, width);
                    let (count, began) =
                        (left.min(nodes.last() - width), std::time::Instant::now());
                    for start in 1..=count {
                        windows.remove(start);
                        black_box(windows.size(0, start + width));
                    }
                    (spent, left) = (spent + began.elapsed(), left - count);
                }
                spent
            })
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = vectors, deflate, pages
}
criterion_main!(benches);
