//! Encodes a stream's content with no memory but its arena's: stored, or with a greedy parse whose
//! output is about as long as that of zlib's level 1.
//!
//! The content is moved to start at the length of the window plus the layout's slack, and the output grows
//! from the arena's start. No block is longer than storing it would be, so the output never overwrites
//! text that a match may still reach. The parser's tables lie after the content.

use super::arena::Arena;
use super::greedy::{Greedy, Slot};
use super::{Job, Sequel};
use crate::deflate::blocks::Coding;
use crate::deflate::encode::Strategy;
use crate::deflate::format::MAX_STORED;
use crate::deflate::format::writer::{self, MOST_STORED_HEADER_BITS, Place};
use std::ops::Range;

/// Encodes all of the content. No output may be pending or held.
#[inline(never)]
pub fn encode(arena: &mut Arena, job: &Job) {
    let (layout, strategy) = (arena.marks.layout, job.settings.strategy);
    arena.move_text(layout.slack + layout.window - arena.marks.history().len());
    arena.marks.forget_chains();
    let content = arena.marks.content();
    let place = Place::last_if(job.sequel == Sequel::Nothing);
    let unwritten = match strategy {
        Strategy::Stored => content,
        _ => write_coded_blocks(arena, strategy, place),
    };
    store(arena, unwritten, place);
    arena.marks.retire_content();
}

/// Writes each block that is worth coding, and stores those in between. Returns the content after the last
/// coded block, which is left for the caller to store.
fn write_coded_blocks(arena: &mut Arena, strategy: Strategy, place: Place) -> Range<usize> {
    let content = arena.marks.content();
    let scratch = content.end.next_multiple_of(size_of::<Slot>());
    let (text, tables) = arena.bytes.split_at_mut(scratch);
    let (history, reach) = (arena.marks.history(), arena.marks.layout.reach);
    let mut parser = Greedy::start(&text[..content.end], history, reach, strategy, tables);

    let mut unwritten = content.start..content.start;
    while unwritten.end < content.end {
        let (text, tables) = arena.bytes.split_at_mut(scratch);
        let block = parser.parse_block(&text[..content.end], tables);
        let coding = match strategy {
            Strategy::Fixed => Coding::fixed(&block.counts),
            _ => Coding::plain(&block.counts),
        };
        let is_last = block.end == content.end;
        if is_worth_coding(&coding, block.end - unwritten.end, unwritten.is_empty(), is_last) {
            store(arena, unwritten.clone(), Place::Inner);
            let (out, tables) = arena.split_at(scratch);
            let place = if is_last { place } else { Place::Inner };
            writer::coded(out, parser.tokens(tables, &block), coding.codes.as_ref(), place);
            unwritten.start = block.end;
        }
        unwritten.end = block.end;
    }
    unwritten
}

/// Whether to write a block with Huffman codes instead of storing it. If more input follows, it must
/// also save the header of a stored block, since one may have to start after it. All blocks together
/// are then no longer than storing everything would be.
fn is_worth_coding(coding: &Coding, bytes: usize, starts_a_run: bool, is_last: bool) -> bool {
    const LEAST_STORED_HEADER_BITS: usize = 35;
    let stored = 8 * bytes + if starts_a_run { LEAST_STORED_HEADER_BITS } else { 0 };
    coding.bits as usize + if is_last { 0 } else { MOST_STORED_HEADER_BITS } <= stored
}

fn store(arena: &mut Arena, bytes: Range<usize>, place: Place) {
    for start in bytes.clone().step_by(MAX_STORED) {
        let end = bytes.end.min(start + MAX_STORED);
        let place = if end == bytes.end { place } else { Place::Inner };
        writer::stored_header(&mut arena.split_at(start).0, end - start, place);
        arena.copy_to_output(start..end);
    }
}
