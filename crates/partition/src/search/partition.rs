//! Plans under the host's own cost, of which nothing is known beforehand.
//!
//! `FAST` and `BOUNDED` are the [`lazy`] search, with more slack and with less, and then move its cuts.
//! If the cost turns out not to be monotone, they price every block as `EXACT` does, where they can
//! afford to. A menu of lengths is always searched exactly.
//!
//! The search goes from left to right, so a stream can [`extend`](Partition::extend) it as input comes.

use super::falls::Probes;
use super::graph::Tree;
use super::growing::{self, CoderBeam, Grow, Task};
use super::lazy::{self, Starts, Tolerance};
use super::mixture::Mixture;
use super::refine::Zoom;
use super::stops::Stops;
use super::{Cost, Cut, DEAREST, Lengths, Node, Nodes, Poll, Price, exact};
use crate::error::{Error, Result};
use crate::memory;
use crate::params::{Method, Param};
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// For each effort, the lazy search's most slack under `FAST` and under `BOUNDED`, in thousandths of a
/// block's cost.
const SLACKS: [(i64, i64); 9] = [
    (1500, 600),
    (1200, 400),
    (1000, 300),
    (800, 240),
    (640, 180),
    (400, 120),
    (240, 60),
    (120, 30),
    (60, 15),
];
/// At the default effort, pricing every block is affordable if the longest block spans at most this many
/// nodes. Each step of effort doubles or halves this limit and the next. At the least effort both are 0,
/// which is for a host whose cost is slow, and whose falls matter little.
const MOST_BLOCKS_FOR_A_NODE: u64 = 1024;
/// It is also affordable if the whole input is in view, and has at most this many blocks.
const MOST_BLOCKS_IN_ALL: u64 = 1 << 26;

/// How to search.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub method: Method,
    pub effort: usize,
    pub epsilon_ppm: i64,
    pub lengths: &'a Lengths,
}

impl Goal<'_> {
    fn tolerance(&self, nodes: &Nodes) -> Tolerance {
        let (fast, bounded) = SLACKS[self.effort - 1];
        let slack_ppm = match self.method {
            Method::Fast if nodes.min_block == 1 => 1000 * fast,
            // Where blocks have a least length, steps stay short, so more slack would save little time.
            Method::Fast => 1000 * bounded,
            _ => self.epsilon_ppm.min(1000 * bounded),
        };
        Tolerance { slack_ppm, is_hasty: self.method == Method::Fast }
    }
}

/// Whether the input ends at the last node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Final,
    /// More input follows. The last node is not searched yet, since a block that ends there would be
    /// taken for the input's last, which may be too short.
    Open,
}

/// One search, and buffers that are used again for the next.
#[derive(Default)]
pub struct Partition {
    stops: Stops,
    /// The last node that has been searched.
    searched: Node,
    /// Whether a fall in the cost has made the search price every block.
    has_turned_exact: bool,
    has_seen_a_fall: bool,
    starts: Starts,
    mixture: Mixture,
    beam: CoderBeam,
    tree: Tree,
    plan: Vec<Cut>,
}

impl Partition {
    /// Plans a whole list. The plan costs no more than `known`, unless that is empty.
    pub fn search(
        &mut self,
        nodes: &Nodes,
        goal: Goal,
        known: &[Node],
        price: &mut impl Price,
        poll: Poll,
    ) -> Result<&[Cut]> {
        (self.has_turned_exact, self.has_seen_a_fall) = (false, false);
        self.restart()?;
        self.extend(nodes, End::Final, goal, price, poll)?;
        let plan = self.plan_to(self.stops.len() - 1, nodes, goal, known, price)?;
        poll().map(|()| plan)
    }

    /// Plans a whole list for a host whose coders can only be fed, and of which it can keep `slots`. The plan
    /// costs no more than `known`, unless that is empty.
    pub fn search_growing(
        &mut self,
        nodes: &Nodes,
        goal: Goal,
        known: &[Node],
        (slots, grow): (usize, Grow),
        poll: Poll,
    ) -> Result<&[Cut]> {
        (self.has_turned_exact, self.has_seen_a_fall) = (false, false);
        if !self.is_exact(goal) {
            let task =
                Task { nodes, slots: slots.min(nodes.last()), present: known, is_thorough: false };
            self.beam.search(task, &mut self.stops, grow, poll)?;
            // The beam misses a plan if its few starts have no block that fits. The searches that do not
            // miss one take many more passes.
            let affords_exact =
                is_affordable(nodes, End::Final, goal.effort.max(Param::Effort.initial()));
            if !self.stops.reach_end(nodes) && !affords_exact {
                let task = Task { present: &[], is_thorough: true, ..task };
                self.beam.search(task, &mut self.stops, grow, poll)?;
            }
            if self.stops.reach_end(nodes) {
                return self
                    .stops
                    .plan(self.stops.len() - 1, &mut self.plan)
                    .map(|()| &self.plan[..]);
            } else if !affords_exact {
                return Err(Error::NothingFits);
            }
        }
        growing::every_block(nodes, goal.lengths, &mut self.tree, grow, poll)?;
        self.tree.plan(nodes.last(), |node| node, &mut self.plan)?;
        if self.plan.is_empty() { Err(Error::NothingFits) } else { Ok(&self.plan) }
    }

    /// Starts again from node 0. It remembers only whether the cost has been seen to fall.
    pub fn restart(&mut self) -> Result<()> {
        self.searched = 0;
        self.stops.restart()
    }

    /// Makes a stop node 0, and forgets those before it. All plans that may yet be extended must pass
    /// through it.
    pub fn rebase(&mut self, stop: usize) {
        self.searched -= self.stops[stop].node as Node;
        self.stops.rebase(stop);
    }

    pub fn stops(&self) -> &Stops {
        &self.stops
    }

    /// Whether the cost has been seen to be far from monotone.
    pub fn has_seen_a_fall(&self) -> bool {
        self.has_seen_a_fall
    }

    /// Searches the nodes that are new. It fails if no plan can reach the last.
    pub fn extend(
        &mut self,
        nodes: &Nodes,
        end: End,
        goal: Goal,
        price: &mut impl Price,
        poll: Poll,
    ) -> Result<()> {
        let last = nodes.last() - usize::from(end == End::Open);
        let ends = self.searched + 1..=last;
        if !goal.lengths.allow_all() {
            exact::every_length(nodes, ends, goal.lengths, &mut self.stops, price, poll)?;
        } else if self.is_exact(goal) {
            exact::every_block(nodes, ends, &mut self.stops, price, poll)?;
        } else {
            self.extend_lazily(nodes, ends, end, goal, price, poll)?;
        }
        self.searched = last;
        poll()?;
        if self.goes_on(nodes, end) { Ok(()) } else { Err(Error::NothingFits) }
    }

    fn is_exact(&self, goal: Goal) -> bool {
        goal.method == Method::Exact || !goal.lengths.allow_all() || self.has_turned_exact
    }

    /// Whether a plan reaches the last node, or may yet get past it.
    fn goes_on(&self, nodes: &Nodes, end: End) -> bool {
        match end {
            End::Final => self.stops.reach_end(nodes),
            End::Open => !nodes.too_long(self.stops.latest().node as Node, nodes.last()),
        }
    }

    fn extend_lazily(
        &mut self,
        nodes: &Nodes,
        ends: RangeInclusive<Node>,
        end: End,
        goal: Goal,
        price: &mut impl Price,
        poll: Poll,
    ) -> Result<()> {
        let (last, first_new) = (*ends.end(), self.stops.len() - 1);
        let buffers = (&mut self.stops, &mut self.starts);
        let is_through = lazy::extend(nodes, ends, goal.tolerance(nodes), buffers, price, poll)?
            && self.goes_on(nodes, end);
        if is_through && !self.probe(nodes, first_new, last, price) {
            return Ok(());
        }
        // Either a probe saw a fall, or the lazy search found no plan. If the searches below do find one,
        // a block fits where a shorter one does not, and that is a fall too.
        self.has_seen_a_fall = true;
        // A low effort may give the host a poor plan, but must not leave it without one.
        let effort =
            if is_through { goal.effort } else { goal.effort.max(Param::Effort.initial()) };
        self.has_turned_exact = is_affordable(nodes, end, effort);
        if self.has_turned_exact {
            self.restart()?;
            exact::every_block(nodes, 1..=last, &mut self.stops, price, poll)?;
        } else if !is_through {
            self.restart()?;
            exact::first_fit(nodes, 1..=last, &mut self.stops, price)?;
        }
        Ok(())
    }

    /// Whether probes from the stops from `first` on see the cost fall.
    fn probe(&self, nodes: &Nodes, first: usize, last: Node, price: &mut impl Price) -> bool {
        let blocks = self.stops.ancestors(self.stops.len() - 1).count().max(1);
        let (average, among) =
            (self.stops.latest().distance / blocks as Cost, first..self.stops.len());
        // The search has priced several blocks for each stop, so this adds a tenth or less to its calls.
        let budget = among.len() as isize / 3;
        Probes { nodes, last, average, price, budget }.see_a_fall(&self.stops, among)
    }

    /// The plan to a stop, with its cuts moved to better places. It costs no more than `known`, which
    /// is another plan to there, or empty.
    pub fn plan_to(
        &mut self,
        stop: usize,
        nodes: &Nodes,
        goal: Goal,
        known: &[Node],
        price: &mut impl Price,
    ) -> Result<&[Cut]> {
        self.stops.plan(stop, &mut self.plan)?;
        if self.is_exact(goal) || stop == 0 {
            return Ok(&self.plan);
        }
        if !known.is_empty() {
            self.mixture.mix(nodes, &mut self.plan, known, price)?;
        }
        let end = self.stops[stop].node as Node;
        // Distances stop at `DEAREST`. In a plan that reaches it, the blocks' costs are therefore wrong, and
        // cannot be compared with those of other blocks.
        if super::total(&self.plan) < DEAREST && goal.tolerance(nodes).slack_ppm > 0 {
            // The search cut only at its stops, so a better place may lie a few of its steps away.
            let zoom = Zoom { radius: end.div_ceil(stop).saturating_mul(4), points: 1, finest: 1 };
            zoom.polish(nodes, &mut self.plan, price);
        }
        if self.plan.len() > 1 && nodes.allow(0, end) {
            let whole = Cut { end, cost: price(0, end) };
            if whole.cost < super::total(&self.plan) {
                self.plan.clear();
                memory::push(&mut self.plan, whole)?;
            }
        }
        Ok(&self.plan)
    }
}

fn is_affordable(nodes: &Nodes, end: End, effort: usize) -> bool {
    let at_this_effort =
        |limit: u64| if effort > 1 { limit << effort >> Param::Effort.initial() } else { 0 };
    let (count, longest) = (nodes.last() as u64, nodes.max_block.min(nodes.end()) as u64);
    let for_a_node = count * longest / nodes.end() as u64;
    for_a_node <= at_this_effort(MOST_BLOCKS_FOR_A_NODE)
        || (end == End::Final && count * for_a_node <= at_this_effort(MOST_BLOCKS_IN_ALL))
}
