//! A search for costs that are slow to find out and may fall as a block grows, such as a real
//! compressor's sizes.
//!
//! The ledger keeps every price, so that none is asked for twice. The plan is always the shortest path
//! over all blocks that have been priced so far. Blocks are priced in batches, so that threads can
//! share the work, and within a budget. They are named by their positions here, not by nodes.

use super::{Cost, Cut, Sites, UNFIT, blocks, graph};
use crate::base::error::{Error, Result};
use crate::base::memory;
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

    pub fn best(&self, end: usize) -> Result<Vec<Cut>> {
        let fitting = self.known.iter().filter(|&(_, &cost)| cost < UNFIT);
        let mut edges = memory::collect(fitting.map(|(&(from, to), &cost)| (from, to, cost)))?;
        edges.sort_unstable();
        graph::shortest(&edges, end)?.ok_or(Error::Internal)
    }

    pub fn best_ends(&self, end: usize) -> Result<Vec<usize>> {
        memory::collect(self.best(end)?.iter().map(|cut| cut.end))
    }

    /// Each cut of the best plan but the last, between its neighbours.
    fn triples(&self, end: usize) -> Result<Vec<(usize, usize, usize)>> {
        let ends = self.best_ends(end)?;
        memory::collect(blocks(&ends).zip(&ends[1..]).map(|((from, cut), &to)| (from, cut, to)))
    }

    /// Spends the rest of the budget on dropping, adding and moving cuts of the best plan.
    pub fn improve(&mut self, end: usize, sites: Sites, oracle: &mut dyn Oracle) -> Result<()> {
        /// In each step, a cut moves by the length of its two blocks, halved this many times. Middling
        /// moves come first, since the budget may run out at any step.
        const HALVINGS: [u32; 14] = [5, 7, 9, 6, 8, 10, 12, 4, 11, 3, 13, 14, 16, 18];
        for (step, halvings) in HALVINGS.into_iter().enumerate() {
            if step % 4 == 0 {
                self.merge(end, oracle)?;
            }
            if step % 4 == 3 {
                self.split(end, |(from, to)| sites.floor(from.midpoint(to)), oracle)?;
            }
            self.nudge(end, sites, |(from, to)| ((to - from) >> halvings).max(1), oracle)?;
        }
        Ok(())
    }

    /// Tries dropping each cut.
    fn merge(&mut self, end: usize, oracle: &mut dyn Oracle) -> Result<()> {
        let mut merged =
            memory::collect(self.triples(end)?.into_iter().map(|(from, _, to)| [(from, to)]))?;
        merged.sort_unstable_by_key(|[edge]| (length(edge), edge.0));
        self.consider(&merged, oracle)
    }

    /// Tries parting each block at the place that `place` gives for it.
    fn split(
        &mut self,
        end: usize,
        place: impl Fn(Edge) -> usize,
        oracle: &mut dyn Oracle,
    ) -> Result<()> {
        let parts = |(from, to)| [(from, place((from, to))), (place((from, to)), to)];
        self.consider(&memory::collect(blocks(&self.best_ends(end)?).map(parts))?, oracle)
    }

    /// Tries each cut `step(from, to)` earlier and, unless that helps, as much later. The even cuts are
    /// tried first and then the odd ones, so that each is tried against its neighbours' new places.
    pub fn nudge(
        &mut self,
        end: usize,
        sites: Sites,
        step: impl Fn(Edge) -> usize,
        oracle: &mut dyn Oracle,
    ) -> Result<()> {
        for parity in 0..2 {
            let mut triples =
                memory::collect(self.triples(end)?.into_iter().skip(parity).step_by(2))?;
            triples.sort_unstable_by_key(|&(from, cut, to)| (to - from, cut));
            let moved = |&(from, cut, to): &(usize, usize, usize), direction: isize| {
                let place = sites.floor(
                    cut.saturating_add_signed(direction * step((from, to)) as isize).min(to),
                );
                [(from, place), (place, to)]
            };
            self.consider(
                &memory::collect(triples.iter().map(|triple| moved(triple, -1)))?,
                oracle,
            )?;
            let total = |[left, right]: [Edge; 2]| self.cost(left) + self.cost(right);
            triples.retain(|triple| total(moved(triple, -1)) >= total(moved(triple, 0)));
            self.consider(
                &memory::collect(triples.iter().map(|triple| moved(triple, 1)))?,
                oracle,
            )?;
        }
        Ok(())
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
