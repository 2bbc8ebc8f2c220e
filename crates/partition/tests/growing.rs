//! Coders that can only be fed, against a plain dynamic programme.

#[path = "../../../tests/common/data.rs"]
mod data;
#[path = "../../../tests/common/list_costs.rs"]
mod list_costs;
#[path = "../../../tests/common/lzw.rs"]
mod lzw;

use fastrand::Rng;
use list_costs::{Cost, Limits, METHODS, monotone, wild};
use optpart_partition::{Error, Method, Param, Partitioner};

/// Returns the plan's cost and how many items were fed, after checking the plan and every call.
fn run(
    partitioner: &mut Partitioner,
    (limits, count, slots): (Limits, usize, usize),
    cost: Cost,
) -> Result<(u64, usize), Error> {
    let (mut held, mut fed) = (vec![None; slots], 0);
    let ends = partitioner.partition_growing(count, slots, |slot, from, done, to| {
        assert!(limits.allow(count, from, to) && done < to, "{from}..{to} under {limits:?}");
        let before = held[slot].replace((from, to));
        assert!(done == from || before == Some((from, done)));
        fed += to - done;
        Ok(cost(from, to))
    })?;
    let total = limits.total(count, ends, cost).expect("the plan is valid");
    assert_eq!(partitioner.stats().cost, total);
    Ok((total, fed))
}

#[test]
fn exact_and_a_menu_give_the_optimum_in_one_slot() {
    let mut rng = Rng::with_seed(1);
    for case in 0..600 {
        let (count, limits) = (rng.usize(1..80), Limits::random(&mut rng, 9));
        let wild = wild(rng.u64(..), rng.u32(2..20));
        let menu = [limits.min.next_multiple_of(limits.step), rng.usize(1..9), rng.usize(1..30)];
        let menu = &menu[..3 * (case % 2)];
        let cost =
            &|from, to| wild(from, to).filter(|_| menu.is_empty() || menu.contains(&(to - from)));
        let mut partitioner = limits.partitioner([Method::Exact, Method::Fast][case % 2]);
        partitioner.set_lengths(menu.iter().copied()).unwrap();
        let found = run(&mut partitioner, (limits, count, 1), cost).map(|found| found.0);
        assert_eq!(found, limits.optimum(count, cost).ok_or(Error::NothingFits), "case {case}");
    }
}

#[test]
fn any_slots_give_a_plan_if_there_is_one_and_never_lose_to_the_present_cuts() {
    let mut rng = Rng::with_seed(2);
    for case in 0..1500 {
        let (count, limits) = (rng.usize(1..150), Limits::random(&mut rng, 20));
        let (tame, wild) = (monotone(&mut rng, count), wild(rng.u64(..), rng.u32(2..50)));
        let cost: Cost = if case % 2 == 0 { &tame } else { &wild };
        let (best, shape) = (limits.optimum(count, cost), (limits, count, rng.usize(1..6)));
        let mut partitioner = limits.partitioner(METHODS[case / 2 % 2]);
        assert_eq!(run(&mut partitioner, shape, cost).is_ok(), best.is_some(), "case {case}");

        let mut exact = limits.partitioner(Method::Exact);
        let present = exact.partition(count, |from, to| Ok(cost(from, to))).unwrap_or_default();
        partitioner.set_present(present.iter().copied()).unwrap();
        assert_eq!(
            run(&mut partitioner, shape, cost).ok().map(|found| found.0),
            best,
            "case {case}"
        );
    }
}

#[test]
fn a_slot_for_each_start_gives_the_optimum() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let limits = Limits { max: rng.usize(1..30), ..Limits::NONE };
        let (count, cost) = (rng.usize(1..200), &wild(rng.u64(..), u32::MAX));
        let found = run(&mut limits.partitioner(Method::Fast), (limits, count, limits.max), cost);
        assert_eq!(found.ok().map(|found| found.0), limits.optimum(count, cost));
    }
}

#[test]
fn each_slot_takes_one_pass_or_with_a_least_length_a_quarter_more() {
    let mut rng = Rng::with_seed(4);
    for case in 0..300 {
        let (count, slots, min) =
            (rng.usize(2000..4000), rng.usize(1..10), [1, rng.usize(2..100)][case % 2]);
        let limits = Limits { min, max: min + rng.usize(..200), step: 1 };
        let cost = &wild(rng.u64(..), u32::MAX);
        let (_, fed) =
            run(&mut limits.partitioner(Method::Fast), (limits, count, slots), cost).unwrap();
        // A block that is forced, or that ends the list, may be fed beyond the quarter.
        let most = if min == 1 { slots * count } else { (5 * slots * count).div_ceil(4) + count };
        assert!(fed <= most, "case {case}: {fed} for {count} in {slots} under {limits:?}");
    }
}

/// These lists are too long to price every block, which is how a short one gets a plan in the end.
#[test]
fn a_long_list_whose_blocks_seldom_fit_gets_a_plan_or_a_quick_error() {
    const COUNT: usize = 20_000;
    // Blocks have 100 items or more, and none may span a wall.
    let limits = Limits { min: 100, ..Limits::NONE };
    for (wall, has_plan) in [(1013, true), (99, false)] {
        let cost = &|from: usize, to: usize| (from / wall == (to - 1) / wall).then_some(7);
        let found = run(&mut limits.partitioner(Method::Fast), (limits, COUNT, 2), cost);
        assert_eq!(found.err(), (!has_plan).then_some(Error::NothingFits));
    }
    // Only blocks of 100 to 103 items fit, and none may span the wall at 10,001.
    let cost = &|from, to| (to - from <= 103 && (from < 10_001) == (to <= 10_001)).then_some(7);
    assert!(run(&mut limits.partitioner(Method::Fast), (limits, COUNT, 1), cost).is_ok());
}

#[test]
fn each_failure_has_its_error() {
    for method in METHODS {
        let mut partitioner = Limits { max: 4, ..Limits::NONE }.partitioner(method);
        let mut flat = |count, slots, answer| {
            partitioner.partition_growing(count, slots, |_, _, _, _| answer).map(<[_]>::len)
        };
        assert_eq!(flat(9, 0, Ok(Some(1))), Err(Error::Argument));
        assert_eq!(flat(9, 2, Ok(None)), Err(Error::NothingFits));
        assert_eq!(flat(9, 2, Ok(Some(1 << 59))), Err(Error::Overflow));
        assert_eq!(flat(9, 2, Err(Error::Cancelled)), Err(Error::Cancelled));
        assert_eq!((flat(0, 2, Ok(None)), flat(9, usize::MAX, Ok(Some(1)))), (Ok(0), Ok(3)));
        partitioner.set(Param::MinBlock, 5).unwrap();
        assert_eq!(
            partitioner.partition_growing(9, 1, |_, _, _, _| Ok(None)),
            Err(Error::Conflict)
        );
    }
}

#[test]
fn lzw_comes_near_the_optimum() {
    let setup = lzw::Setup { code_bits: 12, longest_block: 64 };
    for stretch in [5000, 60_000] {
        let input = data::mixed(1, 600_000, stretch);
        let (optimum, _) = setup.plan(&input, None);
        for (slots, most) in [(8, 1.006), (16, 1.004)] {
            let (bits, passes) = setup.plan(&input, Some(slots));
            assert!(
                bits as f64 <= most * optimum as f64 && passes <= slots as f64,
                "{bits}, {optimum}"
            );
        }
    }
}
