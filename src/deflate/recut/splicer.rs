//! Joins the segments' blocks into one stream that is never longer than the input.
//!
//! After each segment, the output so far is no longer than the input so far. Copying a segment's input
//! always keeps that true. So if a segment's new blocks would break it, the segment is copied instead.

use super::RecutStats;
use super::plan::{OutputBlock, Plan};
use super::segment::Segment;
use crate::base::error::Result;
use crate::deflate::format::bits::BitString;
use crate::deflate::format::writer::{self, Place};

type Write<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

#[derive(Default)]
pub struct Splicer {
    pending: BitString,
    /// The header of an input block that goes on into the next segment.
    open_header: BitString,
    /// Whether that block is open in the output too, so that copying has to go on.
    copying: bool,
    pub stats: RecutStats,
}

impl Splicer {
    pub fn put(&mut self, segment: &Segment, plan: &Plan, write: Write) -> Result<()> {
        let before = self.pending.bits();
        self.stats.input_bits += segment.input_bits;
        let planned_end =
            plan.blocks.iter().fold(self.stats.output_bits, |position, block| match block {
                OutputBlock::Coded(bits) => position + bits.len() as u64,
                OutputBlock::Stored { bytes, .. } => writer::after_stored(position, bytes.len()),
            });
        let open = segment.pieces.last().filter(|piece| !piece.closed);
        // The input's last block goes on into the next segment. If that segment is copied, the block's
        // header must be written again, so room is kept for it.
        let reserve = open.map_or(0, |piece| {
            if piece.header_bits > 0 { piece.header_bits } else { self.open_header.bits() }
        });
        let copy = segment.copyable
            && (self.copying || planned_end + reserve as u64 > self.stats.input_bits);
        if copy {
            self.put_copy(segment)?;
        } else {
            self.put_plan(segment, plan)?;
        }
        self.copying = copy && open.is_some();
        if let Some(piece) = open.filter(|piece| segment.copyable && piece.header_bits > 0) {
            self.open_header = BitString::default();
            self.open_header
                .copy(&segment.input, piece.bits.start..piece.bits.start + piece.header_bits)?;
        }
        self.stats.content_bytes += segment.content().len() as u64;
        self.hand_over(before, write)
    }

    fn put_plan(&mut self, segment: &Segment, plan: &Plan) -> Result<()> {
        self.stats.blocks += plan.blocks.len() as u64;
        let content = segment.content();
        plan.blocks.iter().try_for_each(|block| match block {
            OutputBlock::Coded(bits) => self.pending.copy(plan.coded.bytes(), bits.clone()),
            OutputBlock::Stored { bytes, last } => {
                writer::stored(&mut self.pending, &content[bytes.clone()], Place::last_if(*last))
            }
        })
    }

    fn put_copy(&mut self, segment: &Segment) -> Result<()> {
        for piece in &segment.pieces {
            self.stats.blocks += u64::from(piece.header_bits > 0 || !self.copying);
            if piece.start.stored {
                let bytes = (piece.bits.start + piece.header_bits) / 8..piece.bits.end / 8;
                writer::stored(
                    &mut self.pending,
                    &segment.input[bytes],
                    Place::last_if(piece.start.last),
                )?;
                continue;
            }
            if piece.header_bits == 0 && !self.copying {
                self.pending.copy(self.open_header.bytes(), 0..self.open_header.bits())?;
            }
            self.pending.copy(&segment.input, piece.bits.clone())?;
        }
        Ok(())
    }

    pub fn align(&mut self, write: Write) -> Result<()> {
        let before = self.pending.bits();
        if before > 0 {
            writer::stored(&mut self.pending, &[], Place::Inner)?;
        }
        self.hand_over(before, write)
    }

    pub fn finish(&mut self, write: Write) -> Result<()> {
        self.pending.append(8)?.pad_to_byte();
        self.pending.drain(write)
    }

    fn hand_over(&mut self, before: usize, write: Write) -> Result<()> {
        self.stats.output_bits += (self.pending.bits() - before) as u64;
        self.pending.drain(write)
    }
}
