//! Finds the edges that the paper's search follows from one node.
//!
//! Costs are divided into classes that grow by a factor of up to 1 + epsilon. From each node, one edge
//! is needed for each class: a block that is about as long as it can be within that class's cost. Each
//! class has a window that slides along the input to find it. docs/algorithm.md has the argument for
//! the bound.

use super::graph::Tree;
use super::{BIT, Cost, Node, Nodes, UNFIT};
use crate::base::error::Result;
use crate::base::{memory, simd};

/// Blocks that share their start: the paper's `Remove`, `Append` and `Size`.
pub trait Windows {
    /// Moves the start of every window forward to `start`.
    fn remove(&mut self, start: Node);
    /// Moves one window's end to `end` and returns the window's cost.
    fn size(&mut self, window: usize, end: Node) -> Cost;
    /// The cost of any block, apart from the windows. It may be quicker near the blocks before.
    fn price(&mut self, from: Node, to: Node) -> Cost;
    /// The least that a block's cost grows by from ending at `end` to ending one node later.
    fn least_growth(&self, _end: Node) -> Cost {
        0
    }
}

/// A range of costs. An edge serves for the class if it costs from `low` to `high`. That band is the
/// top of the class, and the next class starts at `low`.
#[derive(Clone, Copy)]
struct Class {
    low: Cost,
    high: Cost,
}

/// The band is the top eighth of its class. With a wider band, windows could be skipped for longer, but
/// more classes would be needed.
const BAND_SHARE: Cost = 8;

/// Edges that the bound does not need are still tried, since they improve the plan. But the next try
/// waits until the start has moved by an eighth of the edge's length.
const OPTIONAL_REST_SHARE: usize = 8;

/// A window's last edge.
#[derive(Clone, Copy, Default)]
struct Window {
    start: Node,
    end: Node,
    cost: Cost,
    rest: Rest,
    /// What holds for this window and all active ones after it.
    rest_of_longer: Rest,
}

/// This window can be skipped at later nodes: its last edge is as good as theirs, as long as they lie
/// before the position `until` and cost at least `distance` to reach.
#[derive(Clone, Copy, Default)]
struct Rest {
    until: usize,
    distance: Cost,
    /// If set, the window may be skipped only at nodes where a shorter edge has already kept the bound.
    optional: bool,
}

impl Rest {
    const FOREVER: Self = Self { until: usize::MAX, distance: 0, optional: false };

    #[inline]
    fn covers(self, position: usize, distance: Cost, bound_kept: bool) -> bool {
        position < self.until && distance >= self.distance && (bound_kept || !self.optional)
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        let optional = self.optional || other.optional;
        Self {
            until: self.until.min(other.until),
            distance: self.distance.max(other.distance),
            optional,
        }
    }
}

/// The longest edge found so far from one node.
#[derive(Clone, Copy)]
struct Reach {
    end: Node,
    cost: Cost,
    beyond: Beyond,
}

/// The cost of the block one node longer.
#[derive(Clone, Copy)]
enum Beyond {
    AtLeast(Cost),
    Exactly(Cost),
}

impl Reach {
    #[inline]
    fn is_longest_within(&self, high: Cost) -> bool {
        let (Beyond::AtLeast(cost) | Beyond::Exactly(cost)) = self.beyond;
        cost > high
    }
}

/// What is known of the costs beforehand.
pub struct Costs {
    /// Each cost is either exactly `least`, or at least `unit` more. None that matters is above `most`.
    pub least: Cost,
    pub unit: Cost,
    pub most: Cost,
    /// Whether removing the first of a block's n symbols lowers its cost by at most 2 log2(n) + 4 bits.
    pub gradual: bool,
    /// The most that one more cut can add, if there is a limit and any block is quick to price.
    pub cut: Option<Cost>,
}

#[derive(Default)]
pub struct Edges {
    classes: Vec<Class>,
    states: Vec<Window>,
    /// How many classes lie below the cost of the longest block. That block serves as the edge for all
    /// higher ones.
    active: usize,
    /// A block that costs more than this can be cut into pieces of this cost, which adds at most
    /// epsilon times its own. So the bound needs no dearer edges.
    enough: Cost,
    /// The classes that have a window. The rest are past `enough`, and are priced without one.
    sliding: usize,
    gradual: bool,
}

impl Edges {
    /// Prepares for a search under these costs, in the memory of the one before.
    pub fn restart(&mut self, epsilon_ppm: i64, costs: Costs) -> Result<()> {
        let (Costs { least, unit, most, gradual, cut }, classes) = (costs, &mut self.classes);
        classes.clear();
        let mut floor = least;
        while floor <= most {
            let width =
                (i128::from(floor) * i128::from(epsilon_ppm) / 1_000_000).min(UNFIT.into()) as Cost;
            let (high, band) = ((floor + width).min(UNFIT - 1), width.min(floor) / BAND_SHARE);
            memory::push(classes, Class { low: high + 1 - band, high })?;
            floor = if high < UNFIT - 1 { (high + 1 - band).max(least + unit) } else { Cost::MAX };
        }
        let spare_ppm = epsilon_ppm - epsilon_ppm / BAND_SHARE;
        let enough = cut.map_or(UNFIT, |cut| cut + cut.saturating_mul(1_000_000) / spare_ppm);
        // Two more classes slide than `enough` asks for. An edge can fall short of its band, when one
        // more node would take it past the band, and the next class is then needed.
        self.sliding = classes.len().min(classes.partition_point(|class| class.low < enough) + 2);
        (self.active, self.enough, self.gradual) = (0, enough, gradual);
        self.states.clear();
        memory::resize(&mut self.states, classes.len(), Window::default())
    }

    /// How many windows it needs: one for the longest block, and one for each class that slides.
    pub fn windows(&self) -> usize {
        1 + self.sliding
    }

    /// Relaxes the edges from `node`, where the windows start.
    pub fn follow(
        &mut self,
        node: Node,
        nodes: &Nodes,
        windows: &mut dyn Windows,
        tree: &mut Tree,
    ) {
        let (position, distance) = (nodes.position(node), tree.distance[node]);
        let (nearest, furthest) = (nodes.nearest(node), nodes.furthest(node));
        let sliding = self.sliding;
        let mut follow = |tree: &mut Tree, window: usize, end: Node| {
            simd::prefetch(&tree.distance[end]);
            simd::prefetch(&tree.back[end]);
            let cost = if window <= sliding {
                windows.size(window, end)
            } else {
                windows.price(node, end)
            };
            tree.relax(node, end, cost);
            Reach {
                end,
                cost,
                beyond: Beyond::AtLeast(
                    cost + if end < furthest { windows.least_growth(end) } else { 0 },
                ),
            }
        };
        let longest = follow(tree, 0, furthest);
        let was_active = self.active;
        self.activate(longest.cost);

        let mut reach = Reach { end: nearest - 1, cost: 0, beyond: Beyond::AtLeast(0) };
        let (mut visited, mut bound_kept) = (0, false);
        for (class, state) in self.classes[..self.active].iter().zip(&mut self.states) {
            if self.active <= was_active
                && state.rest_of_longer.covers(position, distance, bound_kept)
            {
                break;
            }
            visited += 1;
            if state.rest.covers(position, distance, bound_kept) {
                bound_kept |= class.low >= self.enough;
                continue;
            }
            if reach.is_longest_within(class.high) {
                continue;
            }
            if let (Beyond::Exactly(cost), true) = (reach.beyond, reach.cost < class.low) {
                reach = Reach { end: reach.end + 1, cost, beyond: Beyond::AtLeast(cost) };
            }
            if reach.cost < class.low {
                reach = find(class, state, node, reach, longest, |end| follow(tree, visited, end));
            }
            (state.start, state.end, state.cost) = (node, reach.end, reach.cost);
            if bound_kept {
                let length = nodes.position(reach.end) - position;
                state.rest = Rest {
                    until: position + length / OPTIONAL_REST_SHARE + 1,
                    distance: 0,
                    optional: true,
                };
            } else if self.gradual && (class.low..=class.high).contains(&reach.cost) {
                let most_per_symbol = 2 * (nodes.position(reach.end) - position).ilog2() + 6;
                let symbols =
                    ((reach.cost - class.low) / BIT).min(u32::MAX.into()) as u32 / most_per_symbol;
                state.rest =
                    Rest { until: position + symbols as usize + 1, distance, optional: false };
            }
            bound_kept |= reach.cost >= self.enough;
        }
        let beyond = self.states[..self.active].get(visited);
        let mut longer = beyond.map_or(Rest::FOREVER, |state| state.rest_of_longer);
        for state in self.states[..visited].iter_mut().rev() {
            longer = longer.and(state.rest);
            state.rest_of_longer = longer;
        }
    }

    fn activate(&mut self, longest: Cost) {
        while self.classes.get(self.active).is_some_and(|class| class.high < longest) {
            self.active += 1;
        }
        while self.active > 0 && self.classes[self.active - 1].high >= longest {
            self.active -= 1;
        }
    }
}

/// Finds an edge whose cost is in the class's band, or else the longest that is not above the band. It
/// lies between `short`, which is below the band, and `long`, which is above.
///
/// Each guess moves the window's end by at most twice as far as it has already moved. So even if every
/// guess is wrong, the total sliding is linear in the input.
#[inline]
fn find(
    class: &Class,
    last: &Window,
    start: Node,
    mut short: Reach,
    mut long: Reach,
    mut follow: impl FnMut(Node) -> Reach,
) -> Reach {
    let aim = (class.high - (class.high - class.low) / 4) as f32;
    // Lengths fit in 32 bits, which convert to and from floats in fewer steps than 64.
    let at_this_rate = |length: usize, cost: Cost| {
        start + (length as u32 as f32 * aim / (cost + 1) as f32).min(1e9) as u32 as usize
    };
    let (mut at, mut stride) = (last.end.max(short.end), 2 * (start - last.start).max(1));
    let mut wanted = at_this_rate(last.end - last.start, last.cost);
    let (mut too_short, mut too_long) = (false, false);
    while short.end + 1 < long.end {
        let end =
            wanted.clamp(at.saturating_sub(stride), at + stride).clamp(short.end + 1, long.end - 1);
        let tried = follow(end);
        if tried.cost > class.high {
            (long, too_long) = (tried, true);
        } else if tried.cost < class.low && !tried.is_longest_within(class.high) {
            (short, too_short) = (tried, true);
        } else {
            return tried;
        }
        stride += at.abs_diff(end);
        at = end;
        wanted = if too_short && too_long {
            short.end.midpoint(long.end)
        } else {
            at_this_rate(end - start, tried.cost)
        };
    }
    Reach { beyond: Beyond::Exactly(long.cost), ..short }
}
