//! Shortest paths over any block cost. Nothing here knows a compressor.
//!
//! A *node* numbers a place where a cut may fall, from 0 at the start of the undecided input. A
//! *price* maps two nodes to the cost of the block between them. A *plan* lists the nodes at which
//! its blocks end, and is a path through the graph whose edges are blocks.
//!
//! That graph has too many edges to price them all, so each search takes a part of it: [`pruned`]
//! and [`windows`] the paper's, [`beam`] a few starts for each end, and [`ledger`] what a budget
//! allows. [`refine`] then moves single cuts. [`partition`] puts these together for a cost of which
//! nothing is known.

mod adaptive;
pub mod beam;
pub mod exact;
pub mod graph;
pub mod ledger;
mod lower_bound;
mod mixture;
mod nodes;
pub mod partition;
pub mod pruned;
pub mod refine;
pub mod windows;

pub use nodes::{Nodes, Sites};

/// A whole number, so that sums do not depend on their order or on the CPU. The models count
/// [`BIT`]s, and the partitioner whatever its host does.
pub type Cost = i64;
pub const BIT: Cost = 1 << 16;
/// The cost of a block that may not exist. A few of them still add without overflow.
pub const UNFIT: Cost = 1 << 60;

pub type Node = usize;

/// A block of a plan. It starts where the one before it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    pub end: usize,
    pub cost: Cost,
}

pub trait Price: FnMut(Node, Node) -> Cost {}
impl<F: FnMut(Node, Node) -> Cost + ?Sized> Price for F {}

/// The blocks of a plan that starts at 0, as (start, end).
pub fn blocks(ends: &[usize]) -> impl Iterator<Item = (usize, usize)> + '_ {
    ends.iter()
        .enumerate()
        .map(|(index, &end)| (index.checked_sub(1).map_or(0, |before| ends[before]), end))
}

pub fn priced(ends: &[Node], mut price: impl Price) -> crate::base::error::Result<Vec<Cut>> {
    crate::base::memory::collect(
        blocks(ends).map(|(from, end)| Cut { end, cost: price(from, end) }),
    )
}

/// Gives each block of a plan its cost under `price`.
pub fn reprice(plan: &mut [Cut], price: &mut impl Price) {
    let mut from = 0;
    for cut in plan {
        cut.cost = price(std::mem::replace(&mut from, cut.end), cut.end);
    }
}

/// The sum of a plan's costs, or `UNFIT` if that is less.
pub fn total(plan: &[Cut]) -> Cost {
    plan.iter().fold(0, |total, cut| UNFIT.min(total + cut.cost))
}

/// Drops the positions up to `cut`, counts the rest from there, and returns how many went.
pub fn shift(positions: &mut Vec<u32>, cut: usize) -> usize {
    let gone = positions.partition_point(|&position| position as usize <= cut);
    positions.drain(..gone);
    positions.iter_mut().for_each(|position| *position -= cut as u32);
    gone
}
