//! The entropy models: their costs, the bound of 1 + epsilon, and the paper's examples.

use crate::planning::{Plan, plan, try_plan};
use crate::{data, scratch};
use fastrand::Rng;
use optpart::internals::{self, BIT, Nodes, Sites};
use optpart::{Model, Param::*};

const MODELS: [Model; 3] = [Model::Huffman, Model::Arithmetic, Model::Adaptive];

/// Stretches with alphabets of their own, of symbols that fill all 32 bits or only 8.
fn symbols(rng: &mut Rng, length: usize, wide: bool) -> Vec<u32> {
    let mut symbols = Vec::new();
    while symbols.len() < length {
        let (base, size) = (rng.u32(..100), [1, 2, 3, 8, 150][rng.usize(..5)]);
        let stretch =
            (0..rng.usize(1..length / 2 + 2)).map(|_| base + rng.u32(..size).min(rng.u32(..size)));
        symbols.extend(
            stretch.map(|symbol| if wide { symbol.wrapping_mul(0x9e37_79b1) } else { symbol }),
        );
    }
    symbols.truncate(length);
    symbols
}

fn bytes(symbols: &[u32]) -> Vec<u8> {
    symbols.iter().map(|&symbol| symbol as u8).collect()
}

#[test]
fn sliding_costs_equal_costs_from_scratch() {
    const WINDOWS: usize = 40;
    let mut rng = Rng::with_seed(1);
    for model in MODELS {
        for (order, wide, step) in (0..=10)
            .chain([16])
            .flat_map(|order| [(order, false, 1), (order, true, 1), (order, false, 100)])
        {
            let text = symbols(&mut rng, 400 + 10 * step, wide);
            let formula =
                internals::formula(model, &[(Order, order as i64), (BlockOverhead, 0)], text.len())
                    .unwrap();
            let nodes = Nodes::new(Sites::Grid { step, phase: 0 }, text.len(), 1, text.len());
            let (narrow, mut start) = (bytes(&text), rng.usize(..5));
            let mut windows = match wide {
                true => internals::symbol_windows(&text, nodes, &formula, WINDOWS, start).unwrap(),
                false => internals::byte_windows(&narrow, nodes, &formula, WINDOWS, start).unwrap(),
            };
            let check = |cost: i64, from: usize, to: usize| {
                let expected =
                    scratch::cost(model, order, &text[nodes.position(from)..nodes.position(to)]);
                assert!(
                    (cost as f64 / BIT as f64 - expected).abs() < 0.02,
                    "{model:?} order {order}: {from}..{to}"
                );
            };
            while start < nodes.last() {
                windows.remove(start);
                for _ in 0..3 {
                    let end = rng.usize(start + 1..=nodes.last());
                    check(windows.size(rng.usize(..WINDOWS), end), start, end);
                    let from = rng.usize(..end);
                    check(windows.price(from, end), from, end);
                }
                start += rng.usize(1..2 + nodes.last() / 20);
            }
        }
    }
}

fn total(plan: &Plan, model: Model, order: usize, overhead: i64, text: &[u32]) -> f64 {
    let cost = |(block, &reported): (std::ops::Range<usize>, &u64)| {
        let cost = scratch::cost(model, order, &text[block]) + overhead as f64;
        assert!((cost - reported as f64).abs() < 0.6);
        cost
    };
    plan.blocks().zip(&plan.costs).map(cost).sum()
}

#[test]
fn plans_are_within_epsilon_of_the_optimum() {
    let mut rng = Rng::with_seed(2);
    for case in 0..crate::sampling::sample_of(540) {
        let (model, wide, length) = (MODELS[case % 3], rng.bool(), rng.usize(1..350));
        let text = symbols(&mut rng, length, wide);
        let (order, overhead) =
            ([0, 0, 0, 1, 2, 3, 8][rng.usize(..7)], [0, 1, 8, 64][rng.usize(..4)]);
        let longest = if rng.bool() { 1 << 20 } else { rng.usize(1..100) };
        let best = scratch::optimum(length, |from| {
            let costs =
                scratch::prefix_costs(model, order, &text[from..length.min(from + longest)]);
            costs.iter().map(|cost| cost + overhead as f64).collect()
        });
        for epsilon in [10_000, 100_000, 300_000, 2_000_000] {
            let params = [
                (Order, order as i64),
                (BlockOverhead, overhead),
                (MaxBlock, longest as i64),
                (EpsilonPpm, epsilon),
            ];
            let plan = match wide {
                true => {
                    try_plan(model, &params, &[], |planner| planner.feed_symbols(&text)).unwrap()
                }
                false => plan(model, &params, &bytes(&text)),
            };
            let cost = total(&plan, model, order, overhead, &text);
            assert!(
                plan.blocks().all(|block| block.len() <= longest)
                    && plan.ends.last() == Some(&length)
            );
            assert!(
                cost >= best - 0.01 && cost <= best * (1.0 + epsilon as f64 / 1e6) + 0.01,
                "{params:?}: {cost} > {best}"
            );
        }
    }
}

#[test]
fn the_bound_holds_across_rounds_and_on_a_grid() {
    let input = data::mixed(3, 200_000, 150);
    for (model, step, longest) in
        [(Model::Arithmetic, 1, 40), (Model::Adaptive, 16, 320), (Model::Huffman, 128, 2048)]
    {
        let params = [
            (BlockOverhead, 20),
            (Granularity, step as i64),
            (MaxBlock, longest as i64),
            (EpsilonPpm, 20_000),
        ];
        let plan = plan(model, &params, &input[..input.len() / step * step]);
        let best = scratch::optimum(input.len() / step, |from| {
            let costs = scratch::prefix_costs(
                model,
                0,
                &input[from * step..input.len().min(from * step + longest)],
            );
            costs.iter().skip(step - 1).step_by(step).map(|cost| cost + 20.0).collect()
        });
        assert_eq!(plan.stats.forced_cuts, 0);
        assert!((0.999..1.02).contains(&(plan.stats.predicted_bits as f64 / best)), "{model:?}");
    }
}

#[test]
fn zeros_then_ones_are_cut_in_the_middle() {
    for model in MODELS {
        for half in [5000, 65_537] {
            assert_eq!(
                plan(model, &[], &[vec![0; half], vec![1; half]].concat()).ends,
                [half, 2 * half]
            );
        }
    }
}

/// Each context has one successor in each half, but two in the whole.
#[test]
fn the_order_k_variant_is_cut_in_the_middle() {
    for model in MODELS {
        for order in 1..=8 {
            let half = |symbol: u8| [vec![2; order], vec![symbol]].concat().repeat(3000);
            let ends = plan(model, &[(Order, order as i64)], &[half(0), half(1)].concat()).ends;
            // No k-gram that spans the cut counts, so the places within k of it are equally good.
            assert!(
                ends.len() == 2 && ends[0].abs_diff(3000 * (order + 1)) <= order,
                "{model:?} {order}: {ends:?}"
            );
        }
    }
}

#[test]
fn an_alphabet_as_large_as_the_input_is_planned() {
    let text: Vec<u32> = (0..60_000).chain(std::iter::repeat_n(7, 40_000)).collect();
    let plan =
        try_plan(Model::Arithmetic, &[], &[], |planner| planner.feed_symbols(&text)).unwrap();
    assert!(plan.ends[plan.ends.len() - 2].abs_diff(60_000) < 10);
}

#[test]
fn the_boosters_partitions_fall_further_behind_as_the_alphabet_grows() {
    let ratios = [6, 9, 12].map(|bits| {
        let costs = crate::de_bruijn::compare(bits, 2);
        costs.booster.into_iter().fold(f64::MAX, f64::min) / costs.ours
    });
    assert!(ratios[0] > 1.0 && ratios[1] > ratios[0] && ratios[2] > ratios[1], "{ratios:?}");
}
