//! The beam search that finds the rough places of deflate's cuts.
//!
//! It walks over a list of candidate cuts. At each, it prices the blocks that end there from only a few
//! earlier starts. The starts that it keeps are spread over all ages, so that both short and long
//! blocks are found.

use super::Effort;
use crate::base::error::{Error, Result};
use crate::base::memory;
use optpart_partition::search::graph::Tree;
use optpart_partition::search::{BIT, Cost, Node, Nodes, Price, UNFIT};

/// What is added to the cost of a block that is too short. It is more than any legal plan could save.
const TOO_SHORT: Cost = BIT << 22;
/// About the most that a block's Huffman tables cost.
const LARGE_TABLE: Cost = 1000 * BIT;

pub struct Beam {
    /// The most starts kept.
    width: usize,
    /// About what one more cut costs. A start whose path is dearer than the best by more than this is
    /// dropped: cutting at the current candidate would serve at least as well from now on.
    margin: Cost,
    /// The most nodes that a block can span. An old start will soon need a cut, so it counts as a
    /// little dearer.
    lifetime: usize,
}

pub struct Outcome {
    pub ends: Vec<Node>,
    /// The last cut that the paths through all surviving starts share.
    pub shared: Node,
}

struct Start {
    vertex: usize,
    total: Cost,
}

impl Beam {
    /// For blocks that span at most `lifetime` nodes, and cost `overhead` besides their tables.
    pub fn new(effort: &Effort, lifetime: usize, overhead: Cost) -> Self {
        let (width, margin) = (effort.beam_width, LARGE_TABLE + overhead);
        Self { width, margin, lifetime: lifetime.clamp(1, 1 << 30) }
    }

    /// Plans from the first of `candidates` to the last. A block priced `UNFIT` must stay so when
    /// it grows.
    pub fn search(
        &self,
        nodes: &Nodes,
        candidates: &[Node],
        mut price: impl Price,
    ) -> Result<Outcome> {
        let mut tree = Tree::new(candidates.len())?;
        let mut starts: Vec<Start> = Vec::new();
        // Vertices from here on are still too recent to start a block of the minimum length.
        let mut waiting = 0;
        let mut oldest_fitting = 0;
        for (vertex, &node) in candidates.iter().enumerate().skip(1) {
            while waiting < vertex && !nodes.too_short(candidates[waiting], node) {
                memory::push(&mut starts, Start { vertex: waiting, total: 0 })?;
                waiting += 1;
            }
            let mut cost_from = |from: usize| match nodes.too_long(candidates[from], node) {
                true => UNFIT,
                false => price(candidates[from], node),
            };
            starts.retain_mut(|start| {
                let cost = cost_from(start.vertex);
                tree.relax(start.vertex, vertex, cost);
                start.total = tree.distance[start.vertex] + cost;
                cost < UNFIT
            });
            // No block of a legal length ends here. Allow one that is too short, at a cost so high
            // that any legal plan beats it.
            while !tree.reaches(vertex) {
                oldest_fitting = oldest_fitting.max(waiting.min(vertex - 1));
                match cost_from(oldest_fitting) {
                    cost if cost < UNFIT => {
                        tree.relax(oldest_fitting, vertex, cost + TOO_SHORT + self.margin);
                        break;
                    }
                    _ if oldest_fitting + 1 == vertex => return Err(Error::PageTooLarge),
                    _ => oldest_fitting += 1,
                }
            }
            starts.retain(|start| start.total <= tree.distance[vertex] + self.margin);
            self.thin(&mut starts, candidates, node);
        }
        let last = candidates.len() - 1;
        let shared = tree.shared(starts.iter().map(|start| start.vertex).chain(waiting..=last))?;
        let ends =
            memory::collect(tree.path(0, last)?.into_iter().map(|vertex| candidates[vertex]))?;
        Ok(Outcome { ends, shared: candidates[shared] })
    }

    /// Drops starts until they fit the beam. Each time it takes the two whose ages are in the closest
    /// ratio, and drops the dearer.
    fn thin(&self, starts: &mut Vec<Start>, candidates: &[Node], now: Node) {
        let age = |start: &Start| (now - candidates[start.vertex]) as Cost;
        let outlook =
            |start: &Start| start.total + self.margin / 2 / self.lifetime as Cost * age(start);
        while starts.len() > self.width {
            let mut older = 0;
            for index in 1..starts.len() - 1 {
                if age(&starts[index]) * age(&starts[older + 1])
                    < age(&starts[older]) * age(&starts[index + 1])
                {
                    older = index;
                }
            }
            starts.remove(
                older + usize::from(outlook(&starts[older]) <= outlook(&starts[older + 1])),
            );
        }
    }
}

/// The data changes at 30, and a block that spans the change costs twice as much for each token. With
/// candidates 10 apart and only two starts kept, the beam finds that one cut.
#[test]
fn a_worked_example() {
    let nodes = Nodes::new(optpart_partition::search::Sites::ANYWHERE, 60, 1, 60);
    let price = |from, to| 5 + (to - from) as Cost * if from < 30 && 30 < to { 2 } else { 1 };
    let beam = Beam { width: 2, margin: 5, lifetime: 60 };
    assert_eq!(beam.search(&nodes, &[0, 10, 20, 30, 40, 50, 60], price).unwrap().ends, [30, 60]);
}
