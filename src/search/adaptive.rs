//! A beam search that chooses its own candidate cuts. It is the entropy models' `FAST`, and needs a
//! cost that grows smoothly with a block's length.
//!
//! It walks along the nodes in steps. After each step it prices the blocks that end there from a
//! few earlier starts, and so knows about the least cost of everything up to that place.
//!
//! The steps follow the cost. A cut is worth placing to within about as many items as cost as much
//! as the cut itself, and both figures come for free: a new start is dearer than the best one by
//! just what a cut costs, and the least cost grows by what the step's items cost. So steps are long
//! in a run of cheap items, and shrink to one node around an item that is very dear.

use super::refine::Zoom;
use super::stops::{Stop, Stops};
use super::{Cost, Cut, Node, Nodes, Price, UNFIT, exact};
use crate::base::error::{Error, Result};
use arrayvec::ArrayVec;
use std::hint::select_unpredictable;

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
/// The estimate of what a cut costs is the most that was seen lately. It loses 2 to the minus this
/// power of itself at each step, so that one odd block does not set it for good.
const FADING_SHIFT: u32 = 4;

#[derive(Clone, Copy)]
pub struct AdaptiveBeam {
    /// What the items of one step should cost, as a multiple of what a cut costs.
    pub step_cost: f32,
    /// The most starts that are priced at each step. At most [`MOST_WIDTH`].
    pub width: usize,
    /// In nodes.
    pub longest_step: usize,
    /// At 0, a start is dropped once it is a whole cut behind the best. Above that it is kept, and
    /// counts as if it were still this share of a cut short of that. At 1, starts are kept by their
    /// age alone. That suits a cost under which a block pays for its table early on, and gains from
    /// it only when it is long.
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

/// The starts that are kept, the oldest first.
type Starts = ArrayVec<Start, MOST_WIDTH>;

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
            // Marks and a least length can leave none of the beam's few starts a legal block.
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
        let (mut starts, mut at, mut step, mut cut_cost) = (Starts::new(), 0, 1, 0);
        // The stops from this one on have not been starts yet, being too near for a block of the
        // least length.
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
            // If the step's own items cost more than was planned, something in them is worth a
            // closer look.
            let most = (cut_cost as f32 * (1.0 + self.step_cost)) as Cost;
            let is_dear = |new: Start| new.node as Node == at && new.total - new.distance > most;
            if may_shorten && newcomer.is_some_and(is_dear) {
                step = (to - at) / 2;
                continue;
            }
            let mut round = Round { best: UNFIT, parent: 0, dearest_later: 0, dearest: 0 };
            for start in &mut starts {
                start.total = start.distance + price(start.node as Node, to);
                round.add(start);
            }
            // Where blocks have a limit, the best plan often fills one to the last item.
            let latest = stops.latest();
            let has_overrun = |start: &Start| start.stop == latest.parent && start.total >= UNFIT;
            if round.dearest >= UNFIT && may_shorten && starts.iter().any(has_overrun) {
                step = (to - at) / 2;
                continue;
            }
            if let Some(start) = newcomer {
                round.add(&start);
                starts.push(start);
            }
            let Round { best, parent, dearest_later, dearest } = round;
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

    /// Removes the dearer of two neighbouring starts. It takes a pair that is close in age, so that
    /// both short and long blocks stay in the running, or whose dearer start is nearly a whole cut
    /// behind the best.
    #[inline(always)]
    fn drop_one(&self, starts: &mut Starts, now: u32, best: Cost, cut_cost: Cost) {
        let (most, least_lead) = (best + cut_cost + 1, self.patience * (cut_cost + 1) as f32);
        let mut least = u32::MAX;
        for (index, pair) in starts.windows(2).enumerate() {
            let difference = (pair[1].node - pair[0].node) as f32 / (now - pair[0].node) as f32;
            let lead = (most - pair[0].total.max(pair[1].total)) as f32;
            let worth = difference * if lead > least_lead { lead } else { least_lead };
            // Positive floats are ordered as their bits are, so one minimum finds the index too.
            let dearer = index as u32 + u32::from(pair[0].total < pair[1].total);
            least = least.min(worth.to_bits() / MOST_WIDTH as u32 * MOST_WIDTH as u32 + dearer);
        }
        let dropped = least as usize % MOST_WIDTH;
        starts.copy_within(dropped + 1.., dropped);
        starts.pop();
    }
}

/// What one step has shown of the starts' totals.
struct Round {
    /// The least, or `UNFIT`, and the stop of the youngest start that has it.
    best: Cost,
    parent: u32,
    /// The greatest among that start and the younger ones. They have paid for a cut that it has not.
    dearest_later: Cost,
    dearest: Cost,
}

impl Round {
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
fn keep_up_to(starts: &mut Starts, most: Cost) {
    let mut kept = 0;
    for index in 0..starts.len() {
        starts[kept] = starts[index];
        kept += usize::from(starts[index].total <= most);
    }
    starts.truncate(kept);
}
