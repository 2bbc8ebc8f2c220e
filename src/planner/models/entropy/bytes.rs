//! Windows for order 0 over bytes.

use super::Formula;
use super::lanes::Lanes;
use super::prefixes::Prefixes;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::LANES;
use optpart_partition::search::pruned::Windows;
use optpart_partition::search::{Cost, Node, Nodes, Sites};

/// A histogram is kept every 512 bytes, for pricing any block. That takes 2 bytes of memory for each
/// byte of input.
const CHECKPOINT: usize = 512;

/// Windows for nodes that are close together. Each window counts every byte as it slides.
pub struct Sliding<'a> {
    bytes: &'a [u8],
    nodes: Nodes<'a>,
    formula: &'a Formula,
    lanes: Lanes,
    prefixes: Prefixes<'a>,
}

impl<'a> Sliding<'a> {
    pub fn new(
        bytes: &'a [u8],
        nodes: Nodes<'a>,
        formula: &'a Formula,
        count: usize,
        start: Node,
    ) -> Result<Self> {
        let prefixes = Prefixes::new(
            bytes,
            nodes.over(Sites::Grid { step: CHECKPOINT, phase: 0 }, nodes.end()),
        )?;
        Ok(Self {
            bytes,
            nodes,
            formula,
            lanes: Lanes::new(count, 256, nodes.position(start))?,
            prefixes,
        })
    }
}

impl Windows for Sliding<'_> {
    fn remove(&mut self, start: Node) {
        let start = self.nodes.position(start);
        for &byte in &self.bytes[self.lanes.start..start] {
            self.lanes.remove(byte.into(), &self.formula.steps);
        }
        self.lanes.start = start;
    }

    fn size(&mut self, window: usize, end: Node) -> Cost {
        let end = self.nodes.position(end);
        self.formula.prefetch(end - self.lanes.start);
        let sums = self.lanes.slide(
            window,
            end,
            self.bytes,
            &self.formula.steps,
            |byte, counters, adding| {
                let counter = &mut counters[usize::from(byte)][window % LANES];
                let with = *counter + u32::from(adding);
                *counter = with - u32::from(!adding);
                with
            },
            |_| (),
        );
        self.formula.cost(end - self.lanes.start, sums, 0)
    }

    fn price(&mut self, from: Node, to: Node) -> Cost {
        let (from, to) = (self.nodes.position(from), self.nodes.position(to));
        self.formula.cost(to - from, self.prefixes.between_positions(from, to, self.formula), 0)
    }
}

/// Windows for nodes that are far apart. There is a histogram at each node, so a window's counts are a
/// difference of two.
pub struct Jumping<'a> {
    prefixes: Prefixes<'a>,
    formula: &'a Formula,
    start: Node,
    /// The entropy between each node and the next. Joining two blocks never lowers their entropy.
    entropies: Vec<Cost>,
}

impl<'a> Jumping<'a> {
    pub fn new(bytes: &'a [u8], nodes: Nodes<'a>, formula: &'a Formula) -> Result<Self> {
        let prefixes = Prefixes::new(bytes, nodes)?;
        let entropy = |node| {
            let length = nodes.position(node + 1) - nodes.position(node);
            formula.entropy(length, prefixes.between_nodes(node, node + 1, formula))
        };
        let entropies = memory::collect((0..nodes.last()).map(entropy))?;
        Ok(Self { prefixes, formula, start: 0, entropies })
    }
}

impl Windows for Jumping<'_> {
    fn remove(&mut self, start: Node) {
        self.start = start;
    }

    fn size(&mut self, _: usize, end: Node) -> Cost {
        self.price(self.start, end)
    }

    fn least_growth(&self, end: Node) -> Cost {
        self.entropies[end]
    }

    fn price(&mut self, from: Node, to: Node) -> Cost {
        let length = self.prefixes.nodes.position(to) - self.prefixes.nodes.position(from);
        self.formula.cost(length, self.prefixes.between_nodes(from, to, self.formula), 0)
    }
}
