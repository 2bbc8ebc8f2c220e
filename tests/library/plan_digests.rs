//! Pinned digests of the plans under each method, each kind of callback and a full lookahead.
//!
//! As in `digests`, a change that improves a plan changes them too.

use crate::block_costs::{self, Column, DEFAULT, FAST, FORMATS, OPTIMAL, Search};
use crate::digests::{check, input};
use crate::planning::{Plan, feed_pages, is_built, try_plan};
use fastrand::Rng;
use optpart::{Method, Model, Param, Param::*, Partitioner, Span};

/// The ends, and then figures such as the cost and the work done.
fn bytes(ends: &[usize], figures: &[u64]) -> Vec<u8> {
    let ends = ends.iter().map(|&end| end as u64);
    ends.chain(figures.iter().copied()).flat_map(u64::to_le_bytes).collect()
}

fn of_plan(Plan { ends, stats, .. }: Plan) -> Vec<u8> {
    assert!(ends.len() > 3);
    bytes(&ends, &[stats.predicted_bits, stats.measure_bytes, stats.forced_cuts])
}

fn column(count: usize) -> Column {
    Column::new(&block_costs::numbers(&mut Rng::with_seed(3), count))
}

/// The cost in the format with this index, whatever the block's length.
fn cost(column: &Column, format: usize, from: usize, to: usize) -> Option<u64> {
    (FORMATS[format].cost)(column.block(from, to))
}

/// Stands for a compressor that learns: a byte is dear until its block has seen it a few times.
fn learning_size(span: &Span) -> Option<u64> {
    let mut seen = [0u64; 256];
    let bits = span.data.iter().step_by(4).map(|&byte| {
        seen[usize::from(byte)] += 1;
        8 + 400 / seen[usize::from(byte)].min(100)
    });
    Some(100 + bits.sum::<u64>())
}

#[test]
fn of_real_formats() {
    let column = column(2000);
    let in_all_formats = |search: Search| {
        let outcomes = FORMATS.iter().map(|format| format.plan(&column, search));
        outcomes.flat_map(|outcome| bytes(&outcome.ends, &[outcome.total, outcome.calls])).collect()
    };
    check([DEFAULT, FAST, OPTIMAL].map(in_all_formats), "9d474315 d728747b 0aa0021e");
}

#[test]
fn of_the_partitioners_options() {
    let column = column(3000);
    let planned = |(effort, has_menu, is_measured): (i64, bool, bool)| {
        let mut partitioner = Partitioner::new();
        for (param, value) in [(Effort, effort), (MaxBlock, 300), (Granularity, 2)] {
            partitioner.set(param, value).unwrap();
        }
        partitioner.set_lengths([2, 10, 50, 128].into_iter().filter(|_| has_menu)).unwrap();
        partitioner.set_present((50..=3000).step_by(50)).unwrap();
        let column = &column;
        let [estimate, size] =
            [1, 11].map(|format| move |from, to| Ok(cost(column, format, from, to)));
        let ends = match is_measured {
            true => partitioner.partition_measured(3000, estimate, size),
            false => partitioner.partition(3000, estimate),
        };
        let ends = ends.unwrap().to_vec();
        bytes(&ends, &[partitioner.stats().cost, partitioner.stats().calls])
    };
    let ways = [(1, false, false), (5, true, false), (5, false, true), (9, false, true)];
    check(ways.map(planned), "de263712 9deec8eb 2fef5b7c b0157bc5");
}

#[test]
fn of_coders_that_are_fed() {
    let column = column(3000);
    let planned = |(slots, min_block): (usize, i64)| {
        let mut partitioner = Partitioner::new();
        partitioner.set(MinBlock, min_block).unwrap();
        let ends = partitioner
            .partition_growing(3000, slots, |_, from, _, to| Ok(cost(&column, 8, from, to)));
        let ends = ends.unwrap().to_vec();
        bytes(&ends, &[partitioner.stats().cost, partitioner.stats().calls])
    };
    check([(2, 1), (8, 1), (8, 20)].map(planned), "9e062ebf 022dd2f7 082c1f32");
}

#[test]
fn of_a_cost_on_a_stream() {
    let column = &column(30_000);
    let size = |format| {
        move |span: &Span| {
            Ok(cost(column, format, span.offset as usize, span.offset as usize + span.length))
        }
    };
    let planned = |(method, lookahead, is_measured): (Method, i64, bool)| {
        let params = [(Method, method as i64), (MaxBlock, 200), (Lookahead, lookahead)];
        let plan = try_plan(Model::Host, &params, &[], |planner| {
            planner.on_cost(size(2))?;
            is_measured.then(|| planner.on_measure(size(12))).transpose()?;
            planner.feed_count(column.len())
        });
        of_plan(plan.unwrap())
    };
    let ways = [
        (Method::Bounded, 5000, false),
        (Method::Fast, 400, false),
        (Method::Exact, 400, false),
        (Method::Bounded, 5000, true),
    ];
    check(ways.map(planned), "cc000cd8 2b6c6e7d f0695c10 28d32a0a");
}

#[test]
fn of_the_models_other_ways() {
    let input = &input()[..150_000];
    let marks = Vec::from_iter((700..input.len()).step_by(700));
    let planned = |(model, params, is_marked): (Model, &[(Param, i64)], bool)| {
        let params = [&[(MaxBlock, 20_000)], params].concat();
        let plan = try_plan(model, &params, input, |planner| match is_marked {
            true => feed_pages(planner, input, &marks),
            false => planner.feed(input),
        });
        of_plan(plan.unwrap())
    };
    let (fast, exact) = ((Method, Method::Fast as i64), (Method, Method::Exact as i64));
    let ways: [(Model, &[_], bool); 7] = [
        (Model::Arithmetic, &[fast], false),
        (Model::Adaptive, &[fast, (Order, 1)], false),
        (Model::Huffman, &[exact], true),
        (Model::Arithmetic, &[(Lookahead, 40_000)], false),
        (Model::Lz, &[(Lookahead, 40_000)], false),
        (Model::Lz, &[], true),
        (Model::Deflate, &[], true),
    ];
    check(ways.map(planned), "9d048205 b22f36f8 dbf7136b 9c79dc9b c18272b4 da0607ae 9f72bf06");
}

#[test]
fn of_measured_plans() {
    let input = &input()[..300_000];
    let planned = |(model, params): (Model, &[(Param, i64)])| {
        let params = [&[(MaxBlock, 32_768)], params].concat();
        let plan = try_plan(model, &params, input, |planner| {
            planner.on_measure(|span| Ok(learning_size(span)))?;
            planner.feed(input)
        });
        of_plan(plan.unwrap())
    };
    let ways: [(Model, &[_]); 6] = [
        (Model::Host, &[]),
        (Model::Host, &[(Granularity, 1024)]),
        (Model::Host, &[(UsualBlock, 4096)]),
        (Model::Deflate, &[(Effort, 8)]),
        (Model::Lz, &[]),
        (Model::Arithmetic, &[(Effort, 7)]),
    ];
    check(ways.map(planned), "727e98eb a7474be2 515e742b 04102841 438c9b85 19488e07");
    if is_built(&Model::Bzip2) {
        check([planned((Model::Bzip2, &[]))], "4c7beeb3");
    }
}
