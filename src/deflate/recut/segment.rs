//! A stretch of the input that is planned on its own.

use crate::deflate::format::Token;
use crate::deflate::format::reader::BlockStart;
use std::ops::Range;

/// An input block, or the part of a very long one that lies in a segment.
#[derive(Clone)]
pub struct Piece {
    pub start: BlockStart,
    /// Where the piece lies in the segment's input.
    pub bits: Range<usize>,
    /// The length of the block's header, or 0 if that is in an earlier segment.
    pub header_bits: usize,
    pub tokens: Range<usize>,
    /// Whether the block ends here.
    pub closed: bool,
    /// Whether it is a flush point that the output keeps.
    pub flush: bool,
}

#[derive(Default)]
pub struct Segment {
    pub tokens: Vec<Token>,
    /// `history` bytes from before the segment, then its own.
    pub bytes: Vec<u8>,
    pub history: usize,
    pub input: Vec<u8>,
    pub pieces: Vec<Piece>,
    /// The input's size for these tokens.
    pub input_bits: u64,
    /// Whether the input is one stream, whose bits may be copied to the output.
    pub copyable: bool,
    pub last: bool,
}

impl Segment {
    pub fn content(&self) -> &[u8] {
        &self.bytes[self.history..]
    }
}
