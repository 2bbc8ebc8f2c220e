//! Shortest paths over listed edges.

use super::{Cost, Cut, Node, Nodes, Price, UNFIT, blocks};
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
        tree.grow(vertices)?;
        tree.distance[0] = 0;
        Ok(tree)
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
    if !tree.reaches(target) {
        return Ok(None);
    }
    let cut = |vertex: usize| Cut {
        end: places[vertex],
        cost: tree.distance[vertex] - tree.distance[tree.parent(vertex)],
    };
    memory::collect(tree.path(0, target)?.into_iter().map(cut)).map(Some)
}

/// The cheapest plan made of the blocks of two plans, and of the blocks from each of their cuts to the next three.
pub fn best_mixture(
    nodes: &Nodes,
    plan: &[Node],
    known: &[Node],
    price: &mut impl Price,
) -> Result<Vec<Node>> {
    let mut cuts = memory::collect([0].iter().chain(plan).chain(known).copied())?;
    cuts.sort_unstable();
    cuts.dedup();
    let mut spans = memory::collect(blocks(plan).chain(blocks(known)))?;
    // A known plan of very many blocks is a poor one. Its cuts are not worth the time to mix in.
    let cuts = if known.len() > 8 * plan.len() + 8 {
        memory::collect([0].iter().chain(plan).copied())?
    } else {
        cuts
    };
    for (index, &from) in cuts.iter().enumerate() {
        for &to in cuts[index + 1..].iter().take(3).filter(|&&to| nodes.allow(from, to)) {
            memory::push(&mut spans, (from, to))?;
        }
    }
    spans.sort_unstable();
    spans.dedup();
    let edges = spans
        .into_iter()
        .map(|(from, to)| (from, to, price(from, to)))
        .filter(|edge| edge.2 < UNFIT);
    match shortest(&memory::collect(edges)?, plan.last().copied().unwrap_or(0))? {
        Some(path) => memory::collect(path.iter().map(|cut| cut.end)),
        None => memory::collect(plan.iter().copied()),
    }
}
