//! Chooses a segment's blocks and codes them.

use super::segment::{Piece, Segment};
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::{self, Coding};
use crate::deflate::blocks::{Effort, Histograms};
use crate::deflate::format::bits::BitString;
use crate::deflate::format::codes::Smoothing;
use crate::deflate::format::writer::Place;
use optpart_partition::search;
use std::ops::Range;

pub enum OutputBlock {
    /// Bits of the plan's own.
    Coded(Range<usize>),
    /// Bytes of the segment's content. Their padding depends on where they land in the output.
    Stored { bytes: Range<usize>, last: bool },
}

#[derive(Default)]
pub struct Plan {
    pub blocks: Vec<OutputBlock>,
    pub coded: BitString,
    /// Bytes of content in the blocks so far.
    content: usize,
}

/// Each stretch between flush points is planned on its own, so equal stretches come out equal.
pub fn plan(segment: &Segment, effort: &Effort) -> Result<Plan> {
    let mut plan = Plan::default();
    let mut ended = false;
    for pieces in segment.pieces.split_inclusive(|piece| piece.flush) {
        let (first, end) = (&pieces[0], &pieces[pieces.len() - 1]);
        let tokens = first.tokens.start..end.tokens.end;
        ended = segment.last && segment.pieces.last().is_some_and(|last| std::ptr::eq(last, end));
        if !tokens.is_empty() || (ended && !end.flush) {
            plan.add_stretch(segment, pieces, tokens, Place::last_if(ended && !end.flush), effort)?;
        }
        if end.flush {
            ended &= segment.copyable;
            let bytes = plan.content..plan.content;
            memory::push(&mut plan.blocks, OutputBlock::Stored { bytes, last: ended })?;
        }
    }
    if segment.last && !ended {
        plan.add_stretch(segment, &[], 0..0, Place::Last, effort)?;
    }
    Ok(plan)
}

/// The input's own block for exactly these tokens, if it is fit to be copied.
fn original(pieces: &[Piece], tokens: Range<usize>) -> Option<&Piece> {
    let piece = pieces.get(pieces.partition_point(|piece| piece.tokens.end < tokens.end))?;
    let whole = piece.tokens == tokens && piece.header_bits > 0 && piece.closed;
    (whole && piece.start.portable && !piece.start.stored).then_some(piece)
}

impl Plan {
    fn add_stretch(
        &mut self,
        segment: &Segment,
        pieces: &[Piece],
        stretch: Range<usize>,
        place: Place,
        effort: &Effort,
    ) -> Result<()> {
        let (first, tokens) = (stretch.start, &segment.tokens[stretch]);
        let mut histograms = Histograms::spaced(tokens, effort.token_step)?;
        let filled = pieces.iter().filter(|piece| !piece.tokens.is_empty());
        let own = memory::collect(filled.map(|piece| piece.tokens.end - first))?;
        let ends = blocks::plan(&mut histograms, &own, effort)?;
        memory::reserve(&mut self.blocks, ends.len())?;
        for (from, to) in search::blocks(&ends) {
            let last = place == Place::Last && to == tokens.len();
            let block = histograms.block(from, to);
            let coding = Coding::new(&block.counts(), Smoothing::Rounds(effort.smoothing_rounds))?;
            let (bytes, start) = (self.content..self.content + block.bytes(), self.coded.bits());
            self.content = bytes.end;
            if coding.loses_to_storing(bytes.len()) {
                self.blocks.push(OutputBlock::Stored { bytes, last });
                continue;
            }
            let shorter = original(pieces, first + from..first + to)
                .filter(|piece| segment.copyable && (piece.bits.len() as u64) < coding.bits);
            if let Some(piece) = shorter {
                self.coded.append(1)?.put(last.into(), 1);
                self.coded.copy(&segment.input, piece.bits.start + 1..piece.bits.end)?;
            } else {
                coding.write(&tokens[from..to], Place::last_if(last), &mut self.coded)?;
            }
            self.blocks.push(OutputBlock::Coded(start..self.coded.bits()));
        }
        Ok(())
    }
}
