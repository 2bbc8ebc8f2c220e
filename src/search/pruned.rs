//! The search of Ferragina, Nitto and Venturini (Section 3): from each node, one edge for each
//! class of cost, found by sliding windows. docs/algorithm.md has the argument for the bound.

use super::graph::Tree;
use super::{BIT, Cost, Node, Nodes, UNFIT};
use crate::error::Result;
use crate::memory;

/// Blocks that share their start: the paper's `Remove`, `Append` and `Size`.
pub trait Windows {
    /// Moves the start of every window forward to `start`.
    fn remove(&mut self, start: Node);
    /// Moves one window's end to `end` and returns the window's cost.
    fn size(&mut self, window: usize, end: Node) -> Cost;
    /// The cost of any block, apart from the windows. It may be quicker near the blocks before.
    fn price(&mut self, from: Node, to: Node) -> Cost;
}

/// A window rests while its cost is at least `low`, and never grows past `high`.
#[derive(Clone, Copy)]
pub struct Class {
    low: Cost,
    high: Cost,
}

/// The share of a class's width that its window may rest in. More means longer, cheaper runs of
/// `Append`, but more classes.
const REST_SHARE: Cost = 8;
/// Caps the rest, per symbol between nodes, so that long blocks can end in many places.
const MOST_REST: Cost = 512 * BIT;
/// How many nodes ahead to look for one that makes the current node pointless.
const DOMINANCE_REACH: usize = 48;
const EXPANSIONS_PER_POLL: usize = 256;

/// Classes for costs that are `least`, or between a bit more than that and `most`.
pub fn classes(epsilon_ppm: i64, least: Cost, most: Cost, spacing: usize) -> Vec<Class> {
    let mut classes = Vec::new();
    let mut floor = least;
    while floor <= most {
        let width = (i128::from(floor) * i128::from(epsilon_ppm) / 1_000_000) as Cost;
        let high = floor + width;
        let low = high + 1 - (width / REST_SHARE).min(MOST_REST.saturating_mul(spacing as Cost));
        classes.push(Class { low, high });
        floor = low.max(least + BIT);
    }
    classes
}

/// A search that goes on as input arrives.
pub struct Search {
    tree: Tree,
    /// The last node that is certain to be a cut.
    root: Node,
    /// The first node whose edges have not been followed.
    cursor: Node,
}

#[derive(Clone, Copy)]
struct Window {
    end: Node,
    /// The start at which the window last grew.
    grown_at: Node,
}

/// The longest edge found so far from one node.
#[derive(Clone, Copy)]
struct Reach {
    end: Node,
    cost: Cost,
    /// The cost of the block one node longer, or 0 if unknown.
    beyond: Cost,
}

impl Search {
    pub fn new() -> Result<Self> {
        Ok(Self { tree: Tree::new(1)?, root: 0, cursor: 0 })
    }

    pub fn cursor(&self) -> Node {
        self.cursor
    }

    /// Follows the edges of every node before `stop`. The windows start out empty at the cursor.
    pub fn extend(
        &mut self,
        nodes: &Nodes,
        stop: Node,
        classes: &[Class],
        windows: &mut dyn Windows,
        poll: &mut dyn FnMut() -> Result<()>,
    ) -> Result<()> {
        self.tree.grow(nodes.last() + 1)?;
        let mut states = memory::filled(Window { end: 0, grown_at: self.cursor }, classes.len())?;
        let mut expansions = 0;
        while self.cursor < stop {
            let node = self.cursor;
            let here = self.tree.distance[node];
            // A later node reached as cheaply has a cheaper rest of the way too (Lemma 1).
            let ahead = &self.tree.distance[node + 1..];
            if let Some(skipped) =
                ahead.iter().take(DOMINANCE_REACH).position(|&later| later <= here)
            {
                self.cursor += skipped + 1;
                continue;
            }
            windows.remove(node);
            self.expand(node, nodes, classes, &mut states, windows);
            self.cursor += 1;
            expansions += 1;
            if expansions % EXPANSIONS_PER_POLL == 0 {
                poll()?;
            }
        }
        Ok(())
    }

    fn expand(
        &mut self,
        node: Node,
        nodes: &Nodes,
        classes: &[Class],
        states: &mut [Window],
        windows: &mut dyn Windows,
    ) {
        let limit = nodes.furthest(node);
        let mut reach = Reach { end: nodes.nearest(node), cost: -1, beyond: 0 };
        for (window, (class, state)) in classes.iter().zip(states).enumerate() {
            if reach.cost >= class.low || reach.beyond > class.high {
                continue;
            }
            let mut follow = |end: Node| {
                let cost = windows.size(window, end);
                self.tree.relax(node, end, cost);
                cost
            };
            if state.end > reach.end || reach.cost < 0 {
                let end = state.end.max(reach.end);
                reach = Reach { end, cost: follow(end), beyond: 0 };
            }
            if reach.cost < class.low && reach.end < limit {
                reach = grow(reach, node, limit, node - state.grown_at, class, follow);
                state.grown_at = node;
            }
            state.end = reach.end;
            if reach.end == limit {
                break;
            }
        }
    }

    /// The cuts, new since the last call, that every surviving path shares.
    pub fn take_shared(&mut self) -> Result<Vec<Node>> {
        let mut cheapest_later = UNFIT;
        let mut tips = Vec::new();
        for node in (self.cursor..self.tree.distance.len()).rev() {
            if self.tree.distance[node] < cheapest_later {
                cheapest_later = self.tree.distance[node];
                memory::push(&mut tips, node)?;
            } else {
                self.tree.distance[node] = UNFIT;
            }
        }
        let shared = self.tree.shared(tips)?;
        self.take_through(shared)
    }

    pub fn take_through(&mut self, target: Node) -> Result<Vec<Node>> {
        let path = self.tree.path(self.root, target)?;
        self.root = target;
        Ok(path)
    }

    /// Settles on the most promising path, up to its last cut behind the cursor, and starts afresh.
    pub fn take_forced(&mut self, nodes: &Nodes) -> Result<Vec<Node>> {
        let base = self.tree.distance[self.root];
        let rate = |&tip: &Node| {
            let length = nodes.position(tip) - nodes.position(self.root);
            i128::from(self.tree.distance[tip] - base) * 1024 / length.max(1) as i128
        };
        let tips = || (self.cursor..self.tree.distance.len()).filter(|&tip| self.tree.reaches(tip));
        // Only tips near the cursor have seen all their edges, and their rates are comparable.
        let best = tips().take(4096).min_by_key(rate).unwrap_or(self.root);
        let parent = if best > self.root { self.tree.parent(best) } else { best };
        let target = if nodes.position(parent) >= nodes.end() / 4 { parent } else { best };
        let path = self.take_through(target)?;
        self.tree.distance[target + 1..].fill(UNFIT);
        self.cursor = target;
        Ok(path)
    }

    /// Forgets everything before `node`, which becomes node 0.
    pub fn rebase(&mut self, node: Node) {
        let base = self.tree.distance[self.root];
        self.tree.distance.drain(..node);
        self.tree.back.drain(..node);
        for distance in &mut self.tree.distance {
            *distance -= if *distance < UNFIT { base } else { 0 };
        }
        self.root -= node;
        self.cursor -= node;
    }
}

/// Lengthens a window until its cost is in its class or one more node would pass it. Steps are
/// never longer than the way that the window has already come, so overshoots stay linear in total.
#[inline]
fn grow(
    mut reach: Reach,
    start: Node,
    limit: Node,
    mut stride: usize,
    class: &Class,
    mut follow: impl FnMut(Node) -> Cost,
) -> Reach {
    let mut too_far = None;
    loop {
        let room = (class.high - reach.cost) as f32;
        let at_this_rate = 0.9 * room * (reach.end - start) as f32 / (reach.cost + 1) as f32;
        let most = too_far.map_or(limit - reach.end, |(end, _)| (end - reach.end) / 2);
        let step = (at_this_rate as usize).min(stride).min(most).max(1);
        let cost = follow(reach.end + step);
        if cost > class.high {
            too_far = Some((reach.end + step, cost));
        } else {
            reach = Reach { end: reach.end + step, cost, beyond: 0 };
            stride += step;
            if cost >= class.low || reach.end == limit {
                return reach;
            }
        }
        if let Some((_, beyond)) = too_far.filter(|&(end, _)| end == reach.end + 1) {
            return Reach { beyond, ..reach };
        }
    }
}
