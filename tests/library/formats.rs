//! The searches under the costs of real formats, beside the exact optimum.

use crate::block_costs::{Column, DEFAULT, FAST, FORMATS, Format, OPTIMAL, Search, TIGHT, numbers};
use crate::list_costs::{Limits, METHODS};
use fastrand::Rng;
use optpart::{Method, Param};

/// Each search comes with the most that its mean excess, its worst excess and its calls may be.
fn check(formats: impl Iterator<Item = &'static Format>, targets: &[(Search, [f64; 3])]) {
    let mut rng = Rng::with_seed(1);
    for format in formats {
        let columns = [(); 5].map(|()| Column::new(&numbers(&mut rng, 3000)));
        let columns = columns.each_ref().map(|column| (column, format.optimum(column)));
        for &(search, [mean, worst, calls]) in targets {
            for search in [search, Search { streams: true, ..search }] {
                let score = format.score(&columns, search);
                assert!(
                    score.mean <= mean && score.worst <= worst && score.calls <= calls,
                    "{}, {search:?}: {score:?}",
                    format.name
                );
            }
        }
    }
}

#[test]
fn monotone_costs_get_plans_near_the_optimum_in_few_calls() {
    let targets = [
        (FAST, [2.0, 8.0, 10.0]),
        (DEFAULT, [0.3, 2.0, 30.0]),
        (TIGHT, [0.15, 0.5, 130.0]),
        (OPTIMAL, [0.0, 0.0, 300.0]),
    ];
    check(crate::sampling::some_of(FORMATS.iter().filter(|format| format.is_monotone)), &targets);
}

#[test]
fn costs_that_fall_are_noticed() {
    for format in crate::sampling::some_of(FORMATS.iter().filter(|format| !format.is_monotone)) {
        let calls = format.max_block as f64 + 10.0;
        check([format].into_iter(), &[(FAST, [5.0, 15.0, calls]), (DEFAULT, [0.5, 2.0, calls])]);
    }
}

#[test]
fn a_fall_that_is_too_dear_to_follow_is_reported() {
    let tail =
        &|from: usize, to: usize| Some(40 + (to - from) as u64 % 32 * 30 + (to - from) as u64);
    for method in METHODS {
        let is_exact = method == Method::Exact;
        let (limits, count) = (Limits::NONE, if is_exact { 500 } else { 100_000 });
        let mut partitioner = limits.partitioner(method);
        limits.run(&mut partitioner, count, tail).unwrap();
        assert_eq!(partitioner.stats().not_monotone, !is_exact);
        assert!(is_exact || partitioner.stats().calls < 30 * count as u64);
        limits.run(&mut partitioner, 500, &|_, _| Some(1)).unwrap();
        assert!(!partitioner.stats().not_monotone);
    }
}

#[test]
fn effort_says_how_many_blocks_are_affordable() {
    let tail = &|from: usize, to: usize| Some(40 + (to - from) as u64 % 32 * 30);
    for (effort, max, prices_all) in [(1, 60, false), (2, 200, false), (3, 200, true)] {
        let limits = Limits { max, ..Limits::NONE };
        let mut partitioner = limits.partitioner(Method::Fast);
        partitioner.set(Param::Effort, effort).unwrap();
        limits.run(&mut partitioner, 50_000, tail).unwrap();
        let stats = partitioner.stats();
        assert!(
            stats.not_monotone && (stats.calls > max as u64 * 45_000) == prices_all,
            "{stats:?}"
        );
    }
}

#[test]
fn a_fall_at_a_blocks_start_is_noticed() {
    // A block that starts off a multiple of 8 needs padding.
    let cost =
        &|from: usize, to: usize| Some((20 + (to - from) * (to - from) / 8 + from % 8 * 9) as u64);
    let limits = Limits { max: 200, ..Limits::NONE };
    for method in [Method::Bounded, Method::Fast] {
        let mut partitioner = limits.partitioner(method);
        assert_eq!(limits.run(&mut partitioner, 2000, cost).ok(), limits.optimum(2000, cost));
        assert!(partitioner.stats().not_monotone);
    }
}

#[test]
fn the_small_falls_of_elias_fano_do_not_count() {
    let (mut rng, mut items) = (Rng::with_seed(2), vec![0u64]);
    while items.len() < 6000 {
        let gaps = 2 << rng.u32(..8);
        (0..rng.u32(1..2000)).for_each(|_| items.push(items[items.len() - 1] + rng.u64(1..gaps)));
    }
    // The pointers for skipping are halved whenever the items get one more low bit.
    let cost = &|from: usize, to: usize| {
        let (count, universe) = ((to - from) as u64, items[to] - items[from]);
        let low = u64::from((universe / count).ilog2());
        let high = count + (universe >> low);
        Some(64 + count * low + high + ((high - count) / 512 + count / 256) * 12)
    };
    assert!(
        (0..5000)
            .step_by(50)
            .any(|from| (from + 1..5999).any(|to| cost(from, to + 1) < cost(from, to)))
    );
    for method in [Method::Bounded, Method::Fast] {
        let mut partitioner = Limits::NONE.partitioner(method);
        Limits::NONE.run(&mut partitioner, 5999, cost).unwrap();
        let stats = partitioner.stats();
        assert!(!stats.not_monotone && stats.calls < 5 * 6000, "{method:?}: {stats:?}");
    }
}

#[test]
fn no_plan_costs_more_than_one_block() {
    // Block-max scores that alternate: short blocks are exact, and one long block is cheaper still.
    for (overhead, step) in [(3, 1), (12, 4), (40, 41), (100, 150), (1000, 7)] {
        let cost = &|from: usize, to: usize| {
            let low = if to - from > 1 { to.div_ceil(2) - from.div_ceil(2) } else { 0 };
            Some(overhead + step * low as u64)
        };
        for effort in [1, 5] {
            let mut partitioner = Limits::NONE.partitioner(Method::Fast);
            partitioner.set(Param::Effort, effort).unwrap();
            assert!(Limits::NONE.run(&mut partitioner, 10_000, cost).ok() <= cost(0, 10_000));
        }
    }
}

#[test]
fn the_bound_holds_on_small_totals() {
    let widths = [&[1][..], &[0; 9], &[2, 2, 1, 1], &[20; 6]].concat();
    let words = |widths: &[u64]| Some((widths.iter().max()? * widths.len() as u64).div_ceil(128));
    let mut partitioner = Limits::NONE.partitioner(Method::Bounded);
    assert_eq!(Limits::NONE.run(&mut partitioner, 20, &|from, to| words(&widths[from..to])), Ok(2));

    let mut rng = Rng::with_seed(3);
    for case in 0..3000 {
        let widths = Vec::from_iter((0..rng.usize(1..40)).map(|_| rng.u64(..21) >> rng.u32(..6)));
        let cost = &|from, to| words(&widths[from..to]);
        let found = Limits::NONE.run(&mut partitioner, widths.len(), cost).unwrap();
        assert!(
            10 * found <= 13 * Limits::NONE.optimum(widths.len(), cost).unwrap(),
            "case {case}"
        );
    }
}

#[test]
fn long_blocks_take_few_calls() {
    const COUNT: usize = 3_000_000;
    // A header of 4 KiB, and a rate that changes twice.
    let cost = &|from: usize, to: usize| {
        let parts = (to - 1) / 1_000_000 - from / 1_000_000 + 1;
        Some((32_768 + (to - from) * (1 + 2 * parts)) as u64)
    };
    for (method, min) in [(Method::Fast, 1), (Method::Bounded, 1), (Method::Fast, 100)] {
        let limits = Limits { min, ..Limits::NONE };
        let mut partitioner = limits.partitioner(method);
        assert_eq!(limits.run(&mut partitioner, COUNT, cost), Ok(3 * (32_768 + 3_000_000)));
        assert!(
            partitioner.stats().calls < COUNT as u64 / 20,
            "{method:?}: {:?}",
            partitioner.stats()
        );
    }
}
