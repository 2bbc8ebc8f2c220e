//! Order 0 over bytes when nodes are far apart: a histogram at each, so no window has to slide.

use super::Formula;
use crate::error::Result;
use crate::memory;
use crate::search::windows::Windows;
use crate::search::{Cost, Node, Nodes};

pub struct Prefixes<'a> {
    nodes: Nodes<'a>,
    formula: &'a Formula,
    /// Bytes are numbered by first appearance, so a prefix's counts end at its `seen`.
    counts: Vec<[u32; 256]>,
    seen: Vec<u16>,
    start: Node,
}

impl<'a> Prefixes<'a> {
    pub fn new(bytes: &[u8], nodes: Nodes<'a>, formula: &'a Formula) -> Result<Self> {
        let (mut counts, mut seen) =
            (memory::filled([0; 256], nodes.last() + 1)?, memory::filled(0, nodes.last() + 1)?);
        // Four histograms keep a run of one byte from waiting on its own counter.
        let mut partial = [[0u32; 256]; 4];
        let (mut appeared, mut known) = (Vec::new(), [false; 256]);
        for node in 1..=nodes.last() {
            let (quads, rest) =
                bytes[nodes.position(node - 1)..nodes.position(node)].as_chunks::<4>();
            for quad in quads {
                (0..4).for_each(|lane| partial[lane][usize::from(quad[lane])] += 1);
            }
            rest.iter().for_each(|&byte| partial[0][usize::from(byte)] += 1);
            let whole: [u32; 256] =
                std::array::from_fn(|byte| partial.iter().map(|counts| counts[byte]).sum());
            if whole.iter().filter(|&&count| count > 0).count() > appeared.len() {
                appeared.extend(
                    (0..256).filter(|&byte| {
                        whole[byte] > 0 && !std::mem::replace(&mut known[byte], true)
                    }),
                );
            }
            counts[node]
                .iter_mut()
                .zip(&appeared)
                .for_each(|(count, &byte)| *count = whole[byte % 256]);
            seen[node] = appeared.len() as u16;
        }
        Ok(Self { nodes, formula, counts, seen, start: 0 })
    }
}

impl Windows for Prefixes<'_> {
    fn remove(&mut self, start: Node) {
        self.start = start;
    }

    fn size(&mut self, _: usize, end: Node) -> Cost {
        self.price(self.start, end)
    }

    fn price(&mut self, from: Node, to: Node) -> Cost {
        let seen = usize::from(self.seen[to]).next_multiple_of(crate::simd::LANES);
        let sums = self.formula.sums(&self.counts[from][..seen], &self.counts[to][..seen]);
        self.formula.cost(self.nodes.position(to) - self.nodes.position(from), sums, 0)
    }
}
