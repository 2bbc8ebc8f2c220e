//! Proves that no plan is much cheaper than one that has been found, which spares the paper's search.
//!
//! Give some of the items a weight each, such that no block weighs more than it costs. Every plan contains
//! every item, so no plan costs less than all the weights together.
//!
//! The weights come from a beam search: the item after each of its stops gets a share of what the next step
//! added to the least cost. That they fit every block must then be checked. If costs never fall as blocks
//! grow, one price checks many blocks at once: all those around the priced one that weigh no more than it
//! costs. The few blocks that do weigh too much are listed, and their excess is taken off the bound.

use super::adaptive::Stop;
use super::{Cost, Node, Price, UNFIT};
use crate::base::error::Result;
use crate::base::memory;
use std::ops::Range;

/// The weights add up to more than the proof needs, by this fraction of epsilon. That pays for the excesses.
const RESERVE: f64 = 0.125;
/// A range of starts is checked with one price only for blocks that are this many times as long as the range.
/// A shorter block's cost seldom leaves room for the weight of the whole range.
const LEAST_LENGTH_IN_WIDTHS: usize = 8;
/// The proof is given up after this many prices for each stop. It usually takes about ten.
const MOST_PRICES_PER_STOP: usize = 64;

/// The buffers of a proof. The weighted items are numbered as the stops before them are.
#[derive(Default)]
pub struct LowerBound {
    /// The weight of all items before each.
    before: Vec<Cost>,
    heavy: Vec<HeavyBlock>,
}

/// A block that weighs more than it may cost. `first` and `last` are the weighted items at its ends.
#[derive(Clone, Copy)]
struct HeavyBlock {
    first: usize,
    last: usize,
    excess: Cost,
}

impl LowerBound {
    /// Whether `total` is shown to be at most 1 + epsilon times the cost of the best plan. `stops` must go from
    /// the first node to the last, and blocks must have no least length.
    pub fn proves(
        &mut self,
        total: Cost,
        epsilon_ppm: i64,
        stops: &[Stop],
        price: &mut impl Price,
    ) -> Result<bool> {
        let (epsilon, items) = (epsilon_ppm as f64 / 1e6, stops.len() - 1);
        let sum = total as f64 / (1.0 + epsilon) * (1.0 + RESERVE * epsilon);
        let most = stops.iter().fold(1, |most, stop| stop.distance.max(most));
        let (share, mut highest) = (sum / most as f64, 0);
        self.heavy.clear();
        self.before.clear();
        memory::reserve(&mut self.before, stops.len())?;
        self.before.extend(stops.iter().map(|stop| {
            highest = stop.distance.max(highest);
            (highest as f64 * share).ceil() as Cost
        }));
        let prices_left = MOST_PRICES_PER_STOP.saturating_mul(stops.len());
        if !(Check { bound: self, stops, price, prices_left }).cover(0..items, 0..items)? {
            return Ok(false);
        }
        let bound = self.before[items] - self.most_excess();
        Ok(i128::from(bound) * i128::from(1_000_000 + epsilon_ppm) >= i128::from(total) * 1_000_000)
    }

    /// The most excess that the blocks of one plan can have together. They do not overlap, so this is the
    /// weighted interval scheduling problem.
    fn most_excess(&mut self) -> Cost {
        self.heavy.sort_unstable_by_key(|block| (block.last, block.first));
        let mut most = 0;
        for index in 0..self.heavy.len() {
            // From here on, a block's `excess` is the most for all blocks up to it.
            let HeavyBlock { first, excess, .. } = self.heavy[index];
            let earlier = self.heavy[..index].partition_point(|block| block.last < first);
            most = most.max(excess + self.heavy[..earlier].last().map_or(0, |block| block.excess));
            self.heavy[index].excess = most;
        }
        most
    }
}

struct Check<'a, P> {
    bound: &'a mut LowerBound,
    stops: &'a [Stop],
    price: &'a mut P,
    prices_left: usize,
}

impl<P: Price> Check<'_, P> {
    /// Checks the blocks whose first weighted item is in `firsts`, and whose last is in `lasts`. Returns false
    /// if it has given up.
    fn cover(&mut self, firsts: Range<usize>, lasts: Range<usize>) -> Result<bool> {
        let (width, latest) = (firsts.len(), firsts.end - 1);
        let mut last = lasts.start.max(firsts.start);
        while last < lasts.end {
            let mut until = latest + LEAST_LENGTH_IN_WIDTHS * (width - 1);
            if last >= until {
                if self.prices_left == 0 || self.bound.heavy.len() > self.stops.len() {
                    return Ok(false);
                }
                self.prices_left -= 1;
                // This block lies inside all that are left to check, so each of them costs at least as much.
                let cost = (self.price)(
                    self.stops[latest].node as Node,
                    self.stops[last].node as Node + 1,
                );
                if cost >= UNFIT {
                    break;
                }
                let before = &self.bound.before;
                let most = before[firsts.start] + cost;
                let covered =
                    before[last + 1..=lasts.end].partition_point(|&weight| weight <= most);
                if covered == 0 && width == 1 {
                    let block = HeavyBlock { first: latest, last, excess: before[last + 1] - most };
                    memory::push(&mut self.bound.heavy, block)?;
                }
                if covered > 0 || width == 1 {
                    last += covered.max(1);
                    continue;
                }
                until = last + width;
            }
            // Each half of the starts has less weight to allow for.
            let (middle, lasts) = (firsts.start + width / 2, last..until.min(lasts.end));
            if !(self.cover(firsts.start..middle, lasts.clone())?
                && self.cover(middle..firsts.end, lasts)?)
            {
                return Ok(false);
            }
            last = until;
        }
        Ok(true)
    }
}
