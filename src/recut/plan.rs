//! Chooses a segment's blocks and codes them.

use super::segment::{Piece, Segment};
use crate::cost::deflate::{self, Histograms};
use crate::deflate::bits::BitString;
use crate::deflate::codes::Codes;
use crate::deflate::{stored_bits, writer};
use crate::effort::Effort;
use crate::error::Result;
use crate::memory;
use crate::search::two_tier::{self, TwoTier};
use crate::search::{self, Cost, Node, Nodes, Sites};
use std::ops::Range;

pub enum Block {
    /// Bits of the plan's own.
    Coded(Range<usize>),
    /// Bytes of the segment's content. Their padding depends on where they land in the output.
    Stored(Range<usize>),
}

#[derive(Default)]
pub struct Plan {
    pub blocks: Vec<Block>,
    pub coded: BitString,
}

impl TwoTier for Histograms<'_> {
    fn estimate(&mut self, from: Node, to: Node) -> Cost {
        self.block(from, to).estimate()
    }

    fn exact(&mut self, from: Node, to: Node) -> Cost {
        self.block(from, to).exact()
    }
}

/// A block under the codes that suit it best.
struct Coding {
    tokens: Range<usize>,
    codes: Codes,
    dynamic_bits: u64,
    fixed_bits: u64,
    bytes: usize,
}

impl Coding {
    fn new(histograms: &mut Histograms, from: Node, to: Node, effort: &Effort) -> Self {
        let block = histograms.block(from, to);
        let codes = Codes::best(&block.counts(), effort.smoothing_rounds);
        let (dynamic_bits, fixed_bits) = (block.dynamic_bits(&codes), block.fixed_bits());
        Self { tokens: from..to, codes, dynamic_bits, fixed_bits, bytes: block.bytes() }
    }
}

pub fn plan(segment: &Segment, effort: &Effort) -> Result<Plan> {
    let mut histograms = Histograms::new(&segment.tokens)?;
    let ends = match segment.tokens.len() {
        0 => Vec::from_iter(segment.last.then_some(0)),
        _ => choose_ends(segment, &mut histograms, effort)?,
    };
    let mut plan = Plan { blocks: memory::with_capacity(ends.len())?, ..Plan::default() };
    let mut offset = 0;
    for (from, to) in search::blocks(&ends) {
        let coding = Coding::new(&mut histograms, from, to, effort);
        plan.add(segment, &coding, offset)?;
        offset += coding.bytes;
    }
    Ok(plan)
}

fn choose_ends(
    segment: &Segment,
    histograms: &mut Histograms,
    effort: &Effort,
) -> Result<Vec<Node>> {
    let count = segment.tokens.len();
    let nodes = Nodes::new(Sites::ANYWHERE, count, 1, count);
    let candidates = memory::collect((0..count).step_by(effort.token_step).chain([count]))?;
    let coarse = deflate::beam(effort, usize::MAX, 0)
        .search(&nodes, &candidates, |from, to| histograms.estimate(from, to))?;
    let filled = segment.pieces.iter().filter(|piece| !piece.tokens.is_empty());
    let own = memory::collect(filled.map(|piece| piece.tokens.end))?;
    two_tier::refine(&nodes, coarse.ends, &own, effort.token_step, effort.exact_passes, histograms)
}

/// The input's own block for exactly these tokens, if it is fit to be copied.
fn original<'a>(segment: &'a Segment, tokens: &Range<usize>) -> Option<&'a Piece> {
    let piece = segment
        .pieces
        .get(segment.pieces.partition_point(|piece| piece.tokens.end < tokens.end))?;
    let whole = piece.tokens == *tokens && piece.header_bits > 0 && piece.closed;
    (segment.copyable && whole && piece.start.portable && !piece.start.stored).then_some(piece)
}

impl Plan {
    fn add(&mut self, segment: &Segment, coding: &Coding, offset: usize) -> Result<()> {
        let last = segment.last && coding.tokens.end == segment.tokens.len();
        let bits = coding.dynamic_bits.min(coding.fixed_bits);
        let start = self.coded.bits();
        if stored_bits(coding.bytes) < bits {
            self.blocks.push(Block::Stored(offset..offset + coding.bytes));
            return Ok(());
        }
        if let Some(piece) =
            original(segment, &coding.tokens).filter(|piece| (piece.bits.len() as u64) < bits)
        {
            self.coded.append(1)?.put(last.into(), 1);
            self.coded.copy(&segment.input, piece.bits.start + 1..piece.bits.end)?;
        } else {
            let codes = (bits < coding.fixed_bits).then_some(&coding.codes);
            writer::coded(
                &mut self.coded,
                &segment.tokens[coding.tokens.clone()],
                codes,
                bits,
                last,
            )?;
        }
        self.blocks.push(Block::Coded(start..self.coded.bits()));
        Ok(())
    }
}
