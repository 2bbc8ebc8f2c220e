//! The best known plans to the nodes at which a search has stopped, on its way from left to right.
//!
//! Each plan is the plan to an earlier stop, its *parent*, and one more block. So the plans form a tree,
//! whose root is node 0. Nodes that the search has stepped over take no memory. A search that updates
//! nodes ahead of itself needs an entry for every node, and uses [`Tree`](super::graph::Tree).

use super::{Cost, Cut, DEAREST, Node, Nodes};
use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;
use core::ops::Deref;

/// A node to which a search has found a plan.
#[derive(Clone, Copy)]
pub struct Stop {
    pub node: u32,
    /// The index of the stop at which the last block of the plan to here starts.
    pub parent: u32,
    /// That plan's cost, up to [`DEAREST`].
    pub distance: Cost,
}

/// The stops in the order of their nodes. The first is the root.
#[derive(Default)]
pub struct Stops(Vec<Stop>);

impl Deref for Stops {
    type Target = [Stop];

    #[inline]
    fn deref(&self) -> &[Stop] {
        &self.0
    }
}

impl Stops {
    /// Forgets all but the root, and keeps the memory.
    pub fn restart(&mut self) -> Result<()> {
        self.0.clear();
        self.push(0, 0, 0)
    }

    #[inline]
    pub fn push(&mut self, node: Node, parent: usize, distance: Cost) -> Result<()> {
        let distance = distance.min(DEAREST);
        memory::push(&mut self.0, Stop { node: node as u32, parent: parent as u32, distance })
    }

    #[inline]
    pub fn latest(&self) -> Stop {
        self[self.len() - 1]
    }

    /// Whether a plan covers all of the nodes.
    pub fn reach_end(&self, nodes: &Nodes) -> bool {
        self.latest().node as Node == nodes.last()
    }

    /// The index of the stop at this node, if there is one.
    #[inline]
    pub fn find(&self, node: Node) -> Option<usize> {
        // If every later node has a stop, the index follows from the node. Otherwise it is higher.
        let earliest =
            (self.len() - 1).saturating_sub((self.latest().node as Node).checked_sub(node)?);
        if self[earliest].node as Node == node {
            return Some(earliest);
        }
        let found = self[earliest..].binary_search_by_key(&node, |stop| stop.node as Node);
        found.ok().map(|index| earliest + index)
    }

    /// The first stop that is near enough to `to` to start a block that ends there.
    #[inline]
    pub fn first_in_reach(&self, nodes: &Nodes, to: Node) -> usize {
        self.partition_point(|stop| nodes.too_long(stop.node as Node, to))
    }

    /// The stops on the plan to `stop`, from the last to the first, without the root.
    pub fn ancestors(&self, stop: usize) -> impl Iterator<Item = usize> {
        core::iter::successors(Some(stop), |&stop| Some(self[stop].parent as usize))
            .take_while(|&stop| stop > 0)
    }

    /// Replaces `plan` by the one to `stop`.
    pub fn plan(&self, stop: usize, plan: &mut Vec<Cut>) -> Result<()> {
        plan.clear();
        for Stop { node, parent, distance } in self.ancestors(stop).map(|stop| self[stop]) {
            let cost = distance - self[parent as usize].distance;
            memory::push(plan, Cut { end: node as Node, cost })?;
        }
        plan.reverse();
        Ok(())
    }

    /// The last stop that lies on the plans to all stops from `first` on.
    pub fn shared(&self, first: usize) -> Result<usize> {
        let mut is_needed = memory::collect((0..self.len()).map(|index| index >= first))?;
        let mut open = self.len() - first;
        for index in (1..self.len()).rev() {
            if is_needed[index] {
                if open == 1 {
                    return Ok(index);
                }
                // Two plans that meet at the parent go on as one.
                let parent = &mut is_needed[self[index].parent as usize];
                open -= usize::from(core::mem::replace(parent, true));
            }
        }
        Ok(0)
    }

    /// Makes `root` the root, and counts nodes and costs from there. The plans that do not pass
    /// through it must not be used again.
    pub fn rebase(&mut self, root: usize) {
        let Stop { node, distance, .. } = self[root];
        self.0.drain(..root);
        for stop in &mut self.0 {
            stop.node -= node;
            stop.parent = stop.parent.saturating_sub(root as u32);
            stop.distance -= if stop.distance < DEAREST { distance } else { 0 };
        }
    }
}
