//! A search for costs that are slow to find out and may fall as a block grows, such as a real
//! compressor's sizes.
//!
//! The ledger keeps every price, so that none is asked for twice. The plan is always the shortest path
//! over all blocks that have been priced so far. Blocks are priced in batches, so that threads can
//! share the work, and within a budget. They are named by their positions here, not by nodes.

mod moves;

use super::{Cost, Cut, UNFIT, blocks, graph};
use crate::base::error::{Error, Result};
use crate::base::memory;
pub use moves::{FOR_GUESSES, FOR_PROPOSALS, Moves};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, DefaultHasher};

pub type Edge = (usize, usize);

pub trait Oracle {
    /// Whether the block is legal, as far as is known without pricing it.
    fn allows(&self, edge: Edge) -> bool;
    /// Prices the blocks, perhaps in parallel.
    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>>;
}

#[derive(Default)]
pub struct Ledger {
    known: HashMap<Edge, Cost, BuildHasherDefault<DefaultHasher>>,
    /// How much more input may be priced.
    pub budget: i64,
}

fn length(&(from, to): &Edge) -> i64 {
    (to - from) as i64
}

impl Ledger {
    pub fn cost(&self, edge: Edge) -> Cost {
        self.known.get(&edge).copied().unwrap_or(UNFIT)
    }

    /// Prices those of `edges` that are new, whatever the budget.
    pub fn require(&mut self, mut edges: Vec<Edge>, oracle: &mut dyn Oracle) -> Result<()> {
        edges.retain(|edge| !self.known.contains_key(edge));
        edges.sort_unstable();
        edges.dedup();
        self.budget -= edges.iter().map(length).sum::<i64>();
        if !edges.is_empty() {
            let costs = oracle.price(&edges)?;
            self.known.try_reserve(edges.len())?;
            self.known.extend(edges.iter().copied().zip(costs));
        }
        Ok(())
    }

    /// Prices, in order, each group of blocks that is legal and that the budget covers.
    pub fn consider<Group: AsRef<[Edge]>>(
        &mut self,
        groups: &[Group],
        oracle: &mut dyn Oracle,
    ) -> Result<()> {
        let (mut chosen, mut left) = (Vec::new(), self.budget);
        for group in groups {
            let new = || group.as_ref().iter().filter(|edge| !self.known.contains_key(edge));
            if new().all(|&(from, to)| from < to) {
                let needed = new().map(length).sum::<i64>();
                if needed <= left && new().all(|&edge| oracle.allows(edge)) {
                    left -= needed;
                    new().try_for_each(|&edge| memory::push(&mut chosen, edge))?;
                }
            }
        }
        self.require(chosen, oracle)
    }

    pub fn consider_plan(&mut self, ends: &[usize], oracle: &mut dyn Oracle) -> Result<()> {
        self.consider(&memory::collect(blocks(ends).map(|edge| [edge]))?, oracle)
    }

    pub fn has_plan(&self, end: usize) -> Result<bool> {
        Ok(self.shortest(end)?.is_some())
    }

    /// The cheapest plan, of which there must be one.
    pub fn best(&self, end: usize) -> Result<Vec<Cut>> {
        self.shortest(end)?.ok_or(Error::Internal)
    }

    fn shortest(&self, end: usize) -> Result<Option<Vec<Cut>>> {
        let fitting = self.known.iter().filter(|&(_, &cost)| cost < UNFIT);
        let mut edges = memory::collect(fitting.map(|(&(from, to), &cost)| (from, to, cost)))?;
        edges.sort_unstable();
        graph::shortest(&edges, end)
    }

    pub fn best_ends(&self, end: usize) -> Result<Vec<usize>> {
        memory::collect(self.best(end)?.iter().map(|cut| cut.end))
    }

    /// Takes over the prices that it lacks.
    pub fn absorb(&mut self, other: Self) -> Result<()> {
        self.known.try_reserve(other.known.len())?;
        other.known.into_iter().for_each(|(edge, cost)| {
            self.known.entry(edge).or_insert(cost);
        });
        Ok(())
    }

    pub fn total(&self, ends: &[usize]) -> Cost {
        blocks(ends).map(|edge| self.cost(edge)).sum()
    }

    /// Forgets what starts before `cut`, which becomes position 0.
    pub fn drop_before(&mut self, cut: usize) -> Result<()> {
        let kept = self.known.drain().filter(|&((from, _), _)| from >= cut);
        let kept = memory::collect(kept.map(|((from, to), cost)| ((from - cut, to - cut), cost)))?;
        self.known.try_reserve(kept.len())?;
        self.known.extend(kept);
        Ok(())
    }
}
