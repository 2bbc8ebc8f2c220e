//! A coarse search for costs that can price any block quickly: at each candidate, only a few
//! starts of all ages are tried.

use super::graph::Tree;
use super::{BIT, Cost, Node, Nodes, Price, UNFIT};
use crate::base::error::{Error, Result};
use crate::base::memory;

const TOO_SHORT: Cost = BIT << 22;

pub struct Beam {
    /// The most starts kept.
    pub width: usize,
    /// About what one more cut costs. A start this far behind the best is dropped, since cutting
    /// here would serve at least as well from now on.
    pub margin: Cost,
    /// How many nodes a block can span; an older start is that much nearer to needing a cut.
    pub lifetime: usize,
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
            // With no legal block left the minimum length yields, at a price that any other way beats.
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

    /// Of the two starts most alike in age, drops the dearer, until the rest fit the beam.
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
