//! The `LZ` model against the exact dynamic programme.

use crate::data;
use crate::planning::{feed_pages, plan, try_plan};
use fastrand::Rng;
use optpart::internals::{self, BIT, Nodes, Sites};
use optpart::{Model, Param};

#[test]
fn plans_are_all_but_the_best_on_their_grid_and_costs_never_fall() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..12 {
        // Long enough for several rounds.
        let input = data::mixed(rng.u64(..), rng.usize(1..150_000), 3000);
        let (step, overhead) = (rng.usize(500..2000), rng.i64(0..4000));
        let longest = step * rng.usize(1..9);
        let nodes = Nodes::new(Sites::Grid { step, phase: 0 }, input.len(), 1, longest);
        let cost = |from, to| internals::lz_cost(&input, &nodes, (from, to), overhead);
        let best = internals::exact(&nodes, cost);
        let least: i64 =
            [0].iter().chain(&best).zip(&best).map(|(&from, &to)| cost(from, to)).sum();
        let params = [
            (Param::Granularity, step as i64),
            (Param::MaxBlock, longest as i64),
            (Param::BlockOverhead, overhead),
        ];
        let ours = plan(Model::Lz, &params, &input);
        let total: i64 = ours
            .blocks()
            .map(|block| cost(nodes.at_or_before(block.start), nodes.at_or_before(block.end)))
            .sum();
        // The host's own blocks are favoured by a bit in 48 bytes, and less where they are short.
        let favour = BIT * (input.len() * longest / (48 << 20)) as i64 + BIT;
        assert!((least..=least + favour).contains(&total) && ours.stats.forced_cuts == 0);
        assert!(ours.stats.predicted_bits.abs_diff((total / BIT) as u64) <= ours.stats.blocks);
        for from in 0..nodes.last().saturating_sub(3) {
            assert!(cost(from, from + 3) >= cost(from, from + 2).max(cost(from + 1, from + 3)));
        }
    }
}

#[test]
fn a_repeat_stays_in_one_block_on_any_threads_and_with_marks() {
    let parts = [50_000, 30_000, 44_000, 20_000]
        .map(|length| data::random(length, length as usize).repeat(2));
    let (input, ends) = (parts.concat(), [100_000, 160_000, 248_000, 288_000]);
    let params = |threads| [(Param::MaxBlock, 110_000), (Param::Threads, threads)];
    let free = plan(Model::Lz, &params(1), &input);
    assert!(free == plan(Model::Lz, &params(3), &input));
    assert!(
        free.ends.len() == 4
            && free.ends.iter().zip(ends).all(|(&ours, end)| ours.abs_diff(end) < 2000),
        "{free:?}"
    );
    let marks = Vec::from_iter((4000..input.len()).step_by(4000));
    assert_eq!(
        try_plan(Model::Lz, &params(1), &input, |planner| feed_pages(planner, &input, &marks))
            .unwrap()
            .ends,
        ends
    );
}

#[test]
fn uniform_input_keeps_the_hosts_own_blocks() {
    let ends = plan(Model::Lz, &[], &data::words(1, 2_500_000)).ends;
    assert_eq!(ends, [1 << 20, 2 << 20, 2_500_000]);
}
