//! Writes blocks.

use super::bits::{Appender, BitString};
use super::codes::Codes;
use super::symbols::{
    self, BASES, DISTANCES, END_OF_BLOCK, EXTRA_BITS, FIXED_LENGTHS, LITERAL_CODES, Lengths,
};
use super::{MAX_STORED, Token, huffman};
use crate::base::error::Result;
use crate::base::simd::{self, BATCH, Kernel, Vectors};
use std::sync::LazyLock;

const FIXED: u64 = 1;
const DYNAMIC: u64 = 2;
pub const EMPTY_FIXED_BITS: usize = 10;
/// With the padding at its longest.
pub const MOST_STORED_HEADER_BITS: usize = 42;

/// Whether a block is its stream's last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Inner,
    Last,
}

impl Place {
    pub fn last_if(last: bool) -> Self {
        if last { Self::Last } else { Self::Inner }
    }
}

/// Writes a block under `codes`, or under the fixed codes.
pub fn coded(
    mut out: Appender,
    tokens: &[impl Copy + Into<Token>],
    codes: Option<&Codes>,
    place: Place,
) {
    out.put(u64::from(place == Place::Last) | codes.map_or(FIXED, |_| DYNAMIC) << 1, 3);
    static FIXED_WORDS: LazyLock<Words> = LazyLock::new(|| Words::new(&FIXED_LENGTHS));
    if let Some(codes) = codes {
        codes.header.write(&codes.lengths, &mut out);
        simd::run(Body { words: &Words::new(&codes.lengths), tokens, out });
    } else {
        simd::run(Body { words: &FIXED_WORDS, tokens, out });
    }
}

/// The shortest block there is. Its end is seven zeros.
pub fn empty_fixed(out: &mut Appender, place: Place) {
    out.put(u64::from(place == Place::Last) | FIXED << 1, EMPTY_FIXED_BITS);
}

/// Bits to write, with their number in the lowest byte.
type Field = u32;

struct Words {
    /// For each byte, the end of the block, and from 259 on each length with its extra bits.
    values: [Field; 1024],
    /// For each distance code and for none: what to add to the distance once it is shifted past the
    /// word, the word's length, and that with the extra bits.
    distances: [(u32, u8, u8); 64],
}

impl Words {
    fn new(lengths: &Lengths) -> Self {
        let (mut values, mut distances) = ([0; 1024], [(0, 0, 0); 64]);
        huffman::for_each_word(&lengths[..DISTANCES], |symbol, word, length| {
            let field = |extra: u32| {
                (u32::from(word) | extra << length) << 8
                    | (length as u32 + u32::from(EXTRA_BITS[symbol]))
            };
            match symbol {
                ..=END_OF_BLOCK => values[symbol] = field(0),
                LITERAL_CODES.. => {}
                // Length code 284 with all its extra bits set would also mean 258. The last code
                // overwrites that entry, as the format requires.
                _ => (0..1 << EXTRA_BITS[symbol]).for_each(|extra| {
                    values[256 + usize::from(BASES[symbol]) + extra as usize] = field(extra);
                }),
            }
        });
        huffman::for_each_word(&lengths[DISTANCES..], |code, word, length| {
            let (base, extra) = (BASES[DISTANCES + code], EXTRA_BITS[DISTANCES + code]);
            let offset = u32::from(word).wrapping_sub(u32::from(base) << length);
            distances[code] = (offset, length as u8, length as u8 + extra);
        });
        Self { values, distances }
    }
}

struct Body<'a, T> {
    words: &'a Words,
    tokens: &'a [T],
    out: Appender<'a>,
}

impl<T: Copy + Into<Token>> Kernel for Body<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Vectors) {
        let Self { words, tokens, mut out } = self;
        let (mut indices, mut coded) = ([[0u16; 2]; BATCH], [0u64; BATCH]);
        for batch in tokens.chunks(BATCH) {
            for (indices, &token) in indices.iter_mut().zip(batch) {
                let token: Token = token.into();
                let code = symbols::distance_code(i32::from(token.distance) - 1) as u16;
                *indices =
                    if token.distance == 0 { [token.value, 32] } else { [token.value + 256, code] };
            }
            for ((coded, [value, code]), &token) in coded.iter_mut().zip(&indices).zip(batch) {
                let token: Token = token.into();
                let value = words.values[usize::from(*value) % 1024];
                let (offset, length, total) = words.distances[usize::from(*code) % 64];
                let distance = (u32::from(token.distance) << length).wrapping_add(offset);
                *coded =
                    u64::from(value + u32::from(total)) | u64::from(distance) << 8 << (value % 64);
            }
            for coded in &coded[..batch.len()] {
                out.put(coded >> 8, (coded % 256) as usize);
            }
        }
        let end = words.values[END_OF_BLOCK];
        out.put((end >> 8).into(), (end % 256) as usize);
    }
}

/// Writes `bytes` as stored blocks, at least one.
pub fn stored(out: &mut BitString, mut bytes: &[u8], place: Place) -> Result<()> {
    loop {
        let (block, rest) = bytes.split_at(bytes.len().min(MAX_STORED));
        let place = Place::last_if(place == Place::Last && rest.is_empty());
        stored_header(&mut out.append(MOST_STORED_HEADER_BITS)?, block.len(), place);
        out.extend(block)?;
        if rest.is_empty() {
            return Ok(());
        }
        bytes = rest;
    }
}

/// What comes before a stored block's `length` bytes.
pub fn stored_header(out: &mut Appender, length: usize, place: Place) {
    let length = length as u64;
    out.put(u64::from(place == Place::Last), 3);
    out.pad_to_byte();
    out.put(length | (length ^ 0xffff) << 16, 32);
}

/// How many bits of their last byte `bits` bits use: 1 to 8.
pub fn last_byte_bits(bits: u64) -> u64 {
    (bits + 7) % 8 + 1
}

/// Where the output stands after `bytes` bytes are stored at bit `position`.
pub fn after_stored(position: u64, bytes: usize) -> u64 {
    (position + 3).next_multiple_of(8) + super::stored_bits(bytes) - 8
}
