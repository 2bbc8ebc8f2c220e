//! Looks for a sign that a cost is far from monotone: a block that is much dearer than a longer one
//! around it, or that does not fit though the longer one does.
//!
//! The lazy search would seldom see that by itself, since it does not price what it has ruled out. So
//! each *probe* grows one block from a stop, and watches its cost.

use super::stops::Stops;
use super::{Cost, Node, Nodes, Price, UNFIT};
use core::ops::Range;

/// Every probe grows its block to this many nodes. Every second probe goes twice as far, every fourth four
/// times, and so on. So only a few of the blocks are long, and slow to price.
const LEAST_REACH: usize = 128;
/// After a block that does not fit, some probes try every length up to this. A format may allow just one
/// longer length, and nothing says which.
const MOST_LENGTHS_IN_A_ROW: usize = 4096;
/// 2^32 divided by the golden ratio. Its multiples, modulo 2^32, spread any number of probes evenly over
/// the stops.
const GOLDEN_STEP: u32 = 0x9e37_79b9;
/// A fall does not count unless it is more than a block's cost divided by this. Small falls, such as the
/// 1% in Elias-Fano, lose little, and pricing every block for them takes a thousand times as long.
const HARMLESS_DIVISOR: Cost = 32;

pub struct Probes<'a, P> {
    pub nodes: &'a Nodes<'a>,
    /// No block may end after this node.
    pub last: Node,
    /// What a block of the plan costs, on average.
    pub average: Cost,
    pub price: &'a mut P,
    /// How many more blocks may be priced. A probe that has begun is finished even so.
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

    /// The largest fall down to `cost` that does not count. The search loses at most that much on each
    /// block, so the fall is compared with the plan's average block. But the plan may be so poor that its
    /// average is far too high, so a fall by a quarter of `cost` always counts.
    fn harmless_fall(&self, cost: Cost) -> Cost {
        (self.average.max(cost) / HARMLESS_DIVISOR).min(cost / 4)
    }
}

/// The next length for a probe to try. It tries all up to 16, and then eight round ones in each doubling.
/// It also tries the one before each power of two, where a format's unfinished group is the longest.
#[inline]
fn next_length(length: usize) -> usize {
    let spacing = 1 << ((length | 8).ilog2() - 3);
    let round = (length | (spacing - 1)) + 1;
    if round.is_power_of_two() && length + 1 < round { round - 1 } else { round }
}
