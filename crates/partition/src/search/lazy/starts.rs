//! The nodes at which the current block may have started. They are grouped in ranges, so that pricing one
//! block can rule out a whole range.
//!
//! A block's cost never falls as it grows. So of all blocks that start in a range, and end here or later,
//! the cheapest is the one from the range's last start to here. Add its cost to the least distance of
//! any start in the range, and no plan whose last block starts in the range can cost less. The range is
//! left alone until the cost of the best plan has grown past that bound.

use super::slack::Slack;
use crate::error::Result;
use crate::memory;
use crate::search::{Cost, NO_PLAN, Node, Price, UNFIT};
use alloc::vec::Vec;

/// A stop, as the start of a block.
#[derive(Clone, Copy, Default)]
pub struct Start {
    pub node: u32,
    /// Its index among the stops.
    pub stop: u32,
    /// What the best known plan up to it costs.
    pub distance: Cost,
}

/// Neighbouring starts that share one lower bound.
#[derive(Clone, Copy)]
struct Range {
    /// The index of its first start. It ends where the next range begins.
    first: usize,
    /// No plan whose last block starts in this range costs less, if that block's slack is added.
    bound: Cost,
}

/// A plan to the current end: the best plan to `start`, and one more block.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub start: Start,
    /// What that block costs.
    pub cost: Cost,
    /// What the whole plan costs, or [`NO_PLAN`] if the block does not fit.
    pub total: Cost,
}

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
    /// From the oldest to the youngest. Starts before the first range have been dropped.
    ranges: Vec<Range>,
}

impl Starts {
    pub fn clear(&mut self) {
        self.starts.clear();
        self.ranges.clear();
    }

    #[inline]
    pub fn oldest(&self) -> Option<Node> {
        self.ranges.first().map(|range| self.starts[range.first].node as Node)
    }

    #[inline]
    pub fn drop_oldest(&mut self) {
        self.ranges[0].first += 1;
        if self.ranges[0].first == self.end_of(0) {
            self.ranges.remove(0);
        }
    }

    /// Adds the youngest start. `least` is a lower bound on the cost of its blocks, with their slack.
    #[inline]
    pub fn add(&mut self, start: Start, least: Cost) -> Result<()> {
        // An earlier start that is no cheaper to reach can never win, since its blocks are longer.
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

    /// Prices blocks that end at `to`, until the bounds show that no start beats `best`. A block that does
    /// beat it takes its place.
    ///
    /// It goes on until all bounds are `headroom` above the best plan's cost, if they can be. It returns
    /// the headroom that it has reached.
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
                // Every block from an earlier start, or to a later end, contains this one. None will fit.
                self.ranges.drain(..=due);
                break;
            }
            let (total, least) = (start.distance + cost, cost + slack.of(cost));
            if total < best.total || start.distance + least < target {
                seldom();
                if total < best.total {
                    *best = Candidate { start, cost, total };
                }
                // This start's own bound is now exact, so there can be no more headroom than it leaves.
                target = target.min(best.total + headroom).min(start.distance + least);
            }
            index = self.renew(due, end, least, start.distance + least - target)?;
        }
        Ok(target - best.total)
    }

    /// Gives the range at `index` a new bound, now that its blocks are known to cost at least `least`. Its
    /// last start is the one before `end`, and is ruled out with `margin` to spare. Returns the index of
    /// the range that this start is in afterwards.
    ///
    /// A range's bound is lower than its last start's by the spread of its starts' distances. So a wide
    /// range keeps little of the margin and is priced again soon, while narrow ranges are many to price.
    /// To balance the two, a range is split if its spread is over three quarters of the margin, and is
    /// joined to older ranges while their joint spread is under a third of it.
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
/// while a cost is still being worked out.
#[cold]
fn seldom() {}
