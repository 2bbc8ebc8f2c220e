//! Improves a plan by moving, dropping and adding single cuts. No step raises its cost.
//!
//! Every search leaves its cuts near their best places and not on them, because it prunes edges or tries only
//! some candidates. [`Zoom`] has the three steps that mend that. [`improve`] and [`confirm`] are the two
//! orders in which they are taken: for one price, and for an estimate with an exact price behind it.

use super::{Cost, Node, Nodes, Price, UNFIT, blocks, graph};
use crate::base::error::Result;
use crate::base::memory;
use arrayvec::ArrayVec;
use std::ops::Range;

const MOST_POINTS: usize = 8;

/// Moves or drops each cut of a plan. If prices are quick to work out, it looks at more places, and also
/// tries a new cut in each block.
pub fn improve(
    nodes: &Nodes,
    mut ends: Vec<Node>,
    has_quick_prices: bool,
    price: &mut impl Price,
) -> Result<Vec<Node>> {
    let radius = nodes.at_or_before(nodes.max_block / 8).max(2);
    let zoom = Zoom { radius, points: if has_quick_prices { 3 } else { 2 }, finest: 1 };
    zoom.polish(nodes, &mut ends, price);
    if has_quick_prices {
        ends = zoom.split(nodes, &ends, price)?;
        zoom.polish(nodes, &mut ends, price);
    }
    Ok(ends)
}

/// A cost that has a quick estimate and a slow exact form.
pub trait Estimated {
    fn estimate(&mut self, from: Node, to: Node) -> Cost;
    fn exact(&mut self, from: Node, to: Node) -> Cost;
}

/// Moves the cuts of `ends` by up to `step` nodes under the estimate, and then has exact prices choose between
/// its blocks and those of `known`. That is another plan with the same end, or empty. The result costs no
/// more than either. Each of the `exact_passes` then moves the cuts again, under exact prices.
pub fn confirm(
    nodes: &Nodes,
    mut ends: Vec<Node>,
    known: &[Node],
    step: usize,
    exact_passes: usize,
    costs: &mut impl Estimated,
) -> Result<Vec<Node>> {
    let near = Zoom { radius: step, points: 3, finest: 1 };
    near.polish(nodes, &mut ends, &mut |from, to| costs.estimate(from, to));
    let mut exact = |from, to| costs.exact(from, to);
    ends = graph::best_mixture(nodes, &ends, known, &mut exact)?;
    for pass in 0..exact_passes {
        if pass > 0 {
            ends = Zoom { radius: 0, points: 4, finest: step }.split(nodes, &ends, &mut exact)?;
        }
        Zoom { radius: 256 << (2 * pass), points: 2 + pass, finest: 1 }
            .polish(nodes, &mut ends, &mut exact);
    }
    Ok(ends)
}

/// How to look for a better place: try `points` places on each side, then the same around the best
/// of them at a smaller radius, until places are `finest` nodes apart.
#[derive(Clone, Copy)]
pub struct Zoom {
    pub radius: usize,
    /// At most [`MOST_POINTS`].
    pub points: usize,
    pub finest: usize,
}

impl Zoom {
    /// The best place near `cut` to part `from..to`, and the cost of both blocks. `cost` is what
    /// a new place has to beat.
    pub fn best_cut(
        &self,
        nodes: &Nodes,
        Range { start: from, end: to }: Range<Node>,
        mut cut: Node,
        mut cost: Cost,
        price: &mut (impl Price + ?Sized),
    ) -> (Node, Cost) {
        let mut radius = self.radius.min((cut - from).max(to - cut));
        let mut lefts = ArrayVec::<_, { 2 * MOST_POINTS }>::new();
        loop {
            let step = radius.div_ceil(self.points + 1).max(1);
            let reach = self.points * step;
            let places =
                (0..=2 * self.points).filter_map(|index| (cut + index * step).checked_sub(reach));
            // All left blocks come first, which suits prices that slide from one block to the next.
            lefts.extend(
                places
                    .filter(|&place| {
                        place != cut
                            && place < to
                            && nodes.allow(from, place)
                            && nodes.allow(place, to)
                    })
                    .map(|place| (place, price(from, place))),
            );
            for (place, left) in lefts.drain(..).filter(|&(_, left)| left < UNFIT) {
                let total = left + price(place, to);
                if total < cost {
                    (cut, cost) = (place, total);
                }
            }
            if step <= self.finest {
                return (cut, cost);
            }
            radius = step;
        }
    }

    /// Moves each cut but the last to its best place, or drops it if one block is cheaper than two.
    pub fn polish(&self, nodes: &Nodes, ends: &mut Vec<Node>, price: &mut (impl Price + ?Sized)) {
        let Some(&first) = ends.first() else { return };
        let (mut from, mut cut, mut kept) = (0, first, 0);
        for index in 1..ends.len() {
            let to = ends[index];
            let apart = price(from, cut) + price(cut, to);
            // Bounding the radius by the new block keeps a long chain of merges linear.
            let near = Self { radius: self.radius.min((to - cut).saturating_mul(4)), ..*self };
            let (place, apart) = near.best_cut(nodes, from..to, cut, apart, price);
            if nodes.too_long(from, to) || price(from, to) > apart {
                ends[kept] = place;
                kept += 1;
                from = place;
            }
            cut = to;
        }
        ends[kept] = cut;
        ends.truncate(kept + 1);
    }

    /// Cuts each block in two where that is cheaper.
    pub fn split(
        &self,
        nodes: &Nodes,
        ends: &[Node],
        price: &mut (impl Price + ?Sized),
    ) -> Result<Vec<Node>> {
        let whole = Self { radius: usize::MAX, ..*self };
        let mut parted = memory::with_capacity(2 * ends.len())?;
        for (from, to) in blocks(ends) {
            let middle = from.midpoint(to);
            if nodes.allow(from, middle) && nodes.allow(middle, to) {
                let halves = price(from, middle) + price(middle, to);
                let (place, apart) = whole.best_cut(nodes, from..to, middle, halves, price);
                if apart < price(from, to) {
                    parted.push(place);
                }
            }
            parted.push(to);
        }
        Ok(parted)
    }
}
