//! Literals and matches, and the bytes that they stand for.

use crate::base::error::Result;
use crate::base::memory;

pub const MIN_MATCH: usize = 3;
pub const MAX_MATCH: usize = 258;
pub const WINDOW: usize = 32768;

/// One step of an LZ77 parse, within deflate's limits.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// A literal's byte, 0 to 255, or a match's length, 3 to 258.
    pub value: u16,
    /// 0 for a literal, or how far back the match starts, 1 to 32768.
    pub distance: u16,
}

impl Token {
    pub(crate) fn literal(byte: u8) -> Self {
        Self { value: byte.into(), distance: 0 }
    }

    #[inline]
    pub(crate) fn length(self) -> usize {
        if self.distance == 0 { 1 } else { self.value.into() }
    }

    /// Whether this may follow `history` bytes.
    pub(crate) fn is_valid(self, history: u64) -> bool {
        match self.distance {
            0 => self.value < 256,
            distance => {
                u64::from(distance) <= history.min(WINDOW as u64)
                    && (MIN_MATCH..=MAX_MATCH).contains(&self.length())
            }
        }
    }
}

/// Appends the bytes of `tokens`, whose matches all start within `bytes`.
pub fn expand(tokens: &[Token], bytes: &mut Vec<u8>) -> Result<()> {
    const CHUNK: usize = 16;
    let mut at = bytes.len();
    let end = at + tokens.iter().map(|token| token.length()).sum::<usize>();
    memory::resize(bytes, end + CHUNK, 0)?;
    for token in tokens {
        let (length, distance) = (token.length(), usize::from(token.distance));
        if distance == 0 {
            bytes[at] = token.value as u8;
        } else if distance >= CHUNK.min(length) {
            for to in (at..at + length).step_by(CHUNK) {
                bytes.copy_within(to - distance..to - distance + CHUNK, to);
            }
        } else if distance == 1 {
            let byte = bytes[at - 1];
            bytes[at..at + length].fill(byte);
        } else {
            for to in at..at + length {
                bytes[to] = bytes[to - distance];
            }
        }
        at += length;
    }
    bytes.truncate(end);
    Ok(())
}
