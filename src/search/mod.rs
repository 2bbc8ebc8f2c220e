//! Shortest paths over any block cost. Nothing here knows a compressor.
//!
//! A *node* numbers a place where a cut may fall, from 0 at the start of the undecided input. A
//! *price* maps two nodes to the cost of the block between them. A *plan* lists the nodes at which
//! its blocks end, and is a path through the graph whose edges are blocks.
//!
//! That graph has too many edges to price them all, so each search takes a part of it.
//!
//! - [`partition`] is for the host's own cost. It runs the [`lazy`] search, which rules out ranges of
//!   [`starts`] by lower bounds, and turns to the [`exact`] one if it sees the cost [`falls`].
//! - [`pruned`] and [`windows`] are the paper's search, and [`adaptive`] a quicker one with no bound.
//!   Both are for the entropy models.
//! - [`beam`] keeps a few starts for each end, for deflate's blocks.
//! - [`ledger`] prices what a budget allows, for real sizes.
//!
//! [`refine`] then moves single cuts.

pub mod adaptive;
pub mod beam;
pub mod exact;
mod falls;
pub mod graph;
mod lazy;
pub mod ledger;
mod lengths;
mod mixture;
mod nodes;
pub mod partition;
pub mod pruned;
pub mod refine;
mod slack;
mod starts;
pub mod stops;
pub mod windows;

pub use lengths::Lengths;
pub use nodes::{Nodes, Sites};

/// A whole number, so that sums do not depend on their order or on the CPU. The models count
/// [`BIT`]s. A host's costs and real sizes are taken as they come.
pub type Cost = i64;
pub const BIT: Cost = 1 << 16;
/// The cost of a block that may not exist. A few of them still add without overflow.
pub const UNFIT: Cost = 1 << 60;
/// The most that a block or a plan which does fit is counted to cost. A plan that reaches this is
/// reported as an overflow.
pub const DEAREST: Cost = UNFIT - 1;

pub type Node = usize;

/// A block of a plan. It starts where the one before it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    pub end: usize,
    pub cost: Cost,
}

pub trait Price: FnMut(Node, Node) -> Cost {}
impl<F: FnMut(Node, Node) -> Cost + ?Sized> Price for F {}

/// A host's size as a cost. `None` is a block that does not fit.
#[inline]
pub fn cost_of(size: Option<u64>) -> Cost {
    size.map_or(UNFIT, |size| size.min(DEAREST as u64) as Cost)
}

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
