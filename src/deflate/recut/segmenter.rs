//! Reads the input into segments of bounded size, whatever it holds.

use super::Settings;
use super::segment::{Piece, Segment};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::deflate::format::reader::{Reader, Stop};
use crate::deflate::format::{MIN_MATCH, Token, WINDOW, expand};
use std::ffi::CStr;

/// A segment ends with the first input block that takes it past one of these. Each end costs a few
/// bytes of output; smaller segments take less memory and spread better over threads.
const TOKENS: usize = 1 << 18;
const CONTENT_BYTES: usize = 6 << 20;
const INPUT_BYTES: usize = 2 << 20;
const PIECES: usize = 1 << 15;
/// A single coded block that is this many times as long as those limits is split between segments.
const OVERRUN: usize = 3;
/// Tokens read between looks at the limits.
const BATCH: usize = 4096;
/// The same while in an overlap, whose bits are counted to the nearest batch.
const OVERLAP_BATCH: usize = 16;

pub enum Pause {
    NeedsInput,
    SegmentFull,
    Ended { unused: usize },
}

#[derive(Default)]
pub struct Segmenter {
    reader: Reader,
    segment: Segment,
    ended: bool,
    joining: bool,
    /// Bytes of the overlap that are still to be dropped.
    overlap: usize,
    /// Tokens in the current batch. It survives a pause, so that how the input arrives changes nothing.
    batched: usize,
    /// Whether the segment has a flush point.
    flushed: bool,
    pub fault: Option<&'static CStr>,
}

impl Segmenter {
    /// Keeps the reader's tables.
    pub fn reset(&mut self) {
        self.reader.reset();
        *self = Self { reader: std::mem::take(&mut self.reader), ..Self::default() };
    }

    pub fn ended(&self) -> bool {
        self.ended
    }

    pub fn is_joining(&self) -> bool {
        self.joining
    }

    pub fn join(&mut self, overlap: usize) -> Result<()> {
        if overlap > self.segment.bytes.len().min(WINDOW) {
            return Err(Error::Range);
        }
        self.segment.input.clear();
        self.reader.reset();
        (self.ended, self.joining, self.overlap) = (false, true, overlap);
        Ok(())
    }

    pub fn supply(&mut self, input: &[u8]) -> Result<()> {
        memory::extend(&mut self.segment.input, input)
    }

    pub fn read(&mut self, settings: &Settings) -> Result<Pause> {
        while !self.ended {
            let open = self.segment.pieces.last().filter(|piece| !piece.closed);
            let outcome = match open.map(|piece| piece.start.stored) {
                None if self.is_past(if self.awaits_flush() { 2 } else { 1 }) => {
                    return Ok(Pause::SegmentFull);
                }
                Some(false) if self.batched == 0 && self.is_past(OVERRUN) => {
                    return Ok(Pause::SegmentFull);
                }
                None => self.start_block(settings)?,
                Some(_) => self.read_batch()?,
            };
            match outcome {
                None => {}
                Some(Stop::NeedsInput) => return Ok(Pause::NeedsInput),
                Some(Stop::OutOfMemory) => return Err(Error::Memory),
                Some(Stop::Corrupt(fault)) => {
                    self.fault = Some(fault);
                    return Err(Error::Corrupt);
                }
            }
        }
        let used = self.reader.position.div_ceil(8);
        Ok(Pause::Ended { unused: self.segment.input.len() - used })
    }

    /// Ending at a flush point keeps the output's stretches as independent as the input's.
    fn awaits_flush(&self) -> bool {
        self.flushed && self.segment.pieces.last().is_some_and(|piece| !piece.flush)
    }

    fn is_past(&self, times: usize) -> bool {
        self.segment.tokens.len() >= times * TOKENS
            || self.segment.content().len() >= times * CONTENT_BYTES
            || self.reader.position / 8 >= times * INPUT_BYTES
            || self.segment.pieces.len() >= times * PIECES
    }

    fn start_block(&mut self, settings: &Settings) -> Result<Option<Stop>> {
        let from = self.reader.position;
        let start = match self.reader.start_block(&self.segment.input) {
            Ok(start) => start,
            Err(stop) => return Ok(Some(stop)),
        };
        let (bits, at) = (from..self.reader.position, self.segment.tokens.len());
        self.segment.input_bits += bits.len() as u64;
        // When streams are joined, a flush point at a stream's end or inside its overlap has no place
        // in the output.
        let lost_in_join = self.joining && (start.last || self.overlap > 0);
        let flush = start.empty && !settings.drop_flushes && !lost_in_join;
        self.flushed |= flush;
        let piece =
            Piece { start, header_bits: bits.len(), bits, tokens: at..at, closed: false, flush };
        memory::push(&mut self.segment.pieces, piece).map(|()| None)
    }

    fn read_batch(&mut self) -> Result<Option<Stop>> {
        let Segment { tokens, input, .. } = &mut self.segment;
        let (first, from) = (tokens.len(), self.reader.position);
        let batch = if self.overlap > 0 { OVERLAP_BATCH } else { BATCH };
        let wanted = batch - self.batched % batch;
        memory::reserve(tokens, wanted + MIN_MATCH)?;
        let outcome = self.reader.read_tokens(input, tokens, wanted);
        let closed = outcome == Ok(true);
        self.batched = if closed { 0 } else { (self.batched + tokens.len() - first) % BATCH };
        if self.overlap > 0 {
            self.drop_overlap(first)?;
        } else {
            self.segment.input_bits += (self.reader.position - from) as u64;
            expand(&self.segment.tokens[first..], &mut self.segment.bytes)?;
        }
        let piece = self.segment.pieces.last_mut().ok_or(Error::Internal)?;
        (piece.bits.end, piece.tokens.end, piece.closed) =
            (self.reader.position, self.segment.tokens.len(), closed);
        self.ended = closed && piece.start.last;
        let too_short = self.ended && self.overlap > 0;
        Ok(outcome
            .err()
            .or(too_short.then_some(Stop::Corrupt(c"a joined stream is shorter than its overlap"))))
    }

    /// Keeps of the tokens from `first` on only what lies past the overlap.
    fn drop_overlap(&mut self, first: usize) -> Result<()> {
        let Segment { tokens, bytes, .. } = &mut self.segment;
        let read = memory::copied(&tokens[first..])?;
        tokens.truncate(first);
        for token in read {
            let dropped = self.overlap.min(token.length());
            let kept = token.length() - dropped;
            self.overlap -= dropped;
            if kept > 0 {
                let rest = if dropped == 0 { token } else { Token { value: kept as u16, ..token } };
                expand(&[rest], bytes)?;
                if kept < MIN_MATCH {
                    tokens.extend(
                        bytes[bytes.len() - kept..].iter().map(|&byte| Token::literal(byte)),
                    );
                } else {
                    tokens.push(rest);
                }
            }
        }
        Ok(())
    }

    pub fn take_segment(&mut self, last: bool) -> Result<Segment> {
        let Segment { bytes, input, pieces, .. } = &self.segment;
        let mut next = Segment { history: bytes.len().min(WINDOW), ..Segment::default() };
        // The next segment is likely to be as large, and growing to that would copy it again.
        if !last {
            memory::reserve(&mut next.bytes, bytes.len())?;
            memory::reserve(&mut next.tokens, self.segment.tokens.len() + BATCH)?;
        }
        memory::extend(&mut next.bytes, &bytes[bytes.len() - next.history..])?;
        memory::extend(&mut next.input, &input[self.reader.position / 8..])?;
        self.reader.position %= 8;
        self.flushed = false;
        if let Some(open) = pieces.last().filter(|piece| !piece.closed) {
            let at = self.reader.position;
            let rest = Piece { bits: at..at, header_bits: 0, tokens: 0..0, ..*open };
            memory::push(&mut next.pieces, rest)?;
        }
        Ok(Segment { last, copyable: !self.joining, ..std::mem::replace(&mut self.segment, next) })
    }
}
