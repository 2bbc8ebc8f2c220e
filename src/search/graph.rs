//! Shortest paths over listed edges.

use super::{Cost, Cut, UNFIT};
use crate::base::error::Result;
use crate::base::memory;

/// The best known way to each of a row of vertices from vertex 0.
#[derive(Default)]
pub struct Tree {
    pub distance: Vec<Cost>,
    /// How many vertices back the parent is, which stays true when the row's start is dropped.
    pub back: Vec<u32>,
}

impl Tree {
    pub fn new(vertices: usize) -> Result<Self> {
        let mut tree = Self::default();
        tree.restart(vertices).map(|()| tree)
    }

    /// Forgets all ways, and keeps the memory.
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

    pub fn reaches(&self, vertex: usize) -> bool {
        self.distance[vertex] < UNFIT
    }

    #[inline]
    pub fn relax(&mut self, from: usize, to: usize, cost: Cost) {
        let distance = self.distance[from] + cost;
        if distance < self.distance[to] {
            self.distance[to] = distance;
            self.back[to] = (to - from) as u32;
        }
    }

    pub fn parent(&self, vertex: usize) -> usize {
        vertex - self.back[vertex] as usize
    }

    /// The vertices after `root` on the way to `target`.
    pub fn path(&self, root: usize, target: usize) -> Result<Vec<usize>> {
        let ancestors = std::iter::successors(Some(target), |&vertex| {
            (vertex > root).then(|| self.parent(vertex))
        });
        let mut path = memory::collect(ancestors.take_while(|&vertex| vertex > root))?;
        path.reverse();
        Ok(path)
    }

    /// Replaces `plan` by the way from vertex 0 to `target`, or empties it if there is none.
    /// `place` says where each vertex is.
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
        let mut open = std::collections::BinaryHeap::from(memory::collect(tips)?);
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

/// The cheapest path from 0 to `end` along `edges`, sorted by their start, if there is one.
pub fn shortest(edges: &[(usize, usize, Cost)], end: usize) -> Result<Option<Vec<Cut>>> {
    let mut places = memory::collect(edges.iter().map(|edge| edge.1).chain([0, end]))?;
    places.sort_unstable();
    places.dedup();
    let mut tree = Tree::new(places.len())?;
    for &(from, to, cost) in edges {
        if let (Ok(from), Ok(to)) = (places.binary_search(&from), places.binary_search(&to)) {
            tree.relax(from, to, cost);
        }
    }
    let target = places.partition_point(|&place| place < end);
    let mut plan = Vec::new();
    tree.plan(target, |vertex| places[vertex], &mut plan)?;
    Ok(tree.reaches(target).then_some(plan))
}
