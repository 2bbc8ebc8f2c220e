//! Finds the edges that the paper's search follows from one node.
//!
//! Costs are divided into *classes*, each of which ends at up to 1 + epsilon times the cost at which it
//! begins. From each node, one edge is needed for each class: a block that is about as long as it can be
//! within that class. Any other block can then be replaced by an edge that is no shorter, and at most
//! 1 + epsilon times as dear. Each class has a *window* that slides along the input to find its edge.
//!
//! An edge need not be the very longest. It may cost anything in a *band* at the top of its class. So one
//! edge often serves for the next nodes too, and the window *rests* until it no longer does.

use crate::error::Result;
use crate::memory;
use crate::search::graph::Tree;
use crate::search::{BIT, Cost, Node, Nodes, UNFIT};
use alloc::vec::Vec;

/// Numbered blocks that share their start, and whose costs are kept up to date as their ends move. These
/// are the paper's `Remove`, `Append` and `Size`.
pub trait Windows {
    /// Moves the start of every window forward to `start`.
    fn remove(&mut self, start: Node);
    /// Moves one window's end to `end` and returns the window's cost.
    fn size(&mut self, window: usize, end: Node) -> Cost;
    /// The cost of any block. It moves no window, and may be quicker for a block near the previous ones.
    fn price(&mut self, from: Node, to: Node) -> Cost;
    /// A lower bound on how much dearer a block that ends at `end` becomes by taking in one more node.
    fn least_growth(&self, _end: Node) -> Cost {
        0
    }
}

/// A class, given by its band: an edge serves for the class if it costs from `low` to `high`. The next class
/// begins at `low`, so that it also covers the blocks that such an edge falls short of.
#[derive(Clone, Copy)]
struct Class {
    low: Cost,
    high: Cost,
}

/// The band is the top eighth of its class. With a wider band, windows could rest for longer, but
/// more classes would be needed.
const BAND_SHARE: Cost = 8;

/// Edges that the bound does not need are still tried, since they improve the plan. After each try, the
/// window rests until the start has moved by the edge's length divided by this.
const OPTIONAL_REST_SHARE: usize = 8;

/// The latest edge that a window has found.
#[derive(Clone, Copy, Default)]
struct Window {
    start: Node,
    end: Node,
    cost: Cost,
    rest: Rest,
    /// The nodes at which this window and those of all dearer active classes can rest together.
    rest_of_longer: Rest,
}

/// The later nodes at which a window can rest, since its latest edge is as good as theirs would be. They are
/// those that lie before the position `until`, and cost at least `distance` to reach.
#[derive(Clone, Copy, Default)]
struct Rest {
    until: usize,
    distance: Cost,
    /// If set, it rests only at nodes whose shorter edges are already enough to keep the bound.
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

/// An edge from the node that is being followed.
#[derive(Clone, Copy)]
struct Reach {
    end: Node,
    cost: Cost,
    beyond: Beyond,
}

/// What is known of the cost of the block that is one node longer than an edge.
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
pub struct CostShape {
    /// No block costs less.
    pub least: Cost,
    /// A block that costs more than `least` costs at least this much more.
    pub unit: Cost,
    /// No legal block costs more.
    pub most: Cost,
    /// Whether removing the first of a block's n symbols lowers its cost by at most 2 log2(n) + 4 bits.
    pub gradual: bool,
    /// The most that one more cut can add to a plan. It is given only if any block is quick to price
    /// without a window.
    pub cut: Option<Cost>,
}

#[derive(Default)]
pub struct Edges {
    classes: Vec<Class>,
    states: Vec<Window>,
    /// How many classes are *active*: those below the cost of the longest legal block. That block is the
    /// edge for all dearer classes.
    active: usize,
    /// A block that costs more than this can be cut into pieces of this cost, which adds at most
    /// epsilon times its own. So the bound needs no dearer edges.
    enough: Cost,
    /// How many classes have a window. The rest are past `enough`, and are priced without one.
    sliding: usize,
    gradual: bool,
}

impl Edges {
    /// Makes the classes for a new search, and uses the memory of the previous one again.
    pub fn restart(&mut self, epsilon_ppm: i64, shape: CostShape) -> Result<()> {
        let (CostShape { least, unit, most, gradual, cut }, classes) = (shape, &mut self.classes);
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
        // Two classes beyond `enough` get a window too. An edge falls short of its band if one more node
        // would take it past the band, and the bound then needs the next class's edge.
        self.sliding = classes.len().min(classes.partition_point(|class| class.low < enough) + 2);
        (self.active, self.enough, self.gradual) = (0, enough, gradual);
        self.states.clear();
        memory::resize(&mut self.states, classes.len(), Window::default())
    }

    /// How many windows it needs: one for the longest block, and one for each class that slides.
    pub fn windows(&self) -> usize {
        1 + self.sliding
    }

    /// Moves the windows' start to `node`, and adds that node's edges to the tree.
    ///
    /// The tree's entries for an edge's end are seldom in the cache. `prefetch` is shown them before the
    /// window slides there, so that it can ask the CPU for them, which safe Rust cannot.
    pub fn follow(
        &mut self,
        node: Node,
        nodes: &Nodes,
        windows: &mut dyn Windows,
        tree: &mut Tree,
        prefetch: impl Fn(&Cost, &u32),
    ) {
        windows.remove(node);
        let (position, distance) = (nodes.position(node), tree.distance[node]);
        let (furthest, sliding) = (nodes.furthest(node), self.sliding);
        let origin = &mut Origin {
            node,
            position,
            distance,
            furthest,
            sliding,
            nodes,
            windows,
            tree,
            prefetch,
        };
        let (longest, was_active) = (origin.try_edge(0, furthest), self.active);
        self.activate(longest.cost);
        // What was noted of the rests leaves out any class that has only now become active.
        let visited = self.follow_classes(origin, longest, self.active <= was_active);
        self.note_rests(visited);
    }

    /// Finds the edge of each active class whose window does not rest, from the cheapest class up. Returns
    /// how many classes it has visited. With `may_stop`, it stops once all dearer windows rest.
    #[inline(always)]
    fn follow_classes(
        &mut self,
        origin: &mut Origin<impl Fn(&Cost, &u32)>,
        longest: Reach,
        may_stop: bool,
    ) -> usize {
        let Origin { node, position, distance, nodes, .. } = *origin;
        let mut reach = Reach { end: nodes.nearest(node) - 1, cost: 0, beyond: Beyond::AtLeast(0) };
        let mut bound_kept = false;
        let classes = self.classes[..self.active].iter().zip(&mut self.states);
        for (index, (class, window)) in classes.enumerate() {
            if may_stop && window.rest_of_longer.covers(position, distance, bound_kept) {
                return index;
            }
            if window.rest.covers(position, distance, bound_kept) {
                bound_kept |= class.low >= self.enough;
            } else if !reach.is_longest_within(class.high) {
                reach =
                    class.edge(window, node, reach, longest, |end| origin.try_edge(index + 1, end));
                (window.start, window.end, window.cost) = (node, reach.end, reach.cost);
                if bound_kept {
                    window.rest = origin.optional_rest(reach);
                } else if self.gradual && (class.low..=class.high).contains(&reach.cost) {
                    window.rest = origin.rest_within_band(reach, class);
                }
                bound_kept |= reach.cost >= self.enough;
            }
        }
        self.active
    }

    /// Brings `rest_of_longer` up to date in the first `visited` windows.
    #[inline(always)]
    fn note_rests(&mut self, visited: usize) {
        let beyond = self.states[..self.active].get(visited);
        let mut longer = beyond.map_or(Rest::FOREVER, |state| state.rest_of_longer);
        for state in self.states[..visited].iter_mut().rev() {
            longer = longer.and(state.rest);
            state.rest_of_longer = longer;
        }
    }

    #[inline]
    fn activate(&mut self, longest: Cost) {
        while self.classes.get(self.active).is_some_and(|class| class.high < longest) {
            self.active += 1;
        }
        while self.active > 0 && self.classes[self.active - 1].high >= longest {
            self.active -= 1;
        }
    }
}

/// The node that is being followed.
struct Origin<'a, P> {
    node: Node,
    position: usize,
    distance: Cost,
    /// Where its longest legal block ends.
    furthest: Node,
    /// The highest number of a window that exists.
    sliding: usize,
    nodes: &'a Nodes<'a>,
    windows: &'a mut dyn Windows,
    tree: &'a mut Tree,
    prefetch: P,
}

impl<P: Fn(&Cost, &u32)> Origin<'_, P> {
    /// Prices the block to `end` in this window. Every block that is priced goes into the tree, since it
    /// can only improve the plan.
    #[inline(always)]
    fn try_edge(&mut self, window: usize, end: Node) -> Reach {
        (self.prefetch)(&self.tree.distance[end], &self.tree.back[end]);
        let cost = match window <= self.sliding {
            true => self.windows.size(window, end),
            false => self.windows.price(self.node, end),
        };
        self.tree.relax(self.node, end, cost);
        let growth = if end < self.furthest { self.windows.least_growth(end) } else { 0 };
        Reach { end, cost, beyond: Beyond::AtLeast(cost + growth) }
    }

    /// The rest after an edge that the bound does not need.
    #[inline(always)]
    fn optional_rest(&self, edge: Reach) -> Rest {
        let length = self.nodes.position(edge.end) - self.position;
        Rest {
            until: self.position + length / OPTIONAL_REST_SHARE + 1,
            distance: 0,
            optional: true,
        }
    }

    /// The rest after an edge in its class's band, under a gradual cost. It lasts until so many symbols
    /// have left the block's start that its cost could have fallen below the band.
    #[inline(always)]
    fn rest_within_band(&self, edge: Reach, class: &Class) -> Rest {
        let most_per_symbol = 2 * (self.nodes.position(edge.end) - self.position).ilog2() + 6;
        let symbols = ((edge.cost - class.low) / BIT).min(u32::MAX.into()) as u32 / most_per_symbol;
        Rest {
            until: self.position + symbols as usize + 1,
            distance: self.distance,
            optional: false,
        }
    }
}

impl Class {
    /// This class's edge from `start`, given the edge of the class before and the longest legal block.
    #[inline(always)]
    fn edge(
        &self,
        window: &Window,
        start: Node,
        mut shorter: Reach,
        longest: Reach,
        try_edge: impl FnMut(Node) -> Reach,
    ) -> Reach {
        // The class before may have priced one node more than its edge, and that block is ours for free.
        if let (Beyond::Exactly(cost), true) = (shorter.beyond, shorter.cost < self.low) {
            shorter = Reach { end: shorter.end + 1, cost, beyond: Beyond::AtLeast(cost) };
        }
        if shorter.cost < self.low {
            find(self, window, start, shorter, longest, try_edge)
        } else {
            shorter
        }
    }
}

/// Finds an edge whose cost is in the class's band, or else the longest that is not above the band. It
/// lies between `short`, which is below the band, and `long`, which is above.
///
/// It guesses the end from the cost for each node of the window's `last` edge. Each guess moves the window's
/// end by at most twice as far as it has already moved. So even if every guess is wrong, the total sliding
/// is linear in the input.
#[inline]
fn find(
    class: &Class,
    last: &Window,
    start: Node,
    mut short: Reach,
    mut long: Reach,
    mut try_edge: impl FnMut(Node) -> Reach,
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
        let tried = try_edge(end);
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
