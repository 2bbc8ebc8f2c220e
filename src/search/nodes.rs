//! Where cuts may fall, and which blocks are legal.

use super::Node;
use crate::base::error::Result;
use crate::base::memory;

/// The positions after 0 at which a cut is allowed.
#[derive(Clone, Copy)]
pub enum Sites<'a> {
    /// Every position that is a multiple of `step` once `phase`, which is below `step`, is added.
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
    pub fn floor(&self, position: usize) -> usize {
        self.nth(self.count_through(position))
    }
}

/// Position 0, the sites before `end`, and `end`, numbered in order.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    pub sites: Sites<'a>,
    pub min_block: usize,
    pub max_block: usize,
    end: usize,
    last: Node,
}

impl<'a> Nodes<'a> {
    pub fn new(sites: Sites<'a>, end: usize, min_block: usize, max_block: usize) -> Self {
        let last = end.checked_sub(1).map_or(0, |before| sites.count_through(before) + 1);
        Self { sites, min_block, max_block, end, last }
    }

    /// The same limits over other sites or up to another end.
    pub fn over<'b>(&self, sites: Sites<'b>, end: usize) -> Nodes<'b> {
        Nodes::new(sites, end, self.min_block, self.max_block)
    }

    pub fn end(&self) -> usize {
        self.end
    }

    pub fn last(&self) -> Node {
        self.last
    }

    /// Whether a model may offer sites of its own, up to `gap` apart, in place of these.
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

    /// The end of the shortest block from `from`; the minimum length yields to the maximum.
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

    pub fn allow(&self, from: Node, to: Node) -> bool {
        from < to && !self.too_long(from, to) && !self.too_short(from, to)
    }

    /// Whether a block is legal, or is too short only because the next node would make it too long.
    pub fn allow_or_force(&self, from: Node, to: Node) -> bool {
        self.allow(from, to) || to == self.furthest(from)
    }

    /// A thinner set of nodes, from 0 to the last: each is `next` of the one before, or closer
    /// where that is needed for a legal block to start at every one of them.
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
