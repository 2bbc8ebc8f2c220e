//! A search for costs that are slow to find out and may fall as a block grows, such as a real
//! compressor's sizes.
//!
//! The *ledger* keeps the cost of every block that has been priced, so that none is priced twice. The plan
//! is always the shortest path over those blocks. A budget limits the total length that is priced, and
//! [`Spending`] chooses what it goes to. Here a block is named by two positions, not by two nodes.

mod spending;

use super::graph::{self, PricedEdge};
use super::{Cost, Cut, UNFIT, blocks};
use crate::error::{Error, Result};
use crate::memory;
use alloc::vec::Vec;
pub use spending::Spending;

/// The positions at which a block starts and ends.
pub type Edge = (usize, usize);

/// For each effort, the budget where real sizes only check a good proposal, in tenths of the input's
/// length. 2.2 times the input is enough to measure the host's present cuts and one other plan.
pub const CHECKING_TENTHS: [usize; 9] = [22, 22, 22, 22, 22, 22, 60, 120, 240];

/// Where a ledger gets its costs from.
pub trait Oracle {
    /// Whether the block is legal, as far as is known without pricing it.
    fn allows(&self, edge: Edge) -> bool;
    /// Prices the blocks. They come many at a time, so that threads can share the work.
    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>>;
    /// Lets the host cancel during long work that prices nothing.
    fn poll(&mut self) -> Result<()> {
        Ok(())
    }
}

#[derive(Default)]
pub struct Ledger {
    /// Sorted by their starts and then their ends.
    known: Vec<PricedEdge>,
    /// The total length of the blocks that may still be priced.
    pub budget: i64,
}

fn length(&(from, to): &Edge) -> i64 {
    (to - from) as i64
}

fn total_length(edges: &[Edge]) -> i64 {
    edges.iter().map(length).sum()
}

impl Ledger {
    /// Adds to the budget this many tenths of `length`.
    pub fn grant(&mut self, length: usize, tenths: usize) {
        self.budget += length as i64 * tenths as i64 / 10;
    }

    /// `UNFIT` if the block has not been priced.
    pub fn cost(&self, edge: Edge) -> Cost {
        self.find(edge).unwrap_or(UNFIT)
    }

    fn find(&self, edge: Edge) -> Option<Cost> {
        let index = self.known.binary_search_by_key(&edge, |&(from, to, _)| (from, to)).ok()?;
        Some(self.known[index].2)
    }

    /// Adds newly priced blocks, which are sorted. Merging from the back needs no second buffer.
    fn merge(&mut self, mut new: Vec<PricedEdge>) -> Result<()> {
        let mut unmoved = self.known.len();
        memory::resize(&mut self.known, unmoved + new.len(), (0, 0, 0))?;
        while let Some(edge) = new.pop() {
            let later = self.known[..unmoved].iter().rev().take_while(|&&old| old > edge).count();
            let place = unmoved - later;
            self.known.copy_within(place..unmoved, place + new.len() + 1);
            self.known[place + new.len()] = edge;
            unmoved = place;
        }
        Ok(())
    }

    /// Prices those of `edges` that are new, whatever the budget.
    pub fn require(&mut self, mut edges: Vec<Edge>, oracle: &mut dyn Oracle) -> Result<()> {
        edges.retain(|&edge| self.find(edge).is_none());
        edges.sort_unstable();
        edges.dedup();
        self.budget -= total_length(&edges);
        if !edges.is_empty() {
            let costs = oracle.price(&edges)?;
            let priced = edges.iter().zip(costs).map(|(&(from, to), cost)| (from, to, cost));
            self.merge(memory::collect(priced)?)?;
        }
        Ok(())
    }

    /// Goes through the groups in order, and prices each whose blocks are all legal and within the budget.
    pub fn consider<Group: AsRef<[Edge]>>(
        &mut self,
        groups: &[Group],
        oracle: &mut dyn Oracle,
    ) -> Result<()> {
        let (mut chosen, mut left) = (Vec::new(), self.budget);
        for group in groups {
            let before = chosen.len();
            let mut unknown = group.as_ref().iter().filter(|&&edge| self.find(edge).is_none());
            unknown.try_for_each(|&edge| memory::push(&mut chosen, edge))?;
            let new = &chosen[before..];
            let is_chosen = new.iter().all(|&(from, to)| from < to)
                && total_length(new) <= left
                && new.iter().all(|&edge| oracle.allows(edge));
            match is_chosen {
                true => left -= total_length(new),
                false => chosen.truncate(before),
            }
        }
        self.require(chosen, oracle)
    }

    pub fn consider_plan(&mut self, ends: &[usize], oracle: &mut dyn Oracle) -> Result<()> {
        self.consider(&memory::collect(blocks(ends).map(|edge| [edge]))?, oracle)
    }

    pub fn has_plan(&self, end: usize) -> Result<bool> {
        Ok(graph::shortest(&self.known, end)?.is_some())
    }

    /// The cheapest plan to `end`. The caller must have priced one whose blocks all fit. So if there is no
    /// path, every plan's cost has overflowed.
    pub fn best(&self, end: usize) -> Result<Vec<Cut>> {
        graph::shortest(&self.known, end)?.ok_or(Error::Overflow)
    }

    pub fn best_ends(&self, end: usize) -> Result<Vec<usize>> {
        memory::collect(self.best(end)?.iter().map(|cut| cut.end))
    }

    /// Adds the blocks that `other` has priced and this ledger has not.
    pub fn absorb(&mut self, mut other: Self) -> Result<()> {
        other.known.retain(|&(from, to, _)| self.find((from, to)).is_none());
        self.merge(other.known)
    }

    pub fn total(&self, ends: &[usize]) -> Cost {
        blocks(ends).map(|edge| self.cost(edge)).sum()
    }

    /// Forgets what starts before `cut`, which becomes position 0.
    pub fn drop_before(&mut self, cut: usize) {
        self.known.retain(|edge| edge.0 >= cut);
        self.known.iter_mut().for_each(|edge| (edge.0, edge.1) = (edge.0 - cut, edge.1 - cut));
    }
}
