//! Writes blocks.

use super::bits::BitString;
use super::codes::Codes;
use super::symbols::{self, BASES, DISTANCES, END_OF_BLOCK, EXTRA_BITS, FIXED_LENGTHS, SYMBOLS};
use super::{MAX_STORED, Token, huffman};
use crate::error::Result;

const FIXED: u64 = 1;
const DYNAMIC: u64 = 2;

/// Writes a block of `bits` bits under `codes`, or under the fixed codes.
pub fn coded(
    out: &mut BitString,
    tokens: &[Token],
    codes: Option<&Codes>,
    bits: u64,
    last: bool,
) -> Result<()> {
    let mut out = out.append(bits as usize)?;
    out.put(u64::from(last) | codes.map_or(FIXED, |_| DYNAMIC) << 1, 3);
    if let Some(codes) = codes {
        codes.header.write(&codes.lengths, &mut out);
    }
    let lengths = codes.map_or(&FIXED_LENGTHS, |codes| &codes.lengths);
    // For each symbol: its word, its base value, the word's length, and that with the extra bits.
    let mut words = [(0u16, 0u16, 0u8, 0u8); SYMBOLS + 1];
    for (first, table) in [(0, &lengths[..DISTANCES]), (DISTANCES, &lengths[DISTANCES..])] {
        huffman::for_each_word(table, |symbol, word, length| {
            let symbol = first + symbol;
            words[symbol] = (word, BASES[symbol], length as u8, length as u8 + EXTRA_BITS[symbol]);
        });
    }
    let field = |symbol: usize, value: u16| {
        let (word, base, length, total) = words[symbol];
        (u64::from(word) | u64::from(value - base) << length, usize::from(total))
    };
    for &token in tokens {
        let (value_symbol, distance_symbol) = symbols::of(token);
        let (value, distance) =
            (field(value_symbol, token.value), field(distance_symbol, token.distance));
        out.put(value.0 | distance.0 << value.1, value.1 + distance.1);
    }
    let (word, length) = field(END_OF_BLOCK, 0);
    out.put(word, length);
    Ok(())
}

/// Writes `bytes` as stored blocks, at least one.
pub fn stored(out: &mut BitString, mut bytes: &[u8], last: bool) -> Result<()> {
    loop {
        let (block, rest) = bytes.split_at(bytes.len().min(MAX_STORED));
        let length = block.len() as u64;
        let mut header = out.append(48)?;
        header.put(u64::from(last && rest.is_empty()), 3);
        header.pad_to_byte();
        header.put(length | (length ^ 0xffff) << 16, 32);
        drop(header);
        out.copy(block, 0..8 * block.len())?;
        if rest.is_empty() {
            return Ok(());
        }
        bytes = rest;
    }
}

/// Where the output stands after `bytes` bytes are stored at bit `position`.
pub fn after_stored(position: u64, bytes: usize) -> u64 {
    (position + 3).next_multiple_of(8) + super::stored_bits(bytes) - 8
}
