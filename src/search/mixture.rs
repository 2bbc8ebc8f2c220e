//! Combines two plans for the same input, by taking the better one's blocks in each part of it.
//!
//! It is a shortest path over the cuts of both. The edges are the blocks of both plans, and those
//! from each cut to the next three, by which a path can change from one plan to the other.

use super::graph::Tree;
use super::{Cut, Node, Nodes, Price};
use crate::base::error::Result;
use crate::base::memory;
use arrayvec::ArrayVec;

const LINKS: usize = 3;

/// The buffers, which can be used again.
#[derive(Default)]
pub struct Mixture {
    own: Vec<Node>,
    cuts: Vec<Node>,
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
        let Self { own, cuts, tree, mixed } = self;
        own.clear();
        memory::reserve(own, plan.len())?;
        own.extend(plan.iter().map(|cut| cut.end));
        cuts.clear();
        [&[0], &own[..], known].iter().try_for_each(|ends| memory::extend(cuts, ends))?;
        cuts.sort_unstable();
        cuts.dedup();
        // A known plan of very many blocks is a poor one, and links to its cuts are not worth their
        // time.
        let linked = if known.len() > 8 * own.len() + 8 { &own[..] } else { &cuts[1..] };

        tree.restart(cuts.len())?;
        for (vertex, &from) in cuts.iter().enumerate() {
            let links = after(linked, from).iter().take(LINKS).filter(|&&to| nodes.allow(from, to));
            let blocks = [&own[..], known].into_iter().filter_map(|ends| after(ends, from).first());
            let mut ends: ArrayVec<Node, { LINKS + 2 }> = links.chain(blocks).copied().collect();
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
