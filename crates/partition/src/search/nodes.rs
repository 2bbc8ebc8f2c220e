//! Where cuts may fall, and which blocks are legal.

use super::{Node, blocks};
use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;

/// The *sites*: the positions after 0 at which a cut is allowed.
#[derive(Clone, Copy)]
pub enum Sites<'a> {
    /// The positions p for which p + `phase` is a multiple of `step`. `phase` is below `step`.
    Grid { step: usize, phase: usize },
    /// These positions, strictly rising.
    List(&'a [u32]),
}

impl Sites<'_> {
    pub const ANYWHERE: Self = Self::Grid { step: 1, phase: 0 };

    #[inline]
    fn count_through(&self, position: usize) -> usize {
        match *self {
            Self::Grid { step: 1, .. } => position,
            Self::Grid { step, phase } => (position + phase) / step,
            Self::List(list) => list.partition_point(|&site| site as usize <= position),
        }
    }

    #[inline]
    fn nth(&self, count: usize) -> usize {
        match *self {
            _ if count == 0 => 0,
            Self::Grid { step, phase } => count * step - phase,
            Self::List(list) => list[count - 1] as usize,
        }
    }

    /// The last site at or before `position`, or 0.
    #[inline]
    pub fn floor(&self, position: usize) -> usize {
        self.nth(self.count_through(position))
    }
}

/// The nodes of one input, and the limits on a block's length. The nodes are position 0, the sites before
/// the input's end, and that end, numbered in order.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    pub sites: Sites<'a>,
    pub min_block: usize,
    pub max_block: usize,
    end: usize,
    last: Node,
}

impl<'a> Nodes<'a> {
    #[inline]
    pub fn new(sites: Sites<'a>, end: usize, min_block: usize, max_block: usize) -> Self {
        let last = end.checked_sub(1).map_or(0, |before| sites.count_through(before) + 1);
        Self { sites, min_block, max_block, end, last }
    }

    /// The same limits over other sites or up to another end.
    pub fn over<'b>(&self, sites: Sites<'b>, end: usize) -> Nodes<'b> {
        Nodes::new(sites, end, self.min_block, self.max_block)
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    #[inline]
    pub fn last(&self) -> Node {
        self.last
    }

    /// Whether these sites may be replaced by any others that are at most `gap` apart. That needs the host
    /// to allow a cut anywhere, and its limits on blocks to leave that much play.
    pub fn allow_anywhere(&self, gap: usize) -> bool {
        matches!(self.sites, Sites::Grid { step: 1, .. }) && self.min_block + gap <= self.max_block
    }

    #[inline]
    pub fn position(&self, node: Node) -> usize {
        if node >= self.last { self.end } else { self.sites.nth(node) }
    }

    #[inline]
    pub fn at_or_before(&self, position: usize) -> Node {
        if position >= self.end { self.last } else { self.sites.count_through(position) }
    }

    /// The end of the longest block from `from`.
    #[inline]
    pub fn furthest(&self, from: Node) -> Node {
        self.at_or_before(self.position(from) + self.max_block)
    }

    /// The end of the shortest block from `from`. If no site gives a length within both limits, the block
    /// may be too short, but not too long.
    #[inline]
    pub fn nearest(&self, from: Node) -> Node {
        if self.min_block == 1 {
            return from + 1;
        }
        (self.at_or_before(self.position(from) + self.min_block - 1) + 1).min(self.furthest(from))
    }

    #[inline]
    pub fn too_long(&self, from: Node, to: Node) -> bool {
        self.position(to) - self.position(from) > self.max_block
    }

    #[inline]
    pub fn too_short(&self, from: Node, to: Node) -> bool {
        self.min_block > 1
            && to < self.last
            && self.position(to) - self.position(from) < self.min_block
    }

    #[inline]
    pub fn allow(&self, from: Node, to: Node) -> bool {
        from < to && !self.too_long(from, to) && !self.too_short(from, to)
    }

    /// Whether the block between two positions is legal. Both must be those of nodes.
    #[inline]
    pub fn allow_positions(&self, (from, to): (usize, usize)) -> bool {
        self.allow(self.at_or_before(from), self.at_or_before(to))
    }

    /// Whether a block is legal, or is too short only because the next node would make it too long.
    #[inline]
    pub fn allow_or_force(&self, from: Node, to: Node) -> bool {
        self.allow(from, to) || to == self.furthest(from)
    }

    /// The plan up to `end` in which each block is as long as it can be. `reach` gives the furthest end from a
    /// node that the host's format allows, and the longest block applies on top of that. A block may be
    /// too short, and the plan stops early at a node from which the format allows none.
    pub fn longest_blocks(&self, end: Node, reach: impl Fn(Node) -> Node) -> Result<Vec<Node>> {
        let next = |&from: &Node| {
            let to = (from < end).then(|| self.furthest(from).min(reach(from)).min(end));
            to.filter(|&to| to > from)
        };
        memory::collect(core::iter::successors(Some(0), next).skip(1))
    }

    /// Whether a plan reaches `end`, and all its blocks are legal.
    pub fn allow_plan(&self, ends: &[Node], end: Node) -> bool {
        ends.last() == Some(&end) && blocks(ends).all(|(from, to)| self.allow(from, to))
    }

    /// Some of the nodes, from 0 to the last. `next` proposes the one after each. A nearer one is taken
    /// if the gap would otherwise be too wide for a legal block to end on one of them.
    pub fn thinned(&self, mut next: impl FnMut(Node) -> Node) -> Result<Vec<Node>> {
        let widest_gap = (self.max_block - self.min_block).div_ceil(2);
        let mut kept = memory::copied(&[0])?;
        let mut node = 0;
        while node < self.last {
            let mut wanted = next(node).min(self.last);
            if self.position(wanted) - self.position(node) > widest_gap {
                wanted = self.at_or_before(self.position(node) + widest_gap);
            }
            node = wanted.max(node + 1);
            memory::push(&mut kept, node)?;
        }
        Ok(kept)
    }
}
