//! A menu of lengths, on the partitioner and on the planner.

use crate::list_costs::{Limits, METHODS, wild};
use crate::planning::try_plan;
use fastrand::Rng;
use optpart::{Error, Model, Param::*, Partitioner, Planner};
use std::cell::Cell;

#[test]
fn a_menu_gives_the_optimum_in_one_call_for_each_length_and_item() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for case in 0..900 {
        let (count, method) = (rng.usize(1..400), METHODS[case % 3]);
        let limits = Limits::random(&mut rng, 4);
        let mut lengths = Vec::from_iter((0..rng.usize(..6)).map(|_| rng.usize(1..30)));
        lengths.push(limits.min.next_multiple_of(limits.step));
        let (wild, calls) = (wild(rng.u64(..), 30), Cell::new(0));
        let cost = &|from, to| {
            assert!(lengths.contains(&(to - from)));
            calls.set(calls.get() + 1);
            wild(from, to)
        };
        let on_the_menu = &|from, to| wild(from, to).filter(|_| lengths.contains(&(to - from)));
        let best = limits.optimum(count, on_the_menu).ok_or(Error::NothingFits);
        found += usize::from(best.is_ok());

        let mut partitioner = limits.partitioner(method);
        partitioner.set_lengths(lengths.iter().copied()).unwrap();
        assert_eq!(limits.run(&mut partitioner, count, cost), best, "case {case}");
        assert!(partitioner.stats().calls as usize <= lengths.len() * count);

        calls.set(0);
        let params = [
            (Method, method as i64),
            (MinBlock, limits.min as i64),
            (MaxBlock, limits.max.min(30) as i64),
            (Granularity, limits.step as i64),
            (Lookahead, rng.i64(60..500)),
        ];
        let plan = try_plan(Model::Host, &params, &[], |planner| {
            planner.set_lengths(lengths.iter().copied())?;
            planner.on_cost(|span| {
                Ok(cost(span.offset as usize, span.offset as usize + span.length))
            })?;
            planner.feed_count(count)
        });
        match plan {
            Ok(plan) if plan.stats.forced_cuts == 0 => {
                assert!(calls.get() <= lengths.len() * count);
                assert_eq!(limits.total(count, &plan.ends, on_the_menu), best.ok(), "case {case}");
            }
            Ok(plan) => assert!(limits.total(count, &plan.ends, on_the_menu).is_some()),
            Err(error) => {
                // A forced cut can leave a rest that no lengths add up to.
                let may_be_forced = count as i64 > params[4].1;
                assert!(
                    error == Error::NothingFits && (best.is_err() || may_be_forced),
                    "case {case}"
                );
            }
        }
    }
    assert!(found > 300, "{found}");
}

#[test]
fn a_menu_is_checked_and_can_be_taken_away() {
    let (mut partitioner, flat) = (Partitioner::new(), |_, _| Ok(Some(1)));
    partitioner.set_lengths([4, 3]).unwrap();
    assert_eq!(partitioner.set_lengths([5, 0]), Err(Error::Range));
    assert_eq!(partitioner.partition(8, flat), Ok(&[4, 8][..]));
    assert_eq!(partitioner.partition(5, flat), Err(Error::NothingFits));
    partitioner.set_present([2, 6]).unwrap();
    assert_eq!(partitioner.partition(6, flat), Err(Error::PresentCuts));
    partitioner.set(MinBlock, 5).unwrap();
    assert_eq!(partitioner.partition(8, flat), Err(Error::Conflict));
    partitioner.set_lengths([]).unwrap();
    assert_eq!(partitioner.partition(8, flat), Ok(&[8][..]));

    assert_eq!(Planner::new(Model::Lz).set_lengths([1]), Err(Error::Argument));
    let mut planner = Planner::new(Model::Host);
    assert_eq!(planner.set_lengths([1 << 29]), Err(Error::Range));
    planner.set_lengths([5 << 20, 7]).unwrap();
    assert_eq!(planner.get(MaxBlock), 5 << 20);
    planner.on_emit(|_| Ok(())).and_then(|()| planner.on_measure(|_| Ok(Some(1)))).unwrap();
    assert_eq!(planner.feed_count(7), Err(Error::Conflict));
    planner.set_lengths([]).and_then(|()| planner.feed_count(7)).unwrap();
    assert_eq!(planner.set_lengths([7]), Err(Error::Sequence));
}

#[test]
fn real_sizes_keep_to_the_menu() {
    let mut rng = Rng::with_seed(2);
    for case in 0..60 {
        let (count, lengths) = (rng.usize(20..300), [2, 3, rng.usize(4..20)]);
        let (cost, real) = (wild(rng.u64(..), [1, 50][case % 2]), wild(rng.u64(..), u32::MAX));
        let mut partitioner = Partitioner::new();
        partitioner
            .set(Effort, rng.i64(1..=9))
            .and_then(|()| partitioner.set_lengths(lengths))
            .unwrap();
        let measure = |from, to| {
            assert!(lengths.contains(&(to - from)));
            Ok(real(from, to))
        };
        let ends = partitioner.partition_measured(count, |from, to| Ok(cost(from, to)), measure);
        assert_eq!(Limits::NONE.total(count, ends.unwrap(), &real), Some(partitioner.stats().cost));
    }
}
