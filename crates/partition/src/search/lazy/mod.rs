//! The search by lazy lower bounds, for a cost that never falls as a block grows at either end.
//!
//! It is the plain dynamic programme: the best plan to an end is the best plan to some start, and one
//! more block. It leaves out what cannot matter, in two ways.
//!
//! - **Starts.** The *lead* is the start that was best for the previous end. Its block is priced first.
//!   [`Starts`] has a lower bound for all other starts, and prices only those that could beat the lead.
//! - **Ends.** The *headroom* is how far the lowest of those bounds lies above the best plan so far. If
//!   a plan to a later end stays within it, no end in between can be reached more cheaply. The search
//!   then steps over those ends, since the next block is no dearer for starting later.
//!
//! The bounds overstate each block's cost by a share of it, the [`Slack`], so that they rule out more.
//! The plan is then within that share of the optimum. With no slack it is the optimum.

mod slack;
mod starts;

use super::stops::{Stop, Stops};
use super::{Cost, NO_PLAN, Node, Nodes, Poll, Price, UNFIT};
use crate::error::Result;
use core::ops::RangeInclusive;
use slack::Slack;
pub use starts::Starts;
use starts::{Candidate, Start};

const STOPS_PER_POLL: usize = 256;
/// A step's length is chosen to use up this share of the headroom. With a larger share there are fewer
/// steps, but more of them go past the headroom and have to be taken again at half the length.
const STEP_SHARE: f32 = 0.82;
/// Where blocks have a least length, stepping over an end can lose the best plan. To keep that loss small,
/// a step is then at most the length of the lead's block, beyond that least, divided by this.
const LEAST_STEPS_IN_A_BLOCK: usize = 32;

/// How much the search may leave out.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// The most slack, in millionths of a block's cost. It is at most 1,500,000.
    pub slack_ppm: i64,
    /// Whether to step over ends even where blocks have a least length. The plan may then miss its
    /// bound, since a later start may leave too few items for the next block.
    pub is_hasty: bool,
}

/// One pass of the search.
struct Lazy<'a, P> {
    nodes: &'a Nodes<'a>,
    stops: &'a mut Stops,
    starts: &'a mut Starts,
    price: &'a mut P,
    lead: Start,
    /// Where the shortest and the longest legal block from the lead end.
    lead_ends: (Node, Node),
    /// The first stop that is not yet among the starts.
    waiting: usize,
    /// Up to this end, the block from every start is short enough to be legal.
    all_reach: Node,
    slack: Slack,
    /// Whether a step may be longer than one node.
    passes_ends: bool,
}

/// Adds a stop for each of `ends` that it does not step over. `stops` must hold the stops before those,
/// and `starts` is only a buffer. Returns false if it comes to a node past which no block fits.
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
        let (mut step, mut headroom) = (1, 0);
        while at < last {
            // The latest stop becomes a start, and the cost of its shortest block is its first lower
            // bound. Where blocks have a least length, `admit` adds it only once it can begin one.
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
            // The count begins with the two blocks above, from the lead and from the newest start.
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

    /// Returns the next end, and the plan to it through the lead. That end is `hope` if the plan costs
    /// no more than `ceiling`. Otherwise the step is halved until it does, or is one node long.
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
                // If blocks can be too short and can also fail to fit, a single end may be the only one
                // from which a plan goes on. So from then on no end is stepped over.
                self.passes_ends &= led.total < NO_PLAN || self.nodes.min_block == 1;
                return (to, led);
            }
            to = at.midpoint(to);
        }
    }

    /// Adds and drops starts, to leave those from which a block to `to` is legal. `least` is a lower
    /// bound on the cost of a new start's blocks, with their slack.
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

    /// How much headroom to make for the next step, after a `step` from the stop `before`. Making it
    /// means pricing blocks. So this is no more than the next step can use, and 0 if that step would be
    /// one node long even so.
    #[inline(always)]
    fn wanted_headroom(
        &self,
        led: Candidate,
        before: Start,
        least: Option<Cost>,
        step: usize,
    ) -> Cost {
        let rise = (led.total - before.distance).clamp(0, UNFIT);
        // Three things limit it. The lead's own bound is only its slack above the best plan. The next new
        // start's bound will be about `least` above it. And the next step is at most twice as long as this
        // one, so it needs little more than twice this one's rise.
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

/// With no slack the search finds the best plan, and leaves some of the 28 blocks unpriced.
#[test]
fn a_worked_example() {
    use super::example::{BEST, nodes, price};
    let mut priced = std::collections::HashSet::new();
    let price = &mut |from, to| {
        priced.insert((from, to));
        price(from, to)
    };
    let (stops, mut plan) = (&mut Stops::default(), Vec::new());
    let exactly = Tolerance { slack_ppm: 0, is_hasty: false };
    stops.restart().unwrap();
    let buffers = (&mut *stops, &mut Starts::default());
    assert_eq!(extend(&nodes(), 1..=7, exactly, buffers, price, &mut || Ok(())), Ok(true));
    stops.plan(stops.len() - 1, &mut plan).unwrap();
    assert_eq!(plan, BEST);
    // The block from 1 to 2 shows that a cut at 1 has lost 4 bits, and longer blocks cannot win them back.
    assert!(priced.contains(&(1, 2)) && !priced.contains(&(1, 7)), "{priced:?}");
}
