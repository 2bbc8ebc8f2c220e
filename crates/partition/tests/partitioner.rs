//! The partitioner against brute force and a plain dynamic programme, on tame costs and on wild ones.

#[path = "../../../tests/common/list_costs.rs"]
mod list_costs;

use fastrand::Rng;
use list_costs::{Cost, Limits, METHODS, monotone, wild};
use optpart_partition::{CostWindows, Error, Method, Param, Partitioner};
use std::collections::VecDeque;
use std::ops::Range;

fn cases() -> usize {
    std::env::var("OPTPART_TEST_CASES").map_or(600, |cases| cases.parse().unwrap())
}

#[test]
fn exact_agrees_with_trying_every_partition() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let (count, limits) = (rng.usize(1..11), Limits::random(&mut rng, 5));
        let cost = &wild(rng.u64(..), rng.u32(2..10));
        let ends = |mask: u32| {
            Vec::from_iter((1..=count).filter(|&end| end == count || mask >> (end - 1) & 1 == 1))
        };
        let best =
            (0..1 << (count - 1)).filter_map(|mask| limits.total(count, &ends(mask), cost)).min();
        let found = limits.run(&mut limits.partitioner(Method::Exact), count, cost);
        assert_eq!(found, best.ok_or(Error::NothingFits), "{limits:?}");
    }
}

#[test]
fn bounded_keeps_its_bound_on_monotone_costs() {
    let mut rng = Rng::with_seed(2);
    for case in 0..cases() {
        let (count, limits) = (rng.usize(1..500), Limits::random(&mut rng, 60));
        let cost = &monotone(&mut rng, count);
        let epsilon = [0, 1000, 50_000, 150_000, 300_000, 2_000_000][rng.usize(..6)];
        let mut partitioner = limits.partitioner(Method::Bounded);
        partitioner.set(Param::EpsilonPpm, epsilon as i64).unwrap();
        // The lowest effort uses the most of the excess that is allowed.
        partitioner.set(Param::Effort, [1, 1, 5][case % 3]).unwrap();
        let (found, best) =
            (limits.run(&mut partitioner, count, cost), limits.optimum(count, cost));
        assert_eq!(found.is_ok(), best.is_some(), "case {case}");
        let (found, best) = (found.unwrap_or(0), best.unwrap_or(0));
        assert!(
            found * 1_000_000 <= best * (1_000_000 + epsilon),
            "case {case}: {found} against {best}"
        );
    }
}

#[test]
fn the_quick_methods_come_near_the_optimum_at_any_scale() {
    let mut rng = Rng::with_seed(3);
    for (overhead, run) in [(12, 8), (40, 40), (400, 300)] {
        let mut widths = Vec::new();
        while widths.len() < 40 * run {
            let (most, length) = (rng.u64(1..16), rng.usize(1..2 * run));
            widths.extend((0..length).map(|_| rng.u64(most / 2..=most)));
        }
        let cost = &|from, to| Some(overhead + (to - from) as u64 * widths[from..to].iter().max()?);
        let limits = Limits { max: 3 * run, ..Limits::NONE };
        let [bounded, fast, best] = METHODS
            .map(|method| limits.run(&mut limits.partitioner(method), widths.len(), cost).unwrap());
        assert!(
            best <= bounded.min(fast)
                && bounded * 1000 <= best * 1005
                && fast * 1000 <= best * 1015,
            "{bounded}, {fast} against {best}"
        );
    }
}

#[test]
fn blocks_with_a_capacity_are_filled() {
    for method in METHODS {
        let mut partitioner = Limits::NONE.partitioner(method);
        let ends = partitioner.partition(1000, |from, to| Ok((to - from <= 125).then_some(1)));
        assert_eq!(ends.unwrap(), Vec::from_iter((125..=1000).step_by(125)), "{method:?}");
        let limits = Limits { min: 128, max: 128, step: 1 };
        assert_eq!(limits.run(&mut limits.partitioner(method), 1000, &|_, _| Some(1)), Ok(8));
    }
}

#[test]
fn a_wild_cost_gets_a_valid_plan_that_is_no_worse_than_the_present_one() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..cases() {
        let (count, limits) = (rng.usize(1..120), Limits::random(&mut rng, 12));
        let cost = &wild(rng.u64(..), [2, 5, 1000][rng.usize(..3)]);
        let best = limits.optimum(count, cost);
        let mut exact = limits.partitioner(Method::Exact);
        let present = exact.partition(count, |from, to| Ok(cost(from, to))).unwrap_or_default();
        for method in METHODS {
            let mut partitioner = limits.partitioner(method);
            partitioner.set_present(present.iter().copied()).unwrap();
            assert_eq!(limits.run(&mut partitioner, count, cost).ok(), best, "{method:?}");
            assert_eq!(limits.run(&mut partitioner, count, cost).is_ok(), best.is_some());
        }
    }
}

#[test]
fn hostile_costs_end_in_few_calls() {
    const COUNT: usize = 20_000;
    let changing = std::cell::RefCell::new(Rng::with_seed(5));
    let costs: [Cost; 7] = [
        &|_, _| Some(0),
        &|from, to| Some((COUNT - (to - from)) as u64),
        &|from, to| Some(((to - from) as u64).pow(4)),
        &|from, to| Some((from * to) as u64),
        &|from, to| (to <= COUNT / 2 || from > COUNT / 2).then_some(1),
        &|_, _| Some(changing.borrow_mut().u64(..1000)),
        &wild(6, 3),
    ];
    for (kind, cost) in costs.into_iter().enumerate() {
        for (method, most) in [(Method::Fast, 40), (Method::Bounded, 400)] {
            let (mut partitioner, mut calls) = (Limits::NONE.partitioner(method), 0);
            let ends = partitioner.partition(COUNT, |from, to| {
                calls += 1;
                Ok(cost(from, to))
            });
            assert!(calls < most * COUNT, "kind {kind}, {method:?}: {calls} calls");
            match ends {
                Ok(ends) => assert!(ends.is_sorted_by(|a, b| a < b) && ends.last() == Some(&COUNT)),
                Err(error) => assert!(kind >= 4 && error == Error::NothingFits, "kind {kind}"),
            }
        }
    }
}

#[test]
fn each_failure_has_its_error_and_ends_only_its_own_call() {
    for method in METHODS {
        let mut partitioner = Limits { max: 4, ..Limits::NONE }.partitioner(method);
        let mut flat = |count, cost| Limits::NONE.run(&mut partitioner, count, &|_, _| cost);
        assert_eq!(flat(0, None), Ok(0));
        assert_eq!(flat(9, None), Err(Error::NothingFits));
        assert_eq!(flat(4, Some(u64::MAX)), Err(Error::Overflow));
        assert_eq!(flat(400, Some(1 << 55)), Err(Error::Overflow));
        assert_eq!(flat(4, Some((1 << 60) - 2)), Ok((1 << 60) - 2));
        assert_eq!(flat(Partitioner::MAX_ITEMS + 1, Some(1)), Err(Error::TooMany));
        for present in [&[4, 8][..], &[4, 4, 9], &[5, 9], &[4, 8, 10], &[0, 4, 8, 9], &[6, 3, 9]] {
            partitioner.set_present(present.iter().copied()).unwrap();
            assert_eq!(partitioner.partition(9, |_, _| Ok(Some(1))), Err(Error::PresentCuts));
        }
        let cost = wild(7, 1000);
        partitioner.partition(40, |from, to| Ok(cost(from, to))).unwrap();
        for failing in 1..=partitioner.stats().calls {
            let mut calls = 0;
            let ends = partitioner.partition(40, |from, to| {
                calls += 1;
                if calls == failing { Err(Error::Cancelled) } else { Ok(cost(from, to)) }
            });
            assert_eq!((ends, calls), (Err(Error::Cancelled), failing));
        }
        partitioner.set(Param::Granularity, 5).unwrap();
        assert_eq!(partitioner.partition(9, |_, _| Ok(Some(1))), Err(Error::Conflict));
    }
}

#[test]
fn the_longest_block_can_go_back_to_no_limit() {
    let (mut partitioner, flat) = (Partitioner::new(), |_, _| Ok(Some(1)));
    // One step of the grid is as long as a planner's block can be.
    partitioner.set(Param::Granularity, 1 << 28).unwrap();
    for (longest, blocks) in [(1 << 28, 3), (1 << 29, 2), (i64::MAX, 1)] {
        partitioner.set(Param::MaxBlock, longest).unwrap();
        assert_eq!(partitioner.set(Param::MaxBlock, 0), Err(Error::Range));
        assert_eq!(partitioner.partition(3 << 28, flat).unwrap().len(), blocks);
    }
}

/// Windows that are nothing but queues of items, and that check how they are used.
struct Queues<'a> {
    queues: Vec<VecDeque<usize>>,
    cost: Cost<'a>,
    appended: usize,
}

impl CostWindows for Queues<'_> {
    fn count(&self) -> usize {
        self.queues.len()
    }

    fn append(&mut self, window: usize, items: Range<usize>) {
        assert!(self.queues[window].back().is_none_or(|last| last + 1 == items.start));
        self.appended += items.len();
        self.queues[window].extend(items);
    }

    fn remove(&mut self, window: usize, items: Range<usize>) {
        assert!(self.queues[window].drain(..items.len()).eq(items));
    }

    fn size(&mut self, window: usize) -> Result<Option<u64>, Error> {
        let queue = &self.queues[window];
        Ok((self.cost)(queue[0], queue[0] + queue.len()))
    }
}

#[test]
fn windows_are_queues_and_give_the_same_plans() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..60 {
        let (count, limits) = (rng.usize(1..200), Limits::random(&mut rng, 30));
        let cost = &monotone(&mut rng, count);
        let queues = vec![VecDeque::new(); [1, 3, 64][rng.usize(..3)]];
        let mut windows = Queues { queues, cost, appended: 0 };
        for mut partitioner in METHODS.map(|method| limits.partitioner(method)) {
            let plain = partitioner.partition(count, |from, to| Ok(cost(from, to))).map(Vec::from);
            assert_eq!(partitioner.partition_windows(count, &mut windows).map(Vec::from), plain);
            assert!(windows.queues.iter().all(VecDeque::is_empty));
        }
    }
}

/// Filling a window anew for each block would append each item thousands of times here.
#[test]
fn windows_slide() {
    const COUNT: usize = 30_000;
    let cost = &|from: usize, to: usize| {
        let kinds = (to - 1) / 3000 - from / 3000 + 1;
        Some((300 + (to - from) * 4 * kinds) as u64)
    };
    // With a least length, the search stops at every end.
    for (method, min, most) in
        [(Method::Fast, 1, 50), (Method::Bounded, 1, 120), (Method::Bounded, 2, 150)]
    {
        let mut windows = Queues { queues: vec![VecDeque::new(); 64], cost, appended: 0 };
        let mut partitioner = Limits { min, ..Limits::NONE }.partitioner(method);
        assert_eq!(partitioner.partition_windows(COUNT, &mut windows).unwrap().len(), 10);
        assert!(windows.appended < most * COUNT, "{method:?}, {min}: {}", windows.appended / COUNT);
    }
}
