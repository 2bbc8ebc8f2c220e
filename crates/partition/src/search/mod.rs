//! The searches for the best cuts. None of them knows a format.
//!
//! A *node* numbers a place where a cut may fall, from 0 at the start of the input that is not yet
//! decided. Its *position* is how many items lie before it. A block runs from one node to a later one,
//! and has a *cost*. To *price* a block is to ask for that cost. A *plan* lists the nodes at which its
//! blocks end. So a plan is a path through a graph whose edges are blocks, and the best plan is the
//! shortest path. A node's *distance* is the cost of the best known plan that ends there.
//!
//! That graph has too many edges to price them all, so each search takes a part of it. Start reading at
//! `lazy`. Each search ends with a worked example, on the list in `example.rs`.
//!
//! | search | is for | and prices |
//! | --- | --- | --- |
//! | `lazy` | a cost that never falls as a block grows | the blocks that lower bounds cannot rule out |
//! | [`exact`] | any cost | every block |
//! | [`growing`] | a coder that can only be fed | the blocks from as many starts as the host has coders |
//! | [`pruned`] | a cost that is kept up to date in sliding windows | one block for each class of cost, as in the paper |
//! | [`adaptive`] | a cost that grows smoothly | the blocks from a few starts, with no bound on the loss |
//! | [`ledger`] | a cost that is slow to find out | the blocks that a budget covers |
//!
//! [`partition`] chooses among the first three, and [`refine`] then moves a plan's cuts one at a time.

pub mod adaptive;
pub mod exact;
#[cfg(test)]
mod example;
mod falls;
pub mod graph;
pub mod growing;
mod lazy;
pub mod ledger;
mod lengths;
mod mixture;
mod nodes;
pub mod partition;
pub mod pruned;
mod questions;
pub mod refine;
pub mod stops;

use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;
pub use lengths::Lengths;
pub use nodes::{Nodes, Sites};
pub use questions::Questions;

/// A cost is a whole number, so that a sum does not depend on its order or on the CPU. A host's costs
/// keep the host's unit.
pub type Cost = i64;
/// What one bit counts for in the costs of the library's own models, which need fractions of a bit.
pub const BIT: Cost = 1 << 16;
/// The cost of a block that does not fit, or is not legal. A few of them still add without overflow.
pub const UNFIT: Cost = 1 << 60;
/// The highest cost of a block or a plan that does fit. A plan that reaches it is reported as an
/// overflow.
pub const DEAREST: Cost = UNFIT - 1;
/// Stands for the cost of a plan that does not exist. It is above every sum of a distance, a block's
/// cost and that block's slack.
const NO_PLAN: Cost = 4 * UNFIT;

pub type Node = usize;

/// A block of a plan. It starts where the one before it ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cut {
    pub end: usize,
    pub cost: Cost,
}

/// A function that prices the block between two nodes.
pub trait Price: FnMut(Node, Node) -> Cost {}
impl<F: FnMut(Node, Node) -> Cost + ?Sized> Price for F {}

/// Called now and then during long work. Its error ends that work.
pub type Poll<'a> = &'a mut dyn FnMut() -> Result<()>;

/// Turns the answer of a host's callback into a cost. `None` is a block that does not fit.
#[inline]
pub fn cost_of(size: Option<u64>) -> Cost {
    size.map_or(UNFIT, |size| size.min(DEAREST as u64) as Cost)
}

/// The blocks of a plan that starts at 0, as (start, end).
#[inline]
pub fn blocks(ends: &[usize]) -> impl Iterator<Item = (usize, usize)> + '_ {
    ends.iter()
        .enumerate()
        .map(|(index, &end)| (index.checked_sub(1).map_or(0, |before| ends[before]), end))
}

/// The plan with these ends, and each block's cost.
pub fn priced(ends: &[Node], mut price: impl Price) -> Result<Vec<Cut>> {
    memory::collect(blocks(ends).map(|(from, end)| Cut { end, cost: price(from, end) }))
}

/// The sum of a plan's costs, but at most `UNFIT`.
pub fn total(plan: &[Cut]) -> Cost {
    plan.iter().fold(0, |total, cut| UNFIT.min(total + cut.cost))
}

/// Whether a stream whose lookahead is full makes enough room by cutting at this node. When it has to force a
/// cut, it takes the most promising plan. That plan's last block was chosen only because the plan had to
/// end there, so it is held back and planned again if the blocks before it free enough.
pub fn frees_enough(nodes: &Nodes, node: Node) -> bool {
    nodes.position(node) >= nodes.end().div_ceil(4)
}
