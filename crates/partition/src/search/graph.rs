//! Shortest paths in a graph whose vertices are numbered from left to right, and whose edges lead right.

use super::{Cost, Cut, UNFIT};
use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;

/// The shortest known path from vertex 0 to each vertex.
#[derive(Default)]
pub struct Tree {
    pub distance: Vec<Cost>,
    /// How many vertices back each path's last edge starts. Unlike an index, that stays right when a
    /// stream drops its first vertices.
    pub back: Vec<u32>,
}

impl Tree {
    pub fn new(vertices: usize) -> Result<Self> {
        let mut tree = Self::default();
        tree.restart(vertices).map(|()| tree)
    }

    /// Forgets all paths, and keeps the memory.
    pub fn restart(&mut self, vertices: usize) -> Result<()> {
        self.distance.clear();
        self.grow(vertices)?;
        self.distance[0] = 0;
        Ok(())
    }

    pub fn grow(&mut self, vertices: usize) -> Result<()> {
        memory::resize(&mut self.distance, vertices, UNFIT)?;
        memory::resize(&mut self.back, vertices, 0)
    }

    #[inline]
    pub fn reaches(&self, vertex: usize) -> bool {
        self.distance[vertex] < UNFIT
    }

    /// Takes the edge from `from` to `to`, if it makes the path to `to` shorter.
    #[inline]
    pub fn relax(&mut self, from: usize, to: usize, cost: Cost) {
        let distance = self.distance[from] + cost;
        if distance < self.distance[to] {
            self.distance[to] = distance;
            self.back[to] = (to - from) as u32;
        }
    }

    #[inline]
    pub fn parent(&self, vertex: usize) -> usize {
        vertex - self.back[vertex] as usize
    }

    /// The vertices after `root` on the path to `target`.
    pub fn path(&self, root: usize, target: usize) -> Result<Vec<usize>> {
        let ancestors = core::iter::successors(Some(target), |&vertex| {
            (vertex > root).then(|| self.parent(vertex))
        });
        let mut path = memory::collect(ancestors.take_while(|&vertex| vertex > root))?;
        path.reverse();
        Ok(path)
    }

    /// Replaces `plan` by the path from vertex 0 to `target`, or empties it if there is none.
    /// `place` turns a vertex into the end of a block.
    pub fn plan(
        &self,
        target: usize,
        place: impl Fn(usize) -> usize,
        plan: &mut Vec<Cut>,
    ) -> Result<()> {
        plan.clear();
        let mut vertex = if self.reaches(target) { target } else { 0 };
        while vertex > 0 {
            let parent = self.parent(vertex);
            let cost = self.distance[vertex] - self.distance[parent];
            memory::push(plan, Cut { end: place(vertex), cost })?;
            vertex = parent;
        }
        plan.reverse();
        Ok(())
    }

    /// The last vertex that lies on the path to every one of `tips`.
    pub fn shared(&self, tips: impl IntoIterator<Item = usize>) -> Result<usize> {
        let mut open = alloc::collections::BinaryHeap::from(memory::collect(tips)?);
        while let Some(latest) = open.pop() {
            match open.peek() {
                None => return Ok(latest),
                Some(&same) if same == latest => {}
                Some(_) => open.push(self.parent(latest)),
            }
        }
        Ok(0)
    }
}

/// A block's start, its end and its cost.
pub type PricedEdge = (usize, usize, Cost);

/// The cheapest path from 0 to `end` along the sorted `edges`, if there is one.
pub fn shortest(edges: &[PricedEdge], end: usize) -> Result<Option<Vec<Cut>>> {
    let edges = &edges[..edges.partition_point(|edge| edge.0 < end)];
    let by_start = || edges.chunk_by(|left, right| left.0 == right.0);
    let places = memory::collect(by_start().map(|edges| edges[0].0).chain([end]))?;
    if places[0] > 0 {
        return Ok(None);
    }
    let mut tree = Tree::new(places.len())?;
    for (from, edges) in by_start().enumerate() {
        // Most blocks end only a few places on. So the search for their ends covers just the stretch that
        // the longest of them spans.
        let (later, last) = (&places[from..], edges[edges.len() - 1].1);
        let mut stretch = 4;
        while later.get(stretch).is_some_and(|&place| place <= last) {
            stretch *= 2;
        }
        for &(_, to, cost) in edges {
            if let Ok(steps) = later[..stretch.min(later.len())].binary_search(&to) {
                tree.relax(from, from + steps, cost);
            }
        }
    }
    let (target, mut plan) = (places.len() - 1, Vec::new());
    tree.plan(target, |vertex| places[vertex], &mut plan)?;
    Ok(tree.reaches(target).then_some(plan))
}

/// Sorts `edges` by the cost of the cheapest path from vertex 0 to `last` that takes each. So the shortest
/// path's edges come first, and then those of paths that are nearly as short. They must come in sorted by
/// their starts.
pub fn rank_by_best_path(edges: &mut [PricedEdge], last: usize) -> Result<()> {
    let (mut forward, mut backward) = (Tree::new(last + 1)?, Tree::new(last + 1)?);
    edges.iter().for_each(|&(from, to, cost)| forward.relax(from, to, cost));
    edges.iter().rev().for_each(|&(from, to, cost)| backward.relax(last - to, last - from, cost));
    edges.sort_unstable_by_key(|&(from, to, cost)| {
        (forward.distance[from] + cost + backward.distance[last - to], from, to)
    });
    Ok(())
}
