//! Histograms of a text's prefixes, so that the counts of any block of bytes are one subtraction.

use super::formula::{Formula, Sums};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::LANES;
use optpart_partition::search::{Node, Nodes};

/// How many histograms between the nodes are kept. A beam search asks about the same starts at
/// every step, and these are enough for its usual width.
const RECENT: usize = 12;

pub struct Prefixes<'a> {
    bytes: &'a [u8],
    /// The positions at which histograms are kept.
    pub nodes: Nodes<'a>,
    /// Byte values are numbered in the order of their first appearance. Only the first `seen` counts of
    /// a prefix can then be nonzero, and the rest need not be read.
    numbers: [u8; 256],
    counts: Vec<[u32; 256]>,
    seen: Vec<u16>,
    /// The histograms at the latest positions that were asked for, and when each was last used.
    recent: Vec<[u32; 256]>,
    positions: [usize; RECENT],
    last_used: [u64; RECENT],
    uses: u64,
}

impl<'a> Prefixes<'a> {
    pub fn new(bytes: &'a [u8], nodes: Nodes<'a>) -> Result<Self> {
        let (mut counts, mut seen) =
            (memory::with_capacity(nodes.last() + 1)?, memory::with_capacity(nodes.last() + 1)?);
        let (mut numbers, mut appeared) = ([0; 256], memory::with_capacity(256)?);
        // With one histogram, each increment in a run of one byte would wait for the one before. So
        // there are four.
        let mut partial = [[0u32; 256]; 4];
        for node in 0..=nodes.last() {
            let (quads, rest) = bytes[nodes.position(node.saturating_sub(1))..nodes.position(node)]
                .as_chunks::<4>();
            for quad in quads {
                (0..4).for_each(|lane| partial[lane][usize::from(quad[lane])] += 1);
            }
            rest.iter().for_each(|&byte| partial[0][usize::from(byte)] += 1);
            let whole: [u32; 256] =
                std::array::from_fn(|byte| partial.iter().map(|counts| counts[byte]).sum());
            if whole.iter().map(|&count| u32::from(count > 0)).sum::<u32>() as usize
                > appeared.len()
            {
                for byte in (0..=255u8).filter(|&byte| whole[usize::from(byte)] > 0) {
                    if appeared.get(usize::from(numbers[usize::from(byte)])) != Some(&byte) {
                        numbers[usize::from(byte)] = appeared.len() as u8;
                        appeared.push(byte);
                    }
                }
            }
            counts.push([0; 256]);
            counts[node]
                .iter_mut()
                .zip(&appeared)
                .for_each(|(count, &byte)| *count = whole[usize::from(byte)]);
            seen.push(appeared.len().next_multiple_of(LANES) as u16);
        }
        let recent = memory::filled([0; 256], RECENT)?;
        Ok(Self {
            bytes,
            nodes,
            numbers,
            counts,
            seen,
            recent,
            positions: [0; RECENT],
            last_used: [0; RECENT],
            uses: 0,
        })
    }

    #[inline]
    pub fn between_nodes(&self, from: Node, to: Node, formula: &Formula) -> Sums {
        let seen = usize::from(self.seen[to]);
        formula.sums(&self.counts[from][..seen], &self.counts[to][..seen])
    }

    pub fn between_positions(&mut self, from: usize, to: usize, formula: &Formula) -> Sums {
        let [before, after] = [from, to].map(|position| self.seek(position));
        let seen = usize::from(self.seen[(self.nodes.at_or_before(to) + 1).min(self.nodes.last())]);
        formula.sums(&self.recent[before][..seen], &self.recent[after][..seen])
    }

    /// Returns the index in `recent` of the histogram at `position`. If there is none, it is made
    /// from the nearest that is known, in place of the one that has been idle the longest.
    fn seek(&mut self, position: usize) -> usize {
        let away = |at: usize| at.abs_diff(position);
        let nearest = (0..RECENT).min_by_key(|&index| away(self.positions[index])).unwrap_or(0);
        let mut index = nearest;
        if self.positions[nearest] != position {
            index = (0..RECENT).min_by_key(|&index| self.last_used[index]).unwrap_or(0);
            let before = self.nodes.at_or_before(position);
            let node = std::cmp::min_by_key(before, (before + 1).min(self.nodes.last()), |&node| {
                away(self.nodes.position(node))
            });
            let (at, known) = match away(self.nodes.position(node)) < away(self.positions[nearest])
            {
                true => (self.nodes.position(node), &self.counts[node]),
                false => (self.positions[nearest], &self.recent[nearest]),
            };
            (self.positions[index], self.recent[index]) = (position, *known);
            let (counts, sign) = (&mut self.recent[index], if at < position { 1 } else { -1 });
            for &byte in &self.bytes[position.min(at)..position.max(at)] {
                let count = &mut counts[usize::from(self.numbers[usize::from(byte)])];
                *count = count.wrapping_add_signed(sign);
            }
        }
        self.uses += 1;
        self.last_used[index] = self.uses;
        index
    }
}
