//! The exact dynamic programme, which the other searches are tested and measured against.

use super::graph::Tree;
use super::{Node, Price};
use crate::base::error::Result;
use crate::base::memory;

/// The cheapest plan from `candidates[0]` to the last candidate.
/// Blocks are tried from short to long until `too_long` says so.
pub fn exact(
    candidates: &[Node],
    too_long: impl Fn(Node, Node) -> bool,
    mut price: impl Price,
) -> Result<Option<Vec<Node>>> {
    let mut tree = Tree::new(candidates.len())?;
    for (from, &start) in candidates.iter().enumerate() {
        if tree.reaches(from) {
            for to in
                (from + 1..candidates.len()).take_while(|&to| !too_long(start, candidates[to]))
            {
                tree.relax(from, to, price(start, candidates[to]));
            }
        }
    }
    let last = candidates.len() - 1;
    if !tree.reaches(last) {
        return Ok(None);
    }
    memory::collect(tree.path(0, last)?.into_iter().map(|vertex| candidates[vertex])).map(Some)
}

#[test]
fn exact_agrees_with_trying_every_partition() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let last = random.usize(1..10);
        let costs: Vec<super::Cost> = (0..100).map(|_| random.i64(0..50)).collect();
        let total = |ends: &[Node]| {
            super::blocks(ends).map(|(from, to)| costs[from * 10 + to]).sum::<super::Cost>()
        };
        let brute = (0..1 << (last - 1))
            .map(|mask| {
                total(
                    &(1..=last)
                        .filter(|&n| n == last || mask >> (n - 1) & 1 == 1)
                        .collect::<Vec<_>>(),
                )
            })
            .min();
        let plan =
            exact(&(0..=last).collect::<Vec<_>>(), |_, _| false, |from, to| costs[from * 10 + to]);
        assert_eq!(Some(total(&plan.unwrap().unwrap())), brute);
    }
}
