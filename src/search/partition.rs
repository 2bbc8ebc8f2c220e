//! Plans a whole list under a cost of which nothing is known, by one of the three [`Method`]s.
//!
//! - `Fast` runs the [`adaptive`](super::adaptive) beam search, and refines its cuts.
//! - `Bounded` does the same a little more closely, and then proves by a [`lower_bound`](super::lower_bound)
//!   that the plan is within 1 + epsilon of the best. Where that proof fails, it runs the paper's search,
//!   which needs none.
//! - `Exact` prices every block.

use super::adaptive::{AdaptiveBeam, Stop};
use super::graph::Tree;
use super::lower_bound::LowerBound;
use super::mixture::Mixture;
use super::pruned::PrunedSearch;
use super::refine::Zoom;
use super::windows::{Costs, Edges, PricedWindows, Windows};
use super::{Cost, Cut, Node, Nodes, Price, UNFIT, exact};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::Method;
use crate::base::workers::Poll;

/// For each effort: the beam's `step_cost` and `width`, and the number of `splits`. `Bounded` takes
/// the row after its effort's.
const EFFORTS: [(f32, usize, usize); 10] = [
    (3.0, 4, 0),
    (2.0, 5, 0),
    (1.5, 6, 0),
    (1.2, 7, 0),
    (0.95, 8, 0),
    (0.55, 10, 0),
    (0.45, 16, 1),
    (0.35, 22, 2),
    (0.25, 28, 2),
    (0.15, 32, 3),
];
/// If the quick searches find no plan that fits, every block is tried, unless there are more than this.
const MOST_BLOCKS_TO_TRY: u64 = 1 << 26;

/// How to search.
#[derive(Clone, Copy)]
pub struct Goal {
    pub method: Method,
    pub epsilon_ppm: i64,
    pub beam: AdaptiveBeam,
    /// How many times the beam's blocks are tried in two parts.
    pub splits: usize,
    /// Cuts are moved by at least this many nodes at first, however short the beam's steps were.
    pub least_radius: usize,
}

impl Goal {
    pub fn new(method: Method, effort: usize, epsilon_ppm: i64) -> Self {
        let (step_cost, width, splits) =
            EFFORTS[effort - 1 + usize::from(method == Method::Bounded)];
        let beam = AdaptiveBeam { step_cost, width, longest_step: usize::MAX, patience: 0.0 };
        Self { method, epsilon_ppm, beam, splits, least_radius: 0 }
    }
}

/// The buffers of the searches, which are used again for the next list.
#[derive(Default)]
pub struct Partition {
    plan: Vec<Cut>,
    spare: Vec<Cut>,
    stops: Vec<Stop>,
    bound: LowerBound,
    mixture: Mixture,
    tree: Tree,
    edges: Edges,
    ends: Vec<Node>,
}

impl Partition {
    /// The plan, which costs no more than `known` unless that is empty. `price` must give `UNFIT`
    /// for a block that is not legal, and less for all that fit.
    pub fn search(
        &mut self,
        nodes: &Nodes,
        goal: Goal,
        known: &[Node],
        price: &mut impl Price,
        poll: Poll,
    ) -> Result<&[Cut]> {
        let mut is_walked = false;
        if goal.method == Method::Exact {
            exact::best_plan(nodes, price, &mut self.tree, &mut self.plan, poll)?;
        } else {
            goal.beam.search(nodes, price, &mut self.stops, &mut self.plan)?;
            is_walked = !self.plan.is_empty();
            if !known.is_empty() {
                self.mixture.mix(nodes, &mut self.plan, known, price)?;
            }
        }
        poll()?;
        if self.plan.is_empty() {
            self.find_any_plan(nodes, goal, price, poll)?;
        }
        if goal.method != Method::Exact {
            self.refine(nodes, goal, price)?;
        }
        if goal.method == Method::Bounded {
            let total = super::total(&self.plan);
            let can_prove = is_walked && nodes.min_block == 1;
            if !(can_prove && self.bound.proves(total, goal.epsilon_ppm, &self.stops, price)?) {
                self.search_pruned(nodes, goal.epsilon_ppm, total, price, poll)?;
                self.refine(nodes, goal, price)?;
            }
        }
        poll().map(|()| &self.plan[..])
    }

    fn find_any_plan(
        &mut self,
        nodes: &Nodes,
        goal: Goal,
        price: &mut impl Price,
        poll: Poll,
    ) -> Result<()> {
        exact::any_plan(nodes, price, &mut self.tree, &mut self.plan)?;
        let are_few = nodes.last() as u64 * nodes.furthest(0) as u64 <= MOST_BLOCKS_TO_TRY;
        if self.plan.is_empty() && goal.method != Method::Exact && are_few {
            exact::best_plan(nodes, price, &mut self.tree, &mut self.plan, poll)?;
        }
        poll()?;
        if self.plan.is_empty() { Err(Error::NothingFits) } else { Ok(()) }
    }

    fn refine(&mut self, nodes: &Nodes, goal: Goal, price: &mut impl Price) -> Result<()> {
        // The beam's cuts lie within about one of its steps of their best places.
        let zoom = Zoom {
            radius: goal.least_radius.max(nodes.last() / self.stops.len()),
            points: 1,
            finest: 1,
        };
        zoom.polish(nodes, &mut self.plan, price);
        for _ in 0..goal.splits {
            zoom.split(nodes, &mut self.plan, &mut self.spare, price)?;
            zoom.polish(nodes, &mut self.plan, price);
        }
        Ok(())
    }

    /// Runs the paper's search, and mixes its plan into the one that costs `total`.
    fn search_pruned(
        &mut self,
        nodes: &Nodes,
        epsilon_ppm: i64,
        total: Cost,
        price: &mut impl Price,
        poll: Poll,
    ) -> Result<()> {
        // A block that costs more than a whole plan is of no use.
        let costs =
            Costs { least: 0, unit: 1, most: total, gradual: false, cut: None, forward_only: true };
        self.edges.restart(epsilon_ppm, costs)?;
        if nodes.furthest(0) <= 2 * self.edges.windows() && total < UNFIT {
            // Each class takes two prices at each node. That is more than all blocks would, and
            // they give the optimum.
            return exact::best_plan(nodes, price, &mut self.tree, &mut self.plan, poll);
        }
        let mut search = PrunedSearch::with_tree(std::mem::take(&mut self.tree))?;
        let mut windows = PricedWindows::new(&mut *price);
        let follow = |node, tree: &mut Tree| {
            windows.remove(node);
            self.edges.follow(node, nodes, &mut windows, tree);
        };
        search.extend(nodes, nodes.last(), follow, poll)?;
        self.tree = search.into_tree();
        self.tree.plan(nodes.last(), |node| node, &mut self.spare)?;
        self.ends.clear();
        memory::reserve(&mut self.ends, self.spare.len())?;
        self.ends.extend(self.spare.iter().map(|cut| cut.end));
        self.mixture.mix(nodes, &mut self.plan, &self.ends, price)
    }
}
