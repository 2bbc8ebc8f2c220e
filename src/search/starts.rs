//! The places where the current block may have started, in ranges that one price rules out together.
//!
//! If a cost never falls as a block grows, then the block from a range's last start is the cheapest
//! of all those from the range, to this end and to every later one. Its price, added to the least
//! cost of reaching any start in the range, is a lower bound on every plan whose last block starts
//! there. The range needs no more prices until the best plan has grown past that bound.

use super::slack::Slack;
use super::{Cost, Node, Price, UNFIT};
use crate::base::error::Result;
use crate::base::memory;

/// A stop, as the start of a block.
#[derive(Clone, Copy, Default)]
pub struct Start {
    pub node: u32,
    /// Its index among the stops.
    pub stop: u32,
    /// What the best known plan up to it costs.
    pub distance: Cost,
}

/// The starts from `first` up to the next range's first.
#[derive(Clone, Copy)]
struct Range {
    first: usize,
    /// No plan whose last block starts in this range costs less, if that block's slack is added.
    bound: Cost,
}

/// A plan to the current end, by its last block.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub start: Start,
    /// What that block costs.
    pub cost: Cost,
    /// What the whole plan costs, or [`NO_PLAN`] if the block does not fit.
    pub total: Cost,
}

/// More than any total, even with its slack.
pub const NO_PLAN: Cost = 4 * UNFIT;

impl Candidate {
    #[inline]
    pub fn new(start: Start, cost: Cost) -> Self {
        Self { start, cost, total: if cost < UNFIT { start.distance + cost } else { NO_PLAN } }
    }
}

#[derive(Default)]
pub struct Starts {
    /// Both their nodes and their distances rise, so a range's first start is its cheapest to reach.
    starts: Vec<Start>,
    /// The oldest first. Starts before the first range are out of the running.
    ranges: Vec<Range>,
}

impl Starts {
    pub fn clear(&mut self) {
        self.starts.clear();
        self.ranges.clear();
    }

    pub fn oldest(&self) -> Option<Node> {
        self.ranges.first().map(|range| self.starts[range.first].node as Node)
    }

    pub fn drop_oldest(&mut self) {
        self.ranges[0].first += 1;
        if self.ranges[0].first == self.end_of(0) {
            self.ranges.remove(0);
        }
    }

    /// Adds the youngest start, whose blocks cost at least `least` with their slack.
    #[inline]
    pub fn add(&mut self, start: Start, least: Cost) -> Result<()> {
        // An earlier start that is no cheaper to reach has only dearer blocks to offer.
        while let Some(range) = self.ranges.last()
            && self.starts[self.starts.len() - 1].distance >= start.distance
        {
            self.starts.pop();
            if range.first == self.starts.len() {
                self.ranges.pop();
            }
        }
        let range = Range { first: self.starts.len(), bound: start.distance + least };
        memory::push(&mut self.starts, start)?;
        memory::push(&mut self.ranges, range)
    }

    /// Prices blocks that end at `to` until no range's bound is under `best`, which they may improve.
    ///
    /// It tries to lift all bounds `headroom` above the best plan's cost, and returns how far above it
    /// they all are.
    #[inline(always)]
    pub fn improve(
        &mut self,
        best: &mut Candidate,
        to: Node,
        headroom: Cost,
        slack: &Slack,
        price: &mut impl Price,
    ) -> Result<Cost> {
        let (known, mut index) = (*best, self.ranges.len());
        let mut target = best.total + headroom;
        while let Some(due) = self.ranges[..index].iter().rposition(|range| range.bound < target) {
            let end = self.end_of(due);
            let start = self.starts[end - 1];
            let is_known = start.node == known.start.node;
            let cost = if is_known { known.cost } else { price(start.node as Node, to) };
            if cost >= UNFIT {
                // The blocks from all earlier starts hold this one, now and from now on.
                self.ranges.drain(..=due);
                break;
            }
            let (total, least) = (start.distance + cost, cost + slack.of(cost));
            if total < best.total || start.distance + least < target {
                seldom();
                if total < best.total {
                    *best = Candidate { start, cost, total };
                }
                // No price can lift the bound of this one start any higher.
                target = target.min(best.total + headroom).min(start.distance + least);
            }
            index = self.renew(due, end, least, start.distance + least - target)?;
        }
        Ok(target - best.total)
    }

    /// Gives a range a new bound, from the `least` that its blocks cost. Its last start, the one
    /// before `end`, is out of the running by `margin`. Returns the index of that start's range.
    ///
    /// The range's spread of distances uses up a part of the margin, and the rest says how long the
    /// bound will last. So wide ranges need a new price soon, and narrow ones are many. A range is
    /// split if it uses over three quarters, and is joined to older ones while they use under a third.
    #[inline(always)]
    fn renew(&mut self, mut index: usize, end: usize, least: Cost, margin: Cost) -> Result<usize> {
        let Self { starts, ranges } = self;
        let (mut first, latest) = (ranges[index].first, starts[end - 1].distance);
        let lowest = latest - (margin >> 2) - (margin >> 4);
        if latest - starts[first].distance > margin - (margin >> 2) {
            ranges[index].bound = starts[first].distance + least;
            first += starts[first..end].partition_point(|start| start.distance < lowest);
            index += 1;
            memory::reserve(ranges, 1)?;
            ranges.insert(index, Range { first, bound: 0 });
        } else {
            while index > 0 && starts[ranges[index - 1].first].distance >= lowest {
                ranges.remove(index);
                index -= 1;
                first = ranges[index].first;
            }
        }
        ranges[index].bound = starts[first].distance + least;
        Ok(index)
    }

    #[inline]
    fn end_of(&self, range: usize) -> usize {
        self.ranges.get(range + 1).map_or(self.starts.len(), |next| next.first)
    }
}

/// Marks a branch as seldom taken, so that it stays a branch. The CPU can then look for the next range
/// while a price is still being worked out.
#[cold]
fn seldom() {}
