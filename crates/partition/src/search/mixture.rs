//! Combines two plans for the same input, by taking the better one's blocks in each part of it.
//!
//! It is a shortest path over the cuts of both. The edges are the blocks of both plans, and those
//! from each cut to the next three, by which a path can change from one plan to the other.

use super::graph::Tree;
use super::{Cut, Node, Nodes, Price};
use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;

/// How many *links* each cut has: edges to the cuts that follow it.
const LINKS: usize = 3;

/// The buffers that mixing needs, kept so that the next list allocates nothing.
#[derive(Default)]
pub struct Mixture {
    found: Vec<Node>,
    cuts: Vec<Node>,
    ends: Vec<Node>,
    tree: Tree,
    mixed: Vec<Cut>,
}

impl Mixture {
    /// Replaces `plan` by one that costs no more than it, or than `known`. Either may be empty. All
    /// blocks are priced anew, and `plan` stays as it is if no path fits.
    pub fn mix(
        &mut self,
        nodes: &Nodes,
        plan: &mut Vec<Cut>,
        known: &[Node],
        price: &mut impl Price,
    ) -> Result<()> {
        let Self { found, cuts, ends, tree, mixed } = self;
        found.clear();
        memory::reserve(found, plan.len())?;
        found.extend(plan.iter().map(|cut| cut.end));
        cuts.clear();
        [&[0], &found[..], known].iter().try_for_each(|ends| memory::extend(cuts, ends))?;
        cuts.sort_unstable();
        cuts.dedup();
        // If `known` has far more blocks than `plan`, it is a poor plan. Links to its many cuts would
        // take long to price, and gain little.
        let linked = if known.len() > 8 * found.len() + 8 { &found[..] } else { &cuts[1..] };

        tree.restart(cuts.len())?;
        for (vertex, &from) in cuts.iter().enumerate() {
            let links = after(linked, from).iter().take(LINKS).filter(|&&to| nodes.allow(from, to));
            let blocks =
                [&found[..], known].into_iter().filter_map(|ends| after(ends, from).first());
            ends.clear();
            links.chain(blocks).try_for_each(|&to| memory::push(ends, to))?;
            ends.sort_unstable();
            for to in ends.chunk_by(|a, b| a == b).map(|equal| equal[0]) {
                tree.relax(vertex, cuts.partition_point(|&cut| cut < to), price(from, to));
            }
        }
        tree.plan(cuts.len() - 1, |vertex| cuts[vertex], mixed)?;
        if !mixed.is_empty() {
            plan.clear();
            memory::extend(plan, mixed)?;
        }
        Ok(())
    }
}

/// The ends that come after `cut`, or none if `cut` is not a cut of this plan.
fn after(ends: &[Node], cut: Node) -> &[Node] {
    match ends.binary_search(&cut) {
        Ok(index) => &ends[index + 1..],
        Err(_) if cut == 0 => ends,
        Err(_) => &[],
    }
}

/// One plan has the best first cut, and the other the best second one.
#[test]
fn a_worked_example() {
    use super::example::{BEST, nodes, price};
    let mut plan = super::priced(&[3, 7], price).unwrap();
    Mixture::default().mix(&nodes(), &mut plan, &[5, 7], &mut price).unwrap();
    assert_eq!(plan, BEST);
}
