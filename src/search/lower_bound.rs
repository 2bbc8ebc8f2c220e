//! Proves that no plan is much cheaper than one that has been found, which spares the paper's search.
//!
//! Give some of the items a weight each, such that no block weighs more than it costs. Every plan
//! contains every item, so no plan costs less than all the weights together.
//!
//! The weights come from a beam search: the item after each of its stops gets a share of what the
//! next step added to the least cost. That they fit every block must then be checked. If costs
//! never fall as blocks grow, one price checks many blocks at once: all those around the priced one
//! that weigh no more than it costs. The few blocks that do weigh too much are listed, and their
//! excess is taken off the bound.

use super::adaptive::Stop;
use super::{Cost, Node, Price, UNFIT};
use crate::base::error::Result;
use crate::base::memory;
use std::ops::Range;

/// The weights add up to more than the proof needs, by this fraction of epsilon. That pays for the
/// excesses.
const RESERVE: f64 = 0.25;
/// A range of starts is checked with one price only for blocks that are this many times as long as
/// the range. A shorter block's cost seldom leaves room for the weight of the whole range.
const LEAST_LENGTH_IN_WIDTHS: usize = 6;
/// The proof is given up after this many prices for each stop. It usually takes about ten.
const MOST_PRICES_PER_STOP: usize = 64;

/// The buffers of a proof.
#[derive(Default)]
pub struct LowerBound {
    items: Vec<WeightedItem>,
    heavy: Vec<HeavyBlock>,
}

#[derive(Clone, Copy)]
struct WeightedItem {
    /// The node just before it.
    node: Node,
    /// The weight of all earlier items.
    before: Cost,
}

/// A block that weighs more than it may cost. `first` and `last` are the weighted items at its ends.
#[derive(Clone, Copy)]
struct HeavyBlock {
    first: usize,
    last: usize,
    excess: Cost,
}

impl LowerBound {
    /// Whether `total` is shown to be at most 1 + epsilon times the cost of the best plan. `stops`
    /// must go from the first node to the last, and blocks must have no least length.
    pub fn proves(
        &mut self,
        total: Cost,
        epsilon_ppm: i64,
        stops: &[Stop],
        price: &mut impl Price,
    ) -> Result<bool> {
        let epsilon = epsilon_ppm as f64 / 1e6;
        let sum = total as f64 / (1.0 + epsilon) * (1.0 + RESERVE * epsilon);
        let most = stops.iter().fold(1, |most, stop| stop.distance.max(most));
        let (share, mut highest) = (sum / most as f64, 0);
        self.heavy.clear();
        self.items.clear();
        memory::reserve(&mut self.items, stops.len())?;
        self.items.extend(stops.iter().map(|stop| {
            highest = stop.distance.max(highest);
            WeightedItem { node: stop.node as Node, before: (highest as f64 * share) as Cost + 1 }
        }));
        let items = stops.len() - 1;
        memory::reserve(&mut self.heavy, stops.len())?;
        let mut check = Check { bound: self, price, prices: 0 };
        check.cover(0..items, 0..items);
        if check.has_given_up() {
            return Ok(false);
        }
        let bound = self.items[items].before - self.most_excess();
        Ok(i128::from(bound) * i128::from(1_000_000 + epsilon_ppm) >= i128::from(total) * 1_000_000)
    }

    /// The most excess that the blocks of one plan can have together. They do not overlap, so this
    /// is the weighted interval scheduling problem.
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
    price: &'a mut P,
    /// How many have been asked for.
    prices: usize,
}

impl<P: Price> Check<'_, P> {
    /// Checks the blocks whose first weighted item is in `firsts`, and whose last is in `lasts`.
    fn cover(&mut self, firsts: Range<usize>, lasts: Range<usize>) {
        let (width, latest) = (firsts.len(), firsts.end - 1);
        let least_last = latest + LEAST_LENGTH_IN_WIDTHS * (width - 1);
        let mut last = lasts.start.max(firsts.start);
        while last < lasts.end && !self.has_given_up() {
            if last >= least_last {
                last = self.pass_light_blocks(firsts.clone(), last..lasts.end).0;
            }
            // Each half of the range has less weight to allow for.
            let until = lasts.end.min(least_last.max(last + width));
            let middle = firsts.start + width / 2;
            for half in [firsts.start..middle, middle..firsts.end] {
                match half.len() {
                    _ if last == until || half.is_empty() => {}
                    1 => self.cover_one(half.start, last.max(half.start)..until),
                    _ => self.cover(half, last..until),
                }
            }
            last = until;
        }
    }

    /// The same for one first item. A block that weighs too much is listed.
    #[inline(always)]
    fn cover_one(&mut self, first: usize, mut lasts: Range<usize>) {
        loop {
            let (last, excess) = self.pass_light_blocks(first..first + 1, lasts.clone());
            if last >= lasts.end || self.has_given_up() {
                return;
            }
            self.bound.heavy.push(HeavyBlock { first, last, excess });
            lasts.start = last + 1;
        }
    }

    /// Returns the first of `lasts` for which a block may weigh more than it costs, and by how
    /// much. If there is none, that is the end of `lasts`.
    #[inline(always)]
    fn pass_light_blocks(&mut self, firsts: Range<usize>, lasts: Range<usize>) -> (usize, Cost) {
        let (items, latest) = (&self.bound.items[..=lasts.end], firsts.end - 1);
        let (from, weight_before) =
            (self.bound.items[latest].node, self.bound.items[firsts.start].before);
        let mut last = lasts.start;
        while last < lasts.end {
            self.prices += 1;
            // This block lies inside all that are left to check, so each of them costs at least as
            // much.
            let most = weight_before + (self.price)(from, items[last].node + 1);
            // A block usually costs more than it weighs by about two items, for its overhead, and
            // by 3/16 of its weight. Going on from that guess, and not from the price itself, lets
            // the CPU work on the next price before this one is known.
            let room = 2 + (last - latest) * 3 / 16;
            let guess = lasts.end.min(last + 1 + room.saturating_sub(firsts.len()));
            if most >= UNFIT {
                break;
            } else if items[guess].before <= most {
                last = guess;
            } else if items[last + 1].before <= most {
                last += items[last + 1..guess].partition_point(|next| next.before <= most);
            } else {
                return (last, items[last + 1].before - most);
            }
        }
        (lasts.end, 0)
    }

    fn has_given_up(&self) -> bool {
        let LowerBound { items, heavy } = &*self.bound;
        heavy.len() >= items.len() || self.prices / MOST_PRICES_PER_STOP > items.len()
    }
}
