//! The search of Ferragina, Nitto and Venturini (Section 3): a shortest path over a graph that is
//! pruned to one edge from each node for each class of cost.

use super::graph::Tree;
use super::{Cost, Node, Nodes, UNFIT};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::simd::{self, Kernel, Vectors};

/// A node is skipped if a later one is reached as cheaply. This is how many nodes ahead to look for
/// one.
const DOMINANCE_REACH: usize = 512;
const EXPANSIONS_PER_POLL: usize = 256;

/// Finds the first of `distances` that is no greater than `here`. It ORs the signs of 32 differences at
/// a time, which the compiler turns into vector operations.
struct FirstAsCheap<'a> {
    distances: &'a [Cost],
    here: Cost,
}

impl Kernel for FirstAsCheap<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run(self, _: impl Vectors) -> Option<usize> {
        const STEP: usize = 32;
        for (index, part) in self.distances.chunks(STEP).enumerate() {
            let signs = part.iter().fold(0, |signs, &later| signs | (later - self.here - 1));
            if signs < 0 {
                return Some(index * STEP + part.iter().position(|&later| later <= self.here)?);
            }
        }
        None
    }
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
}

impl PrunedSearch {
    pub fn new() -> Result<Self> {
        Ok(Self { tree: Tree::new(1)?, root: 0, cursor: 0, skips_dominated: true })
    }

    pub fn cursor(&self) -> Node {
        self.cursor
    }

    /// Has `follow` relax the edges of every node before `stop` that could matter, in order.
    pub fn extend(
        &mut self,
        nodes: &Nodes,
        stop: Node,
        mut follow: impl FnMut(Node, &mut Tree),
        poll: &mut dyn FnMut() -> Result<()>,
    ) -> Result<()> {
        self.tree.grow(nodes.last() + 1)?;
        let mut expansions = 0;
        while self.cursor < stop {
            let node = self.cursor;
            let here = self.tree.distance[node];
            // A later node reached as cheaply has a cheaper rest of the way too (Lemma 1).
            let ahead = &self.tree.distance[node + 1..];
            let skipped = match self.skips_dominated {
                true => simd::run(FirstAsCheap {
                    distances: &ahead[..ahead.len().min(DOMINANCE_REACH)],
                    here,
                }),
                false => (here >= UNFIT).then_some(0),
            };
            if let Some(skipped) = skipped {
                self.cursor += skipped + 1;
                continue;
            }
            follow(node, &mut self.tree);
            self.cursor += 1;
            expansions += 1;
            if expansions % EXPANSIONS_PER_POLL == 0 {
                poll()?;
            }
        }
        Ok(())
    }

    /// The cost between two nodes of one path.
    pub fn between(&self, from: Node, to: Node) -> Cost {
        self.tree.distance[to] - self.tree.distance[from]
    }

    /// The cuts, new since the last call, that every surviving path shares.
    pub fn take_shared(&mut self) -> Result<Vec<Node>> {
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

    pub fn take_through(&mut self, target: Node) -> Result<Vec<Node>> {
        if !self.tree.reaches(target) {
            return Err(Error::NothingFits);
        }
        let path = self.tree.path(self.root, target)?;
        (self.root, self.cursor) = (target, self.cursor.max(target));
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
        let frees_enough = nodes.position(parent) >= nodes.end().div_ceil(4);
        let target = if frees_enough { parent } else { best };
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
