//! The deflate format (RFC 1951): tokens, Huffman codes, a reader and a writer.

pub mod bits;
pub mod codes;
mod decoder;
pub mod framing;
pub mod header;
pub mod huffman;
pub mod inflater;
pub mod reader;
mod smooth;
pub mod symbols;
mod token;
pub mod writer;

pub use token::{MAX_MATCH, MIN_MATCH, Token, WINDOW, expand};

pub const BLOCK_TYPE_BITS: u64 = 3;
/// The most bytes in one stored block.
pub const MAX_STORED: usize = 65535;

/// The bits of `bytes` bytes in stored blocks, taking the first one's padding as average.
pub fn stored_bits(bytes: usize) -> u64 {
    (8 * bytes + 40 * bytes.div_ceil(MAX_STORED).max(1)) as u64
}
