//! The streaming planner under the host's own cost, alone and with real sizes.

use crate::list_costs::{Limits, METHODS, monotone, wild};
use crate::planning::{Plan, feed_pages, plan, try_plan};
use crate::{data, stock};
use fastrand::Rng;
use optpart::{Error, Method, Model, Param::*, Partitioner, Planner, Span};

type Size<'a> = &'a (dyn Fn(usize, usize) -> Option<u64> + Sync);

/// Plans items that are only counted, fed in pieces of this length.
fn counted(
    params: &[(optpart::Param, i64)],
    (count, piece): (usize, usize),
    cost: Option<Size>,
    measure: Option<Size>,
) -> Result<Plan, Error> {
    let of_span = |size: Size, span: &Span| {
        assert!(span.data.is_empty() && span.symbols.is_empty());
        Ok(size(span.offset as usize, span.offset as usize + span.length))
    };
    try_plan(Model::Host, params, &[], |planner| {
        cost.map(|cost| planner.on_cost(move |span| of_span(cost, span))).transpose()?;
        measure.map(|size| planner.on_measure(move |span| of_span(size, span))).transpose()?;
        (0..count).step_by(piece).try_for_each(|fed| planner.feed_count(piece.min(count - fed)))
    })
}

fn optimum(limits: Limits, count: usize, cost: Size) -> Result<u64, Error> {
    limits.run(&mut limits.partitioner(Method::Exact), count, cost)
}

#[test]
fn a_stream_keeps_each_methods_promise_however_it_is_fed() {
    let (mut rng, mut unforced) = (Rng::with_seed(1), 0);
    for case in 0..300 {
        let count = rng.usize(1..3000);
        let limits = Limits {
            min: [1, rng.usize(1..4)][case % 2],
            max: rng.usize(6..120),
            step: rng.usize(1..4),
        };
        let epsilon = [100_000, 0][case / 6 % 2];
        let cost = &monotone(&mut rng, count);
        let (method, lookahead) = (METHODS[case % 3], limits.max * rng.usize(2..30));
        let params = [
            (Method, method as i64),
            (EpsilonPpm, epsilon as i64),
            (MinBlock, limits.min as i64),
            (MaxBlock, limits.max as i64),
            (Granularity, limits.step as i64),
            (Lookahead, lookahead as i64),
        ];
        let [plan, again] = [count, rng.usize(1..50)]
            .map(|piece| counted(&params, (count, piece), Some(cost), None));
        assert_eq!(plan, again);
        let Ok(best) = optimum(limits, count, cost) else {
            assert_eq!(plan, Err(Error::NothingFits), "case {case}");
            continue;
        };
        let plan = plan.unwrap();
        let total = limits.total(count, &plan.ends, cost).expect("the plan is valid");
        assert_eq!(total, plan.stats.predicted_bits);
        if plan.stats.forced_cuts == 0 && method != Method::Fast {
            unforced += usize::from(count > lookahead);
            assert!(
                total
                    <= if method == Method::Exact {
                        best
                    } else {
                        best + best * epsilon / 1_000_000
                    },
                "case {case}"
            );
        }
    }
    assert!(unforced > 30, "{unforced}");
}

#[test]
fn a_wild_cost_gets_a_valid_plan_or_a_clear_error() {
    let mut rng = Rng::with_seed(2);
    for case in 0..600 {
        let (count, limits) = (rng.usize(1..600), Limits::random(&mut rng, 12));
        let (limits, refused) =
            (Limits { max: limits.max.min(40), ..limits }, [3, u32::MAX][case % 2]);
        let (cost, method) = (&wild(rng.u64(..), refused), METHODS[case % 3]);
        let params = [
            (Method, method as i64),
            (MinBlock, limits.min as i64),
            (MaxBlock, limits.max as i64),
            (Granularity, limits.step as i64),
            (Lookahead, limits.max as i64 * rng.i64(2..20)),
        ];
        match counted(&params, (count, 7), Some(cost), None) {
            Ok(plan) => {
                let total = limits.total(count, &plan.ends, cost).expect("the plan is valid");
                if method == Method::Exact && plan.stats.forced_cuts == 0 {
                    assert_eq!(Ok(total), optimum(limits, count, cost), "case {case}");
                }
            }
            Err(error) => {
                assert!(error == Error::NothingFits && refused == 3, "case {case}: {error}")
            }
        }
    }
}

#[test]
fn a_stream_finds_a_plan_where_it_cannot_afford_every_block() {
    let mut rng = Rng::with_seed(6);
    for case in 0..crate::sampling::sample_of(40) as i64 {
        // Each start allows blocks up to a length of its own, and most allow none.
        let mut reach = |at| if at % 50 == 0 { 60 } else { rng.usize(..200).saturating_sub(170) };
        let reaches = Vec::from_iter((0..20_000).map(&mut reach));
        let cost =
            &|from: usize, to: usize| (to - from <= reaches[from]).then_some(9 + to as u64 % 7);
        let params = [(Method, case % 2), (MaxBlock, 1500), (Lookahead, rng.i64(3000..9000))];
        let plan = counted(&params, (20_000, 777), Some(cost), None).unwrap();
        assert_eq!(Limits::NONE.total(20_000, &plan.ends, cost), Some(plan.stats.predicted_bits));
        assert!(plan.stats.not_monotone);
    }
}

#[test]
fn a_stream_has_a_plan_whenever_there_is_one() {
    let plan = |weights: &[u64], method: Method, min: usize, lookahead: usize| {
        let cost = &|from, to| (weights[from..to].iter().sum::<u64>() <= 10).then_some(1);
        let limits = Limits { min, max: 8, step: 1 };
        let params = [
            (Method, method as i64),
            (MinBlock, min as i64),
            (MaxBlock, 8),
            (Lookahead, lookahead as i64),
        ];
        let plan = counted(&params, (weights.len(), 3), Some(cost), None);
        let total =
            plan.as_ref().ok().map(|plan| limits.total(weights.len(), &plan.ends, cost).unwrap());
        assert_eq!(total.is_some(), limits.optimum(weights.len(), cost).is_some(), "{weights:?}");
        plan.map(|plan| plan.ends)
    };
    let (mut rng, mut found) = (Rng::with_seed(5), 0);
    for method in METHODS {
        assert_eq!(plan(&[2, 1, 1, 9, 5], method, 2, 100), Ok(vec![2, 4, 5]));
        for _ in 0..400 {
            let weight = |_| if rng.u32(..12) == 0 { rng.u64(5..9) } else { rng.u64(1..3) };
            let weights = Vec::from_iter((0..300).map(weight));
            let (count, min) = (rng.usize(1..300), rng.usize(2..4));
            found += usize::from(plan(&weights[..count], method, min, 128).is_ok());
        }
    }
    assert!((300..1100).contains(&found), "{found}");
}

#[test]
fn a_stream_follows_a_cost_that_starts_to_fall_late() {
    // Only the second half has runs, and they are cheap only in whole groups of 8.
    let cost = &|from: usize, to: usize| {
        let is_packed = from >= 150_000 && (to - from).is_multiple_of(8);
        Some(30 + (to - from) as u64 * if is_packed { 2 } else { 9 })
    };
    let limits = Limits { max: 60, ..Limits::NONE };
    let best = optimum(limits, 300_000, cost).unwrap();
    for method in [Method::Bounded, Method::Fast] {
        let params = [(Method, method as i64), (MaxBlock, 60), (Lookahead, 50_000)];
        let stats = counted(&params, (300_000, 9999), Some(cost), None).unwrap().stats;
        assert!(
            stats.not_monotone && stats.predicted_bits <= best + best / 100,
            "{stats:?}, {best}"
        );
    }
}

#[test]
fn large_sizes_are_taken_as_they_are_and_too_large_ones_are_an_error() {
    const COUNT: usize = 2000;
    for scale in [1, 1 << 30] {
        // Each item takes as many bits as the largest of its block: 100,000, or 500,000 in one stretch
        // of every five.
        let size = &|from: usize, to: usize| {
            let is_large = (from..to).any(|item| item / 10 % 5 == 0);
            Some(scale * (50_000 + (to - from) as u64 * if is_large { 500_000 } else { 100_000 }))
        };
        let limits = Limits { max: 200, ..Limits::NONE };
        let own = limits.total(COUNT, &Vec::from_iter((10..=COUNT).step_by(10)), size).unwrap();
        for (cost, measure) in [(true, false), (false, true), (true, true)] {
            let (cost, measure) = (cost.then_some(size as Size), measure.then_some(size as Size));
            let params = [(MaxBlock, 200), (UsualBlock, 10)];
            let plan = counted(&params, (COUNT, COUNT), cost, measure).unwrap();
            let mut blocks = plan.blocks().zip(&plan.costs);
            assert!(blocks.all(|(block, &bits)| size(block.start, block.end) == Some(bits)));
            assert!(plan.stats.predicted_bits <= own);
            assert!(
                cost.is_none() || Ok(plan.stats.predicted_bits) == optimum(limits, COUNT, size)
            );
        }
    }
    for (size, count) in [(1 << 60, 5), (u64::MAX, 5), (1 << 55, 1000)] {
        let size: Size = &move |_, _| Some(size);
        for (cost, measure) in [(Some(size), None), (None, Some(size))] {
            assert_eq!(counted(&[(MaxBlock, 10)], (count, 7), cost, measure), Err(Error::Overflow));
        }
    }
}

#[test]
fn a_usual_block_does_not_hide_longer_ones() {
    let blocks = |usual, max, effort, size: Size| {
        let params = [(UsualBlock, usual), (MaxBlock, max), (Effort, effort)];
        counted(&params, (300_000, 300_000), None, Some(size)).unwrap().ends.len()
    };
    for effort in [1, 5, 9] {
        assert_eq!(blocks(20_000, 1 << 20, effort, &|_, _| Some(1000)), 1);
        assert_eq!(blocks(20_000, 30_000, effort, &|_, _| Some(1000)), 10);
    }
    assert!(blocks(5000, 1 << 20, 5, &|from, to| (to - from <= 100_000).then_some(1000)) <= 4);
}

#[test]
fn a_cost_sees_bytes_symbols_and_marks_and_may_fail() {
    let input = [[1; 700], [2; 700], [3; 700]].concat();
    let changes = |span: &Span| {
        let pairs = span.data.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let more = span.symbols.windows(2).filter(|pair| pair[0] != pair[1]).count();
        Ok(Some((20 + span.length * (pairs + more)) as u64))
    };
    for method in METHODS {
        let params = [(Method, method as i64), (Granularity, 10)];
        let ends = |input: &[u8], feed: &dyn Fn(&mut Planner) -> Result<(), Error>| {
            try_plan(Model::Host, &params, input, |planner| {
                planner.on_cost(changes).and_then(|()| feed(planner))
            })
            .unwrap()
            .ends
        };
        let symbols = Vec::from_iter(input.iter().map(|&byte| u32::from(byte) << 20));
        assert_eq!(ends(&input, &|planner| planner.feed(&input)), [700, 1400, 2100]);
        assert_eq!(ends(&[], &|planner| planner.feed_symbols(&symbols)), [700, 1400, 2100]);
        assert_eq!(
            ends(&input, &|planner| feed_pages(planner, &input, &[5, 700, 1399, 1402])),
            [700, 1399, 1402, 2100]
        );
        let failed = try_plan(Model::Host, &params, &input, |planner| {
            planner.on_cost(|span| {
                if span.offset > 900 { Err(Error::Callback) } else { changes(span) }
            })?;
            planner.feed(&input)
        });
        assert_eq!(failed, Err(Error::Callback));
    }
    assert_eq!(Planner::new(Model::Deflate).on_cost(changes), Err(Error::Argument));
    assert_eq!(
        try_plan(Model::Lz, &[], &[], |planner| planner.feed_count(1)),
        Err(Error::InputKind)
    );
}

#[test]
fn a_wrong_cost_never_loses_to_the_present_cuts() {
    let mut rng = Rng::with_seed(3);
    for case in 0..crate::sampling::sample_of(90) as i64 {
        let (count, usual) = (rng.usize(1..20_000), 8 * rng.usize(1..20));
        let real = &wild(rng.u64(..), u32::MAX);
        // The usual blocks are cheap, which the cost does not know.
        let real = &|from: usize, to: usize| {
            Some(
                real(from, to)?
                    >> (8 * u32::from(from.is_multiple_of(usual) && to - from == usual)),
            )
        };
        let cost = &wild(rng.u64(..), 50);
        let effort = rng.usize(1..=9);
        let params = [
            (Method, case % 3),
            (UsualBlock, usual as i64),
            (MaxBlock, 4 * usual as i64),
            (Granularity, 8),
            (Effort, effort as i64),
            (Lookahead, usual as i64 * rng.i64(8..200)),
        ];
        let own: u64 =
            (0..count).step_by(usual).filter_map(|from| real(from, count.min(from + usual))).sum();
        let plan = counted(&params, (count, 1000), Some(cost), Some(real)).unwrap();
        let budget = [2.2, 2.2, 2.2, 2.2, 2.2, 2.2, 6.0, 12.0, 24.0][effort - 1];
        assert!(
            plan.stats.predicted_bits <= own
                && plan.stats.measure_bytes as f64 <= budget * count as f64
        );
        assert!(
            counted(&params, (count, 1000), None, Some(real)).unwrap().stats.predicted_bits <= own
        );

        let (mut partitioner, mut seen) = (Partitioner::new(), std::collections::HashSet::new());
        partitioner.set(Effort, effort as i64).and_then(|()| partitioner.set(Method, 1)).unwrap();
        partitioner.set_present((usual..count).step_by(usual).chain([count])).unwrap();
        let measure =
            |from, to| Ok(seen.insert((from, to)).then(|| real(from, to)).expect("it is new"));
        let ends =
            partitioner.partition_measured(count, |from, to| Ok(cost(from, to)), measure).unwrap();
        let total = Limits::NONE.total(count, ends, real).unwrap();
        assert!(total <= own && total == partitioner.stats().cost);
        assert!(
            seen.iter().map(|(from, to)| to - from).sum::<usize>() as f64 <= budget * count as f64
        );
    }
    let too_long = counted(&[(UsualBlock, 9), (MaxBlock, 8)], (5, 5), None, Some(&|_, _| Some(1)));
    assert_eq!(too_long, Err(Error::Conflict));
}

#[test]
fn the_partitioner_finds_what_fits_when_its_cost_does_not_know() {
    let (mut partitioner, cost) = (Partitioner::new(), |_, _| Ok(Some(1)));
    let ends =
        partitioner.partition_measured(1000, cost, |from, to| Ok((to - from <= 100).then_some(1)));
    assert_eq!(ends.unwrap().len(), 10);
    assert_eq!(partitioner.partition_measured(9, cost, |_, _| Ok(None)), Err(Error::NothingFits));
    assert_eq!(
        partitioner.partition_measured(9, cost, |_, _| Err(Error::Callback)),
        Err(Error::Callback)
    );
}

#[test]
fn real_sizes_alone_find_most_of_the_gain_and_all_if_the_budget_covers_it() {
    let mut rng = Rng::with_seed(4);
    let mut widths = Vec::new();
    while widths.len() < 20_000 {
        widths.extend(vec![rng.u64(1..20); rng.usize(1..300)]);
    }
    let size = &|from, to| Some(100 + (to - from) as u64 * widths[from..to].iter().max()?);
    for (step, max, effort, percent) in [(64, 576, 5, 70), (4, 1024, 5, 70), (64, 576, 9, 100)] {
        let (limits, count) = (Limits { min: 1, max, step }, widths.len());
        let params = [(MaxBlock, max as i64), (Granularity, step as i64), (Effort, effort)];
        let own: u64 =
            (0..count).step_by(max).filter_map(|from| size(from, count.min(from + max))).sum();
        let found =
            counted(&params, (count, count), None, Some(size)).unwrap().stats.predicted_bits;
        let (gain, possible) = (own - found, own - optimum(limits, count, size).unwrap());
        assert!(
            100 * gain >= percent * possible,
            "step {step}, effort {effort}: {gain} of {possible}"
        );
    }
}

#[test]
fn fast_entropy_plans_are_near_the_bounded_ones_and_exact_ones_are_no_worse() {
    let input =
        [data::mixed(5, 150_000, 9000), stock::deflate(&data::words(5, 60_000), 6)].concat();
    for (model, order) in
        [(Model::Arithmetic, 0), (Model::Huffman, 0), (Model::Adaptive, 1), (Model::Arithmetic, 2)]
    {
        let bits = |method: Method, step| {
            let params =
                [(Method, method as i64), (Order, order), (MaxBlock, 16_384), (Granularity, step)];
            plan(model, &params, &input).stats.predicted_bits
        };
        let (fast, bounded) = (bits(Method::Fast, 1), bits(Method::Bounded, 1));
        assert!(
            fast <= bounded + bounded / 50,
            "{model:?}, order {order}: {fast} against {bounded}"
        );
        let [bounded, fast, exact] = METHODS.map(|method| bits(method, 1024));
        // Each block's cost is rounded to whole bits.
        assert!(exact <= bounded.min(fast) + 100, "{model:?}, order {order}");
    }
}
