//! A beam search that chooses its own candidate cuts. It needs a cost that grows smoothly with a block's
//! length.
//!
//! It walks along the nodes in steps. After each step it prices the blocks that end there from a few
//! earlier starts, which are the *beam*, and keeps the cheapest plan.
//!
//! A step's items should cost about as much as one more cut would, since placing a cut more exactly than
//! that gains little. The search learns both figures as it goes. A plan through a new start is dearer than
//! the best plan by what a cut costs, and the best plan grows by what the step's items cost. So steps are
//! long in a run of cheap items, and shrink to one node around an item that is very dear.

use super::refine::Zoom;
use super::stops::{Stop, Stops};
use super::{Cost, Cut, Node, Nodes, Price, UNFIT, exact};
use crate::error::{Error, Result};
use crate::memory;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

pub const MOST_WIDTH: usize = 32;
/// For each effort: `step_cost`, `width` and `splits`.
const EFFORTS: [(f32, usize, usize); 9] = [
    (3.0, 4, 0),
    (2.0, 5, 0),
    (1.5, 6, 0),
    (1.2, 7, 0),
    (0.95, 8, 0),
    (0.55, 10, 0),
    (0.45, 16, 1),
    (0.35, 22, 2),
    (0.25, 28, 2),
];
/// A step is at most this many times as long as the one before. Steps that grow faster are fewer, but
/// overshoot the ends of runs.
const MOST_GROWTH: f32 = 1.5;
/// A cut is taken to cost the most that one was seen to cost lately. That figure fades by a sixteenth at
/// each step, so that one odd block does not set it for good.
const FADING_SHIFT: u32 = 4;

#[derive(Clone, Copy)]
pub struct AdaptiveBeam {
    /// What the items of one step should cost, as a multiple of what a cut costs.
    pub step_cost: f32,
    /// The most starts that are priced at each step. At most [`MOST_WIDTH`].
    pub width: usize,
    /// The most nodes in one step.
    pub longest_step: usize,
    /// How readily a start is kept while its plan is dearer than the best, from 0 to 1. At 0 it is dropped
    /// once it is behind by the cost of a cut. At 1 only its age counts. A high value suits a cost under
    /// which a block pays for its table early on, and gains from it only when it is long.
    pub patience: f32,
    /// How many times each block of the plan is then tried in two parts.
    pub splits: usize,
    /// The least radius, in nodes, within which a better place for each cut is sought.
    pub least_radius: usize,
}

/// A stop at which the current block may have started.
#[derive(Clone, Copy)]
struct Start {
    stop: u32,
    node: u32,
    distance: Cost,
    /// `distance`, plus the block from here to the end of the latest step.
    total: Cost,
}

impl AdaptiveBeam {
    pub fn new(effort: usize) -> Self {
        let (step_cost, width, splits) = EFFORTS[effort - 1];
        Self { step_cost, width, longest_step: usize::MAX, patience: 0.0, splits, least_radius: 0 }
    }

    /// The plan to the last node. `price` must give `UNFIT` for just the blocks that are not legal.
    pub fn plan(&self, nodes: &Nodes, price: &mut impl Price) -> Result<Vec<Cut>> {
        let (mut stops, mut plan) = (Stops::default(), Vec::new());
        self.search(nodes, price, &mut stops)?;
        // The beam's cuts lie within about one of its steps of their best places.
        let radius = self.least_radius.max(nodes.last() / stops.len());
        if !stops.reach_end(nodes) {
            // If sites are far apart and blocks have a least length, it can happen that none of the beam's
            // few starts begins a legal block.
            stops.restart()?;
            exact::first_fit(nodes, 1..=nodes.last(), &mut stops, price)?;
        }
        if !stops.reach_end(nodes) {
            return Err(Error::NothingFits);
        }
        stops.plan(stops.len() - 1, &mut plan)?;
        let zoom = Zoom { radius, points: 1, finest: 1 };
        zoom.polish(nodes, &mut plan, price);
        for _ in 0..self.splits {
            zoom.split(nodes, &mut plan, &mut Vec::new(), price)?;
            zoom.polish(nodes, &mut plan, price);
        }
        Ok(plan)
    }

    /// Fills `stops`, up to the last node or to a place from which no block is legal.
    fn search(&self, nodes: &Nodes, price: &mut impl Price, stops: &mut Stops) -> Result<()> {
        debug_assert!((2..=MOST_WIDTH).contains(&self.width));
        stops.restart()?;
        // The starts that are kept, from the oldest to the youngest.
        let mut starts: Vec<Start> = memory::with_capacity(self.width)?;
        let (mut at, mut step, mut cut_cost) = (0, 1, 0);
        // The stops from this one on are not starts yet, since a block from them would be too short.
        let mut waiting = 0;
        while at < nodes.last() {
            let to = match stops.get(waiting) {
                _ if !starts.is_empty() => nodes.last().min(at + self.longest_step.min(step)),
                Some(stop) => nodes.nearest(stop.node as Node).max(at + 1),
                None => return Ok(()),
            };
            let may_shorten = to - at > 1 && !starts.is_empty();
            let is_ready = |stop: &&Stop| !nodes.too_short(stop.node as Node, to);
            let ready = waiting + stops[waiting..].iter().take_while(is_ready).count();
            let newcomer = (ready > waiting).then(|| {
                let Stop { node, distance, .. } = stops[ready - 1];
                Start {
                    stop: ready as u32 - 1,
                    node,
                    distance,
                    total: distance + price(node as Node, to),
                }
            });
            // If the step's items cost more than was planned, a good cut may lie among them, so the step
            // is taken again at half the length.
            let most = (cut_cost as f32 * (1.0 + self.step_cost)) as Cost;
            let is_dear = |new: Start| new.node as Node == at && new.total - new.distance > most;
            if may_shorten && newcomer.is_some_and(is_dear) {
                step = (to - at) / 2;
                continue;
            }
            let mut totals = Totals { best: UNFIT, parent: 0, dearest_later: 0, dearest: 0 };
            for start in &mut starts {
                start.total = start.distance + price(start.node as Node, to);
                totals.add(start);
            }
            // The same goes for a step that takes the best start past its longest block, since the best
            // plan often has blocks of just that length.
            let latest = stops.latest();
            let has_overrun = |start: &Start| start.stop == latest.parent && start.total >= UNFIT;
            if totals.dearest >= UNFIT && may_shorten && starts.iter().any(has_overrun) {
                step = (to - at) / 2;
                continue;
            }
            if let Some(start) = newcomer {
                totals.add(&start);
                starts.push(start);
            }
            let Totals { best, parent, dearest_later, dearest } = totals;
            if best < UNFIT {
                stops.push(to, parent as usize, best)?;
                let seen = if dearest_later < UNFIT { dearest_later - best } else { 0 };
                cut_cost = seen.max(cut_cost - (cut_cost >> FADING_SHIFT));
                let growth =
                    self.step_cost * cut_cost as f32 / (best - latest.distance).max(1) as f32;
                step = ((((to - at) as i64 as f32 * growth.min(MOST_GROWTH) + 0.5) as i32).max(1))
                    as usize;
            }
            // Under most costs, a start that is dearer than a new cut here can never be the best again.
            let most =
                if self.patience > 0.0 { UNFIT - 1 } else { (best + cut_cost).min(UNFIT - 1) };
            if dearest > most {
                keep_up_to(&mut starts, most);
            }
            if starts.len() == self.width {
                self.drop_one(&mut starts, to as u32, best, cut_cost);
            }
            (at, waiting) = (to, ready);
        }
        Ok(())
    }

    /// Removes the dearer start of one pair of neighbours. It prefers a pair that is close in age, so that
    /// both short and long blocks stay in the running. It also prefers one whose dearer start is nearly a
    /// whole cut behind the best.
    #[inline(always)]
    fn drop_one(&self, starts: &mut Vec<Start>, now: u32, best: Cost, cut_cost: Cost) {
        let (most, least_lead) = (best + cut_cost + 1, self.patience * (cut_cost + 1) as f32);
        let mut least = u32::MAX;
        for (index, pair) in starts.windows(2).enumerate() {
            let difference = (pair[1].node - pair[0].node) as f32 / (now - pair[0].node) as f32;
            let lead = (most - pair[0].total.max(pair[1].total)) as f32;
            let worth = difference * if lead > least_lead { lead } else { least_lead };
            // Positive floats are ordered as their bits are. With the index in the lowest bits, one minimum
            // finds both the least worth and its start.
            let dearer = index as u32 + u32::from(pair[0].total < pair[1].total);
            least = least.min(worth.to_bits() / MOST_WIDTH as u32 * MOST_WIDTH as u32 + dearer);
        }
        let dropped = least as usize % MOST_WIDTH;
        starts.copy_within(dropped + 1.., dropped);
        starts.pop();
    }
}

/// What one step has shown of the starts' totals.
struct Totals {
    /// The least total, or `UNFIT`, and the stop of the youngest start that has it.
    best: Cost,
    parent: u32,
    /// The greatest total among that start and the younger ones. Those have one more cut than it, so the
    /// difference shows what a cut costs.
    dearest_later: Cost,
    dearest: Cost,
}

impl Totals {
    #[inline(always)]
    fn add(&mut self, &Start { stop, total, .. }: &Start) {
        let is_best = total <= self.best;
        self.parent = select_unpredictable(is_best, stop, self.parent);
        self.dearest_later = select_unpredictable(is_best, 0, self.dearest_later).max(total);
        (self.best, self.dearest) = (self.best.min(total), self.dearest.max(total));
    }
}

/// Removes the starts whose total is above `most`, without a branch that would be hard to predict.
#[inline(always)]
fn keep_up_to(starts: &mut Vec<Start>, most: Cost) {
    let mut kept = 0;
    for index in 0..starts.len() {
        starts[kept] = starts[index];
        kept += usize::from(starts[index].total <= most);
    }
    starts.truncate(kept);
}

/// After the first steps it has learnt that a cut costs 4 bits. Each number is 1 to 8 bits, so the steps stay
/// short enough to find both cuts.
#[test]
fn a_worked_example() {
    use super::example::{BEST, nodes, price};
    assert_eq!(AdaptiveBeam::new(5).plan(&nodes(), &mut price).unwrap(), BEST);
}
