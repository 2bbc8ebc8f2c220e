//! `BWT_PAGES` against a from-scratch transform.

use crate::planning::{feed_pages, try_plan};
use crate::{data, scratch};
use fastrand::Rng;
use optpart::internals::{self, BIT, Nodes, PageMethod, Sites};
use optpart::{Error, Model, Param::*};

fn page_ends(rng: &mut Rng, count: usize, longest: usize) -> Vec<usize> {
    (0..count)
        .scan(0, |end, _| Some(*end + rng.usize(1..=longest)).inspect(|&next| *end = next))
        .collect()
}

fn pages<'a>(input: &'a [u8], ends: &[usize]) -> Vec<&'a [u8]> {
    [0].iter().chain(ends).zip(ends).map(|(&from, &to)| &input[from..to]).collect()
}

#[test]
fn both_methods_equal_the_transform_from_scratch() {
    let mut rng = Rng::with_seed(1);
    for case in 0..60 {
        let ends = page_ends(&mut rng, 25, [2, 30, 500][case % 3]);
        let input = match case % 4 {
            0 => data::random(rng.u64(..), ends[24]).iter().map(|byte| byte % 2).collect(),
            _ => data::mixed(rng.u64(..), ends[24], 200),
        };
        let sites: Vec<u32> = ends.iter().map(|&end| end as u32).collect();
        let nodes = Nodes::new(Sites::List(&sites), input.len(), 1, input.len());
        let formula =
            internals::formula(Model::BwtPages, &[(BlockOverhead, 0)], input.len()).unwrap();
        for method in [PageMethod::Afresh, PageMethod::Incremental] {
            let mut windows =
                internals::page_windows(&input, nodes, &formula, 3, Some(method)).unwrap();
            for start in (0..25).step_by(1 + case % 5) {
                windows.remove(start);
                let end = rng.usize(start + 1..=25);
                let cost = windows.size(rng.usize(..3), end) as f64 / BIT as f64;
                assert!(
                    (cost - scratch::pages_cost(&pages(&input, &ends)[start..end])).abs() < 0.02,
                    "{method:?}"
                );
            }
        }
    }
}

#[test]
fn plans_are_near_the_best_grouping_of_pages() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..crate::sampling::sample_of(12) {
        let ends = page_ends(&mut rng, 24, 400);
        let input = data::mixed(rng.u64(..), ends[23], 900);
        let pages = pages(&input, &ends);
        let best = scratch::optimum(24, |from| {
            (from + 1..=24).map(|to| scratch::pages_cost(&pages[from..to]) + 320.0).collect()
        });
        let params = [(EpsilonPpm, 100_000)];
        let plan = try_plan(Model::BwtPages, &params, &input, |planner| {
            feed_pages(planner, &input, &ends)
        })
        .unwrap();
        assert!((0.999..1.02).contains(&(plan.stats.predicted_bits as f64 / best)));
    }
}

#[test]
fn too_many_pages_is_an_error() {
    let input = data::words(3, 70_000);
    let marks: Vec<usize> = (1..input.len()).collect();
    let marked =
        try_plan(Model::BwtPages, &[], &input, |planner| feed_pages(planner, &input, &marks));
    assert_eq!(marked, Err(Error::TooManyPages));
    let gridded =
        try_plan(Model::BwtPages, &[(Granularity, 1)], &input, |planner| planner.feed(&input));
    assert_eq!(gridded, Err(Error::TooManyPages));
}
