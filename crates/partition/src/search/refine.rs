//! Improves a plan by moving, dropping and adding single cuts. No step raises its cost.
//!
//! A search that prices only some blocks leaves its cuts near their best places, and not on them.
//! [`Zoom`] has the three steps that mend that. [`improve`] applies them under one cost, and [`confirm`]
//! under a quick estimate that has an exact cost behind it.

use super::mixture::Mixture;
use super::{Cost, Cut, Node, Nodes, Price, UNFIT, priced};
use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;

const MOST_POINTS: usize = 4;
/// Where only one place is tried on each side of a cut, it may move this many times at one radius.
const MOST_REPEATS: usize = 4;

/// Moves or drops each cut of a plan. If costs are quick to work out, it looks at more places, and also
/// tries a new cut in each block.
pub fn improve(
    nodes: &Nodes,
    mut plan: Vec<Cut>,
    has_quick_costs: bool,
    price: &mut impl Price,
) -> Result<Vec<Cut>> {
    let radius = nodes.at_or_before(nodes.max_block / 8).max(2);
    let zoom = Zoom { radius, points: if has_quick_costs { 3 } else { 2 }, finest: 1 };
    zoom.polish(nodes, &mut plan, price);
    if has_quick_costs {
        zoom.split(nodes, &mut plan, &mut Vec::new(), price)?;
        zoom.polish(nodes, &mut plan, price);
    }
    Ok(plan)
}

/// A cost that has a quick estimate and a slow exact form.
pub trait Estimated {
    fn estimate(&mut self, from: Node, to: Node) -> Cost;
    fn exact(&mut self, from: Node, to: Node) -> Cost;
}

/// Moves the cuts of `ends` by up to `step` nodes under the estimate, to within `finest` nodes of
/// their best places.
pub fn by_estimate(
    nodes: &Nodes,
    ends: &[Node],
    step: usize,
    finest: usize,
    costs: &mut impl Estimated,
) -> Result<Vec<Cut>> {
    let estimate = &mut |from, to| costs.estimate(from, to);
    let mut plan = priced(ends, &mut *estimate)?;
    Zoom { radius: step, points: 3, finest }.polish(nodes, &mut plan, estimate);
    Ok(plan)
}

/// Moves the cuts of `ends` by up to `step` nodes under the estimate. Exact costs then choose between its
/// blocks and those of `known`, which is another plan with the same end, or empty. The result costs no
/// more than either. Each of the `exact_passes` then moves the cuts again, under exact costs.
pub fn confirm(
    nodes: &Nodes,
    ends: &[Node],
    known: &[Node],
    step: usize,
    exact_passes: usize,
    costs: &mut impl Estimated,
) -> Result<Vec<Cut>> {
    let mut plan = by_estimate(nodes, ends, step, 1, costs)?;
    let exact = &mut |from, to| costs.exact(from, to);
    Mixture::default().mix(nodes, &mut plan, known, exact)?;
    for pass in 0..exact_passes {
        if pass > 0 {
            Zoom { radius: 0, points: 4, finest: step }.split(
                nodes,
                &mut plan,
                &mut Vec::new(),
                exact,
            )?;
        }
        Zoom { radius: 256 << (2 * pass), points: 2 + pass, finest: 1 }
            .polish(nodes, &mut plan, exact);
    }
    Ok(plan)
}

/// How to look for a better place for a cut. `points` places are tried on each side of it, within `radius`
/// nodes. The same is then done around the best of them at a smaller radius, until the places are `finest`
/// nodes apart.
#[derive(Clone, Copy)]
pub struct Zoom {
    pub radius: usize,
    /// At most [`MOST_POINTS`].
    pub points: usize,
    pub finest: usize,
}

impl Zoom {
    /// Moves the cut between two blocks, of which the first starts at `from`, to the best place
    /// near it.
    #[inline]
    fn move_cut(
        &self,
        nodes: &Nodes,
        from: Node,
        [mut left, mut right]: [Cut; 2],
        price: &mut impl Price,
    ) -> [Cut; 2] {
        let to = right.end;
        let mut radius = self.radius.min((left.end - from).max(to - left.end));
        let mut lefts = [Cut::default(); 2 * MOST_POINTS];
        let (mut repeats, mut came_from) = (0, left.end);
        loop {
            let (cut, step) = (left.end, radius.div_ceil(self.points + 1).max(1));
            // All left blocks are priced before the right ones, so that a window which slides from one
            // block to the next has little way to go.
            let mut count = 0;
            for index in 0..=2 * self.points {
                let end = (cut + index * step).saturating_sub(self.points * step);
                if end != cut
                    && end != came_from
                    && end < to
                    && nodes.allow(from, end)
                    && nodes.allow(end, to)
                {
                    lefts[count] = Cut { end, cost: price(from, end) };
                    count += 1;
                }
            }
            for tried in lefts[..count].iter().filter(|tried| tried.cost < UNFIT) {
                let cost = price(tried.end, to);
                if cost < UNFIT && tried.cost + cost < left.cost + right.cost {
                    (left, right.cost) = (*tried, cost);
                }
            }
            // With one place on each side, a move may mean that the best place is further on still.
            if self.points == 1 && left.end != cut && repeats < MOST_REPEATS {
                (repeats, came_from) = (repeats + 1, cut);
            } else if step <= self.finest {
                return [left, right];
            } else {
                radius = step;
            }
        }
    }

    /// Moves each cut but the last to its best place, or drops it if one block is cheaper than two.
    #[inline]
    pub fn polish(&self, nodes: &Nodes, plan: &mut Vec<Cut>, price: &mut impl Price) {
        let Some(&(mut open)) = plan.first() else { return };
        let (mut from, mut kept) = (0, 0);
        for index in 1..plan.len() {
            let to = plan[index].end;
            // After many merges the open block is long. A radius that follows the next block's length
            // instead keeps the time linear.
            let near = Self { radius: self.radius.min((to - open.end).saturating_mul(4)), ..*self };
            let [left, right] = near.move_cut(nodes, from, [open, plan[index]], price);
            let merged = if nodes.too_long(from, to) { UNFIT } else { price(from, to) };
            if merged < UNFIT && merged <= left.cost + right.cost {
                open = Cut { end: to, cost: merged };
            } else {
                plan[kept] = left;
                (from, kept, open) = (left.end, kept + 1, right);
            }
        }
        plan[kept] = open;
        plan.truncate(kept + 1);
    }

    /// Cuts each block in two where that is cheaper. `spare` is a buffer.
    #[inline]
    pub fn split(
        &self,
        nodes: &Nodes,
        plan: &mut Vec<Cut>,
        spare: &mut Vec<Cut>,
        price: &mut impl Price,
    ) -> Result<()> {
        let (whole, mut from) = (Self { radius: usize::MAX, ..*self }, 0usize);
        spare.clear();
        memory::extend(spare, plan)?;
        plan.clear();
        memory::reserve(plan, 2 * spare.len())?;
        for &block in &*spare {
            let middle = from.midpoint(block.end);
            let parts = (nodes.allow(from, middle) && nodes.allow(middle, block.end)).then(|| {
                let halves = [(from, middle), (middle, block.end)];
                whole.move_cut(
                    nodes,
                    from,
                    halves.map(|(from, end)| Cut { end, cost: price(from, end) }),
                    price,
                )
            });
            match parts.filter(|[left, right]| left.cost + right.cost < block.cost) {
                Some(parts) => plan.extend(parts),
                None => plan.push(block),
            }
            from = block.end;
        }
        Ok(())
    }
}

/// The first cut moves from 2 to 3, and the one at 6 is dropped, since it only adds a header.
#[test]
fn a_worked_example() {
    use super::example::{BEST, nodes, price};
    let mut plan = priced(&[2, 5, 6, 7], price).unwrap();
    Zoom { radius: 1, points: 1, finest: 1 }.polish(&nodes(), &mut plan, &mut price);
    assert_eq!(plan, BEST);
}
