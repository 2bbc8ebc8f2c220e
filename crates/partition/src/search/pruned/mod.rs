//! The search of Ferragina, Nitto and Venturini (Section 3 of their paper): a shortest path over a graph
//! that is pruned to a few edges from each node. [`Edges`] finds those.
//!
//! The search goes through the nodes from left to right, and *follows* each: it prices the node's edges,
//! and shortens the paths to their ends. The nodes that a path reaches, and that have not been followed
//! yet, are the *tips*. A stream can emit the cuts that the paths to all tips share.

mod edges;

use super::graph::Tree;
use super::{Cost, Cut, Node, Nodes, Poll, UNFIT, frees_enough};
use crate::error::{Error, Result};
use crate::memory;
use alloc::vec::Vec;
pub use edges::{CostShape, Edges, Windows};

/// A node is skipped if a later one is reached as cheaply. This is how many nodes ahead to look for one.
const DOMINANCE_REACH: usize = 512;
const NODES_PER_POLL: usize = 256;
/// A forced cut chooses among this many tips, the nearest first. Tips further on still lack many of the
/// edges that lead to them, so their distances are too high to compare.
const MOST_COMPARED_TIPS: usize = 4096;

/// The index of the first of `distances` that is no greater than `here`. It ORs the signs of 32
/// differences at a time, which the compiler turns into vector operations.
#[inline(always)]
pub fn first_as_cheap(distances: &[Cost], here: Cost) -> Option<usize> {
    const STEP: usize = 32;
    for (index, part) in distances.chunks(STEP).enumerate() {
        let signs = part.iter().fold(0, |signs, &later| signs | (later - here - 1));
        if signs < 0 {
            return Some(index * STEP + part.iter().position(|&later| later <= here)?);
        }
    }
    None
}

/// A search that goes on as input arrives.
pub struct PrunedSearch {
    tree: Tree,
    /// The last node that is certain to be a cut.
    root: Node,
    /// The first node whose edges have not been followed.
    cursor: Node,
    /// Whether to pass over a node if a later one is reached as cheaply. That is safe only for a
    /// cost that never falls as a block grows.
    pub skips_dominated: bool,
    /// [`first_as_cheap`], which a caller may compile again for wider vectors than this crate can ask for.
    pub scan: fn(&[Cost], Cost) -> Option<usize>,
}

impl PrunedSearch {
    pub fn new() -> Result<Self> {
        Ok(Self {
            tree: Tree::new(1)?,
            root: 0,
            cursor: 0,
            skips_dominated: true,
            scan: first_as_cheap,
        })
    }

    pub fn cursor(&self) -> Node {
        self.cursor
    }

    /// Calls `follow` for each node before `stop` that could lie on the best path, from left to right.
    pub fn extend(
        &mut self,
        nodes: &Nodes,
        stop: Node,
        mut follow: impl FnMut(Node, &mut Tree),
        poll: Poll,
    ) -> Result<()> {
        self.tree.grow(nodes.last() + 1)?;
        let mut followed = 0;
        while self.cursor < stop {
            let node = self.cursor;
            let here = self.tree.distance[node];
            // The rest of the way is no dearer from a later node (the paper's Lemma 1). So if one is
            // reached as cheaply, this node and those in between need not be followed.
            let ahead = &self.tree.distance[node + 1..];
            let skipped = match self.skips_dominated {
                true => (self.scan)(&ahead[..ahead.len().min(DOMINANCE_REACH)], here),
                false => (here >= UNFIT).then_some(0),
            };
            if let Some(skipped) = skipped {
                self.cursor += skipped + 1;
                continue;
            }
            follow(node, &mut self.tree);
            self.cursor += 1;
            followed += 1;
            if followed % NODES_PER_POLL == 0 {
                poll()?;
            }
        }
        Ok(())
    }

    /// Takes the blocks that the paths to all tips share. First it forgets the tips that would be skipped.
    pub fn take_shared(&mut self) -> Result<Vec<Cut>> {
        let mut cheapest_later = UNFIT;
        let mut tips = Vec::new();
        for node in (self.cursor..self.tree.distance.len()).rev() {
            if self.tree.distance[node] < cheapest_later {
                if self.skips_dominated {
                    cheapest_later = self.tree.distance[node];
                }
                memory::push(&mut tips, node)?;
            } else {
                self.tree.distance[node] = UNFIT;
            }
        }
        if tips.is_empty() {
            return Err(Error::NothingFits);
        }
        let shared = self.tree.shared(tips)?;
        self.take_through(shared)
    }

    /// Takes the blocks on the path from the root to `target`, which becomes the root.
    pub fn take_through(&mut self, target: Node) -> Result<Vec<Cut>> {
        if !self.tree.reaches(target) {
            return Err(Error::NothingFits);
        }
        let cut = |end: Node| {
            let cost = self.tree.distance[end] - self.tree.distance[self.tree.parent(end)];
            Cut { end, cost }
        };
        let path = memory::collect(self.tree.path(self.root, target)?.into_iter().map(cut))?;
        (self.root, self.cursor) = (target, self.cursor.max(target));
        Ok(path)
    }

    /// Takes the blocks of the path that is the cheapest for its length, and forgets all other paths.
    pub fn take_forced(&mut self, nodes: &Nodes) -> Result<Vec<Cut>> {
        let base = self.tree.distance[self.root];
        let rate = |&tip: &Node| {
            let length = nodes.position(tip) - nodes.position(self.root);
            i128::from(self.tree.distance[tip] - base) * 1024 / length.max(1) as i128
        };
        let tips = || (self.cursor..self.tree.distance.len()).filter(|&tip| self.tree.reaches(tip));
        let best = tips().take(MOST_COMPARED_TIPS).min_by_key(rate).unwrap_or(self.root);
        let parent = if best > self.root { self.tree.parent(best) } else { best };
        let target = if frees_enough(nodes, parent) { parent } else { best };
        let path = self.take_through(target)?;
        self.tree.distance[target + 1..].fill(UNFIT);
        self.cursor = target;
        Ok(path)
    }

    /// Forgets everything before the root, which becomes node 0.
    pub fn rebase(&mut self) {
        let (node, base) = (self.root, self.tree.distance[self.root]);
        self.tree.distance.drain(..node);
        self.tree.back.drain(..node);
        for distance in &mut self.tree.distance {
            *distance -= if *distance < UNFIT { base } else { 0 };
        }
        (self.root, self.cursor) = (0, self.cursor - node);
    }
}

/// With an epsilon of 3, the first class ends at 16 bits, and the second at 62. So node 0 needs just two edges:
/// its blocks of 7 and of 60 bits. The block to node 2 is never priced, and the best plan is found without it.
#[test]
fn a_worked_example() {
    use super::BIT;
    use super::example::{BEST, nodes, price};
    /// The windows' start, which is all that so quick a cost needs, and the blocks that have been priced.
    struct Packer(Node, Vec<(Node, Node)>);
    impl Windows for Packer {
        fn remove(&mut self, start: Node) {
            self.0 = start;
        }

        fn size(&mut self, _: usize, end: Node) -> Cost {
            self.price(self.0, end)
        }

        fn price(&mut self, from: Node, to: Node) -> Cost {
            self.1.push((from, to));
            price(from, to) * BIT
        }
    }
    let (nodes, windows, mut edges) = (&nodes(), &mut Packer(0, Vec::new()), Edges::default());
    let shape = CostShape { least: 4 * BIT, unit: BIT, most: 60 * BIT, gradual: false, cut: None };
    edges.restart(3_000_000, shape).unwrap();
    let mut search = PrunedSearch::new().unwrap();
    let follow = |node, tree: &mut Tree| edges.follow(node, nodes, windows, tree, |_, _| {});
    search.extend(nodes, 7, follow, &mut || Ok(())).unwrap();
    assert_eq!(
        search.take_through(7).unwrap(),
        BEST.map(|cut| Cut { cost: cut.cost * BIT, ..cut })
    );
    assert!(windows.1.contains(&(0, 7)) && !windows.1.contains(&(0, 2)), "{:?}", windows.1);
}
