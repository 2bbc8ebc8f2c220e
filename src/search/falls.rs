//! Looks for a sign that a cost is far from monotone: a block that is much dearer than a longer one
//! around it, or that does not fit though the longer one does.
//!
//! The lazy search would seldom see that by itself, since it does not price what it has ruled out. So
//! each *probe* grows one block from a stop, and watches its cost.

use super::stops::Stops;
use super::{Cost, Node, Nodes, Price, UNFIT};
use std::ops::Range;

/// Every probe goes on to this many nodes, every second one twice as far, and so on. The long blocks,
/// which may take long to price, are then few.
const LEAST_REACH: usize = 128;
/// Past a block that does not fit, some probes try every length up to this. A format may allow
/// just one length there, and any one.
const MOST_LENGTHS_IN_A_ROW: usize = 4096;
/// The golden ratio's part of 2^32. Steps of that spread the probes of each kind evenly over the stops,
/// however few there are.
const GOLDEN_STEP: u32 = 0x9e37_79b9;
/// A fall by up to a block's cost divided by this does not count. Elias-Fano's pointers make its cost
/// fall by about 1%, and pricing every block for that would take a thousand times as long.
const HARMLESS_DIVISOR: Cost = 32;

pub struct Probes<'a, P> {
    pub nodes: &'a Nodes<'a>,
    /// No block may end after this node.
    pub last: Node,
    /// What a block of the plan costs, on average.
    pub usual: Cost,
    pub price: &'a mut P,
    /// How many more prices to ask for. A probe that has begun is finished.
    pub budget: isize,
}

impl<P: Price> Probes<'_, P> {
    /// Whether a probe from any of these stops sees a fall.
    pub fn see_a_fall(&mut self, stops: &Stops, among: Range<usize>) -> bool {
        for probe in 0..among.len() as u32 {
            let offset = (u64::from(probe.wrapping_mul(GOLDEN_STEP)) * among.len() as u64) >> 32;
            let node = stops[among.start + offset as usize].node as Node;
            let reach = match probe {
                0 => usize::MAX,
                _ => LEAST_REACH.saturating_mul(1 << probe.trailing_zeros()),
            };
            let has_fallen = match probe % 4 {
                3 => self.grow_leftwards(node, reach),
                phase => self.grow_rightwards(node, reach, phase == 0),
            };
            if has_fallen || self.budget <= 0 {
                return has_fallen;
            }
        }
        false
    }

    fn grow_rightwards(&mut self, from: Node, reach: usize, is_thorough: bool) -> bool {
        let longest = self.last.min(self.nodes.furthest(from)) - from;
        self.grow(longest.min(reach), is_thorough, |length| (from, from + length))
    }

    fn grow_leftwards(&mut self, to: Node, reach: usize) -> bool {
        self.grow(to.min(reach), false, |length| (to - length, to))
    }

    /// Prices `block` for lengths up to `longest`, and returns whether its cost fell.
    fn grow(
        &mut self,
        longest: usize,
        is_thorough: bool,
        block: impl Fn(usize) -> (Node, Node),
    ) -> bool {
        let (mut length, mut dearest) = (0, 0);
        while length < longest {
            let tries_each = is_thorough && dearest >= UNFIT && length < MOST_LENGTHS_IN_A_ROW;
            length = if tries_each { length + 1 } else { next_length(length).min(longest) };
            let (from, to) = block(length);
            if self.nodes.allow(from, to) {
                let cost = (self.price)(from, to);
                self.budget -= 1;
                if cost < UNFIT && (dearest >= UNFIT || dearest - cost > self.harmless_fall(cost)) {
                    return true;
                }
                dearest = dearest.max(cost);
            }
        }
        false
    }

    /// How far a cost may fall to this `cost` and still count as monotone. The search loses no more
    /// than the fall on a block, so that is weighed against the plan's usual block. A fall by a quarter
    /// always counts, since the plan may be so poor that its blocks say nothing.
    fn harmless_fall(&self, cost: Cost) -> Cost {
        (self.usual.max(cost) / HARMLESS_DIVISOR).min(cost / 4)
    }
}

/// The lengths that a probe tries: all up to 16, then eight round ones in each doubling, and the one
/// just before each power of two, where a format's groups are the least full.
fn next_length(length: usize) -> usize {
    let spacing = 1 << ((length | 8).ilog2() - 3);
    let round = (length | (spacing - 1)) + 1;
    if round.is_power_of_two() && length + 1 < round { round - 1 } else { round }
}
