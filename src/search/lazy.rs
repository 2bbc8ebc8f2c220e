//! The search by lazy lower bounds, for a cost that never falls as a block grows at either end.
//!
//! It is the plain dynamic programme: the best plan to an end is the best plan to some start, and one
//! more block. It leaves out what cannot matter, in two ways.
//!
//! - **Starts.** The *lead* is the start that was best for the end before. It is priced first, and
//!   [`Starts`] then prices only those whose lower bounds are under the best plan so far.
//! - **Ends.** If a plan to a later end costs no more than every lower bound, the ends in between are
//!   passed over. A block that starts later is no dearer, so the later end serves for them all.
//!
//! Both count each block at its cost and a share more, its [`Slack`]. So every plan that is left out
//! would have cost, with its slack, at least as much as one that is kept. The result is within that
//! share of the optimum, and with no slack it is the optimum.

use super::slack::Slack;
use super::starts::{Candidate, NO_PLAN, Start, Starts};
use super::stops::{Stop, Stops};
use super::{Cost, Node, Nodes, Price, UNFIT};
use crate::base::error::Result;
use crate::base::workers::Poll;
use std::ops::RangeInclusive;

const STOPS_PER_POLL: usize = 256;
/// A step is sized to use this share of the headroom. Longer steps are fewer, but more of them use too
/// much and have to be shortened.
const STEP_SHARE: f32 = 0.82;
/// With a least length, a step is at most the lead's block divided by this.
const LEAST_STEPS_IN_A_BLOCK: usize = 32;

/// How much the search may leave out.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// The most slack, in millionths of a block's cost. It is at most 1,500,000.
    pub slack_ppm: i64,
    /// Whether to pass over ends even where blocks have a least length. The bound is then lost, since
    /// a later start may leave too little for the next block.
    pub is_hasty: bool,
}

/// One pass of the search.
struct Lazy<'a, P> {
    nodes: &'a Nodes<'a>,
    stops: &'a mut Stops,
    starts: &'a mut Starts,
    price: &'a mut P,
    lead: Start,
    /// The ends of the lead's shortest and longest blocks.
    lead_ends: (Node, Node),
    /// The first stop that is not yet among the starts.
    waiting: usize,
    /// No start is too far from this end or an earlier one.
    all_reach: Node,
    slack: Slack,
    /// Whether a step may be longer than one node.
    passes_ends: bool,
}

/// Adds a stop for each of `ends` that matters. `stops` has those for all earlier nodes, and `starts`
/// is only a buffer. Returns false if it has come to a place that no block gets past.
pub fn extend(
    nodes: &Nodes,
    ends: RangeInclusive<Node>,
    tolerance: Tolerance,
    (stops, starts): (&mut Stops, &mut Starts),
    price: &mut impl Price,
    poll: Poll,
) -> Result<bool> {
    starts.clear();
    let mut search = Lazy {
        waiting: stops.first_in_reach(nodes, *ends.start()),
        nodes,
        stops,
        starts,
        price,
        lead: Start::default(),
        lead_ends: (0, 0),
        all_reach: 0,
        slack: Slack::new(tolerance.slack_ppm),
        passes_ends: nodes.min_block == 1 || tolerance.is_hasty,
    };
    search.follow(search.start(search.stops.latest().parent as usize));
    search.walk(*ends.start() - 1, *ends.end(), poll)
}

impl<P: Price> Lazy<'_, P> {
    /// Steps from the node `at` to `last`.
    #[inline(always)]
    fn walk(&mut self, mut at: Node, last: Node, poll: Poll) -> Result<bool> {
        // The headroom is how far every lower bound lies above the latest stop's cost.
        let (mut step, mut headroom) = (1, 0);
        while at < last {
            // The latest stop is a new start, whose shortest block gives its first lower bound. With a
            // least length that block is not legal, and the start waits.
            let latest = self.start(self.stops.len() - 1);
            let is_new = self.nodes.min_block == 1 && latest.node as Node == at;
            let shortest = is_new.then(|| (self.price)(at, at + 1));
            let least = shortest.map(|cost| cost + self.slack.of(cost));
            let ceiling = latest.distance + headroom.min(least.unwrap_or(UNFIT));
            let (to, led) = self.step(at, last.min(at + step), ceiling);
            self.admit(to, least.unwrap_or(0))?;

            let newest = Candidate::new(latest, shortest.filter(|_| to == at + 1).unwrap_or(UNFIT));
            let mut best = if newest.total < led.total { newest } else { led };
            let wanted = self.wanted_headroom(led, latest, least, to - at);
            // The lead and the newest start have been priced already.
            let mut prices = 2;
            let price = &mut |from, to| {
                prices += 1;
                (self.price)(from, to)
            };
            headroom = self.starts.improve(&mut best, to, wanted, &self.slack, price)?;
            let has_lost = best.total < led.total && led.total < NO_PLAN;
            let loss = has_lost.then(|| (led.total - best.total) as f32 / (best.cost + 1) as f32);
            self.slack.adapt(to - at, prices, loss);

            if best.total < NO_PLAN {
                self.stops.push(to, best.start.stop as usize, best.total)?;
                if best.start.node != self.lead.node {
                    self.follow(best.start);
                }
                step = self.next_step(to, to - at, best.total - latest.distance, headroom);
                if self.stops.len().is_multiple_of(STOPS_PER_POLL) {
                    poll()?;
                }
            } else if self.starts.oldest().is_none() && self.waiting == self.stops.len() {
                return Ok(false);
            } else {
                step = 1;
            }
            at = to;
        }
        Ok(true)
    }

    #[inline(always)]
    fn start(&self, stop: usize) -> Start {
        let Stop { node, distance, .. } = self.stops[stop];
        Start { node, stop: stop as u32, distance }
    }

    #[inline(always)]
    fn follow(&mut self, lead: Start) {
        let node = lead.node as Node;
        (self.lead, self.lead_ends) = (lead, (self.nodes.nearest(node), self.nodes.furthest(node)));
    }

    /// The next end, and the lead's plan to it. That is `hope` if the plan costs no more than
    /// `ceiling`, or else a nearer end.
    #[inline(always)]
    fn step(&mut self, at: Node, hope: Node, ceiling: Cost) -> (Node, Candidate) {
        let (nearest, furthest) = self.lead_ends;
        if at + 1 < nearest || at >= furthest {
            return (at + 1, Candidate::new(self.lead, UNFIT));
        }
        let mut to = hope.min(furthest);
        loop {
            let led = Candidate::new(self.lead, (self.price)(self.lead.node as Node, to));
            if led.total <= ceiling || to == at + 1 {
                // Where blocks have both a least length and a capacity, any end may be the only way on.
                self.passes_ends &= led.total < NO_PLAN || self.nodes.min_block == 1;
                return (to, led);
            }
            to = at.midpoint(to);
        }
    }

    /// Makes the starts just those from which a block to `to` is legal. A new one's blocks cost at
    /// least `least` with their slack.
    #[inline(always)]
    fn admit(&mut self, to: Node, least: Cost) -> Result<()> {
        while self.waiting < self.stops.len()
            && self.nodes.nearest(self.stops[self.waiting].node as Node) <= to
        {
            self.starts.add(self.start(self.waiting), least)?;
            self.waiting += 1;
        }
        while to > self.all_reach
            && let Some(oldest) = self.starts.oldest()
        {
            self.all_reach = self.nodes.furthest(oldest);
            if to > self.all_reach {
                self.starts.drop_oldest();
            }
        }
        Ok(())
    }

    /// The headroom to ask for, after a `step` from the stop `before`. Lifting the bounds takes prices,
    /// so it is no more than the next step can use, and 0 if that would still be one node.
    #[inline(always)]
    fn wanted_headroom(
        &self,
        led: Candidate,
        before: Start,
        least: Option<Cost>,
        step: usize,
    ) -> Cost {
        let rise = (led.total - before.distance).clamp(0, UNFIT);
        // The lead's own bound is no higher than its slack. The next new start's will be about the
        // `least` of the one before. A step at most doubles.
        let for_a_new_start = least.map_or(UNFIT, |least| least - least / 8);
        let wanted = self.slack.of(led.cost).min(for_a_new_start).min(2 * rise + rise / 4);
        let passes_an_end = STEP_SHARE * wanted as f32 * step as i64 as f32 >= 1.5 * rise as f32;
        if self.passes_ends && led.total < NO_PLAN && passes_an_end { wanted } else { 0 }
    }

    /// How far to go from the node `at`, if the `step` to there has made the best plan `rise` dearer.
    #[inline(always)]
    fn next_step(&self, at: Node, step: usize, rise: Cost, headroom: Cost) -> usize {
        let growth =
            if rise > 0 { (STEP_SHARE * headroom as f32 / rise as f32).min(2.0) } else { 2.0 };
        let step = (step as i64 as f32 * growth + 0.5) as i32 as usize;
        let longest = match self.nodes.min_block {
            1 => usize::MAX,
            _ if self.passes_ends => (at - self.lead_ends.0) / LEAST_STEPS_IN_A_BLOCK,
            _ => 1,
        };
        step.min(longest).max(1)
    }
}

/// Seven numbers are packed at the width of their block's widest, after a header of 4 bits. The plan
/// gives the two wide ones a block of their own: 7 + 20 + 6 bits.
#[test]
fn a_worked_example() {
    let widths = [1, 1, 1, 8, 8, 1, 1];
    let price = &mut |from: Node, to: Node| {
        4 + (to - from) as Cost * widths[from..to].iter().max().unwrap()
    };
    let nodes = &Nodes::new(super::Sites::ANYWHERE, 7, 1, 7);
    let (stops, mut plan) = (&mut Stops::default(), Vec::new());
    let (exactly, buffer) = (Tolerance { slack_ppm: 0, is_hasty: false }, &mut Starts::default());
    stops.restart().unwrap();
    assert_eq!(extend(nodes, 1..=7, exactly, (stops, buffer), price, &mut || Ok(())), Ok(true));
    stops.plan(stops.len() - 1, &mut plan).unwrap();
    assert!(plan.iter().map(|cut| (cut.end, cut.cost)).eq([(3, 7), (5, 20), (7, 6)]));
}
