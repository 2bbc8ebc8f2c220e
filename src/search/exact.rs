//! The searches that price blocks one by one: all of them for the best plan, or just enough for any
//! plan.

use super::graph::Tree;
use super::{Cut, Nodes, Price, UNFIT};
use crate::base::error::Result;
use crate::base::workers::Poll;

/// Replaces `plan` by the cheapest of all, or empties it if there is none.
pub fn best_plan(
    nodes: &Nodes,
    price: &mut impl Price,
    tree: &mut Tree,
    plan: &mut Vec<Cut>,
    poll: Poll,
) -> Result<()> {
    tree.restart(nodes.last() + 1)?;
    for from in 0..nodes.last() {
        if tree.reaches(from) {
            poll()?;
            for to in nodes.nearest(from)..=nodes.furthest(from) {
                tree.relax(from, to, price(from, to));
            }
        }
    }
    tree.plan(nodes.last(), |node| node, plan)
}

/// Replaces `plan` by one whose blocks all fit, with about two prices for each node. If a block
/// does not fit, longer ones from the same start are not tried. Otherwise the plan is empty only if
/// there is none.
pub fn any_plan(
    nodes: &Nodes,
    price: &mut impl Price,
    tree: &mut Tree,
    plan: &mut Vec<Cut>,
) -> Result<()> {
    tree.restart(nodes.last() + 1)?;
    let mut reached = 0;
    for from in 0..nodes.last() {
        if tree.reaches(from) {
            // The costs are left out, since their sum might be too large to count as a way.
            let untried = nodes.nearest(from).max(reached + 1)..=nodes.furthest(from);
            for to in untried.take_while(|&to| price(from, to) < UNFIT) {
                tree.relax(from, to, 0);
                reached = to;
            }
        }
    }
    tree.plan(nodes.last(), |node| node, plan)?;
    super::reprice(plan, price);
    Ok(())
}
