//! A search for costs that have a quick estimate and a slow exact form: the estimate finds the
//! cuts, and the exact cost confirms them.

use super::local::Zoom;
use super::{Cost, Node, Nodes, UNFIT, graph};
use crate::base::error::Result;
use crate::base::memory;

pub trait TwoTier {
    fn estimate(&mut self, from: Node, to: Node) -> Cost;
    fn exact(&mut self, from: Node, to: Node) -> Cost;
}

/// A merge is tried across this many cuts, besides the blocks of the two plans themselves.
const MERGE_REACH: usize = 2;

/// Improves the coarse plan `ends`, whose cuts lie about `step` nodes from their best places.
/// The result costs no more than `rival`, a plan with the same end, unless that is empty.
pub fn refine(
    nodes: &Nodes,
    mut ends: Vec<Node>,
    rival: &[Node],
    step: usize,
    exact_passes: usize,
    costs: &mut impl TwoTier,
) -> Result<Vec<Node>> {
    let near = Zoom { radius: step, points: 3, finest: 1 };
    near.polish(nodes, &mut ends, &mut |from, to| costs.estimate(from, to));
    let mut exact = |from, to| costs.exact(from, to);
    ends = best_mixture(nodes, &ends, rival, &mut exact)?;
    for pass in 0..exact_passes {
        if pass > 0 {
            ends = Zoom { radius: 0, points: 4, finest: step }.split(nodes, &ends, &mut exact)?;
        }
        Zoom { radius: 256 << (2 * pass), points: 2 + pass, finest: 1 }
            .polish(nodes, &mut ends, &mut exact);
    }
    Ok(ends)
}

/// The cheapest plan made of the blocks of two plans, and of short blocks between their cuts.
fn best_mixture(
    nodes: &Nodes,
    plan: &[Node],
    rival: &[Node],
    price: &mut impl super::Price,
) -> Result<Vec<Node>> {
    let mut cuts = memory::collect([0].iter().chain(plan).chain(rival).copied())?;
    cuts.sort_unstable();
    cuts.dedup();
    let mut spans = memory::collect(super::blocks(plan).chain(super::blocks(rival)))?;
    // A rival of very many blocks is a poor one, and not worth mixing in.
    let cuts = if rival.len() > 8 * plan.len() + 8 {
        memory::collect([0].iter().chain(plan).copied())?
    } else {
        cuts
    };
    for (index, &from) in cuts.iter().enumerate() {
        for &to in
            cuts[index + 1..].iter().take(MERGE_REACH + 1).filter(|&&to| nodes.allow(from, to))
        {
            memory::push(&mut spans, (from, to))?;
        }
    }
    spans.sort_unstable();
    spans.dedup();
    let edges = spans
        .into_iter()
        .map(|(from, to)| (from, to, price(from, to)))
        .filter(|edge| edge.2 < UNFIT);
    match graph::shortest(&memory::collect(edges)?, plan.last().copied().unwrap_or(0))? {
        Some(path) => memory::collect(path.iter().map(|cut| cut.end)),
        None => memory::collect(plan.iter().copied()),
    }
}
