//! A greedy parser that works in whatever memory it is given, and allocates none.
//!
//! Half of that memory is a hash table, with the two latest positions for each hash. The rest takes one
//! block's tokens. Positions are kept modulo 2^16, so an entry is only a guess, which is checked.

use crate::deflate::encode::Strategy;
use crate::deflate::format::codes::Counts;
use crate::deflate::format::symbols::{self, END_OF_BLOCK, SYMBOLS};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use std::ops::Range;

/// A bucket of the hash table, or a token.
pub type Slot = [u16; 2];

/// How many bytes are hashed at each position. With three, this small table would fill up with matches that
/// gain little.
const HASHED: usize = 4;
/// The most buckets, and the most tokens in a block. More buckets would take longer to clear, and longer
/// blocks would follow changes in the data less well.
const MOST_SLOTS: usize = 1 << 14;

/// The parser's state from one block to the next. The text and the memory are passed to each call, since
/// the output is written into the same arena in between.
pub struct Greedy {
    strategy: Strategy,
    history_start: usize,
    reach: usize,
    hash_bits: u32,
    at: usize,
}

pub struct ParsedBlock {
    /// The index in the text at which the block ends.
    pub end: usize,
    pub counts: Counts,
    tokens: usize,
}

impl From<Slot> for Token {
    #[inline(always)]
    fn from([value, distance]: Slot) -> Self {
        Self { value, distance }
    }
}

impl Greedy {
    /// Starts where `history` ends in `text`.
    pub fn start(
        text: &[u8],
        history: Range<usize>,
        reach: usize,
        strategy: Strategy,
        memory: &mut [u8],
    ) -> Self {
        let hash_bits = (memory.len() / size_of::<Slot>() / 2).min(MOST_SLOTS).ilog2();
        let parser =
            Self { strategy, history_start: history.start, reach, hash_bits, at: history.end };
        let buckets = parser.divide(memory).0;
        buckets.fill([history.start as u16; 2]);
        for at in history {
            parser.insert(text, at, buckets);
        }
        parser
    }

    /// Parses until the text ends or there is no room for another token.
    pub fn parse_block(&mut self, text: &[u8], memory: &mut [u8]) -> ParsedBlock {
        let (buckets, slots) = self.divide(memory);
        let (mut counts, mut tokens) = ([0; SYMBOLS], 0);
        counts[END_OF_BLOCK] = 1;
        while self.at < text.len() && tokens < slots.len() {
            let token = self.next_token(text, buckets);
            let (value, distance) = symbols::of(token);
            counts[value] += 1;
            if token.distance > 0 {
                counts[distance] += 1;
            }
            slots[tokens] = [token.value, token.distance];
            tokens += 1;
            self.at += token.length();
        }
        ParsedBlock { end: self.at, counts, tokens }
    }

    /// The tokens of `block`, which must be the latest that was parsed.
    pub fn tokens<'a>(&self, memory: &'a mut [u8], block: &ParsedBlock) -> &'a [Slot] {
        &self.divide(memory).1[..block.tokens]
    }

    fn next_token(&self, text: &[u8], buckets: &mut [Slot]) -> Token {
        let (at, mut best) = (self.at, Token::literal(text[self.at]));
        let distances = match self.strategy {
            Strategy::HuffmanOnly => return best,
            Strategy::Rle => [1, 0],
            _ => self.insert(text, at, buckets),
        };
        let ahead = &text[at..text.len().min(at + MAX_MATCH)];
        for distance in distances {
            if (1..=self.reach.min(at - self.history_start)).contains(&distance.into()) {
                let earlier = &text[at - usize::from(distance)..];
                let length = ahead.iter().zip(earlier).take_while(|(one, two)| one == two).count();
                if length >= MIN_MATCH && length > best.length() {
                    best = Token { value: length as u16, distance };
                }
            }
        }
        for inside in at + 1..at + best.length() {
            self.insert(text, inside, buckets);
        }
        best
    }

    /// Adds a position to the hash table. Returns the distances to the two that its bucket held before, or
    /// zeros if too few bytes are left to hash.
    fn insert(&self, text: &[u8], at: usize, buckets: &mut [Slot]) -> [u16; 2] {
        const MIXER: u32 = 0x9e37_79b1;
        let Some(&bytes) = text[at..].first_chunk::<HASHED>() else { return [0; 2] };
        let hash = u32::from_le_bytes(bytes).wrapping_mul(MIXER) >> (u32::BITS - self.hash_bits);
        let bucket = &mut buckets[hash as usize];
        let before = std::mem::replace(bucket, [at as u16, bucket[0]]);
        before.map(|position| (at as u16).wrapping_sub(position))
    }

    /// Divides the memory into the hash table's buckets and the room for tokens.
    fn divide<'a>(&self, memory: &'a mut [u8]) -> (&'a mut [Slot], &'a mut [Slot]) {
        let slots = (memory.len() / size_of::<Slot>()).min((1 << self.hash_bits) + MOST_SLOTS);
        let memory = &mut memory[..slots * size_of::<Slot>()];
        bytemuck::cast_slice_mut(memory).split_at_mut(1 << self.hash_bits)
    }
}
