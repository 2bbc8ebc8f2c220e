//! Turns the bits of a prefix code back into symbols.

use super::bits::low;
use super::huffman::{for_each_word, slack};
use super::symbols::{DISTANCES as MOST_SYMBOLS, MAX_LENGTH};

/// Longer words are rare, and are found by counting instead.
const TABLE_BITS: usize = 10;
/// What bits that are no word decode to.
pub const INVALID: usize = 511;

#[derive(Clone)]
pub struct Decoder {
    /// symbol << 4 | length, or 0 where the word is longer than the table.
    table: [u16; 1 << TABLE_BITS],
    table_bits: usize,
    words_by_length: [u16; MAX_LENGTH + 1],
    in_word_order: [u16; MOST_SYMBOLS],
}

impl Decoder {
    pub fn new() -> Self {
        Self {
            table: [0; 1 << TABLE_BITS],
            table_bits: 0,
            words_by_length: [0; MAX_LENGTH + 1],
            in_word_order: [0; MOST_SYMBOLS],
        }
    }

    /// Takes on a code. As in zlib, an incomplete one may only be empty or a single one-bit word.
    pub fn load(&mut self, lengths: &[u8]) -> bool {
        let longest = lengths.iter().copied().max().map_or(0, usize::from);
        let room = slack(lengths);
        if room < 0 || (room > 0 && longest > 1) {
            return false;
        }
        self.table_bits = longest.clamp(1, TABLE_BITS);
        let table = &mut self.table[..1 << self.table_bits];
        table.fill(if room > 0 { (INVALID as u16) << 4 | 1 } else { 0 });
        self.words_by_length.fill(0);
        for &length in lengths.iter().filter(|&&length| length > 0) {
            self.words_by_length[usize::from(length)] += 1;
        }
        let mut places = [0; MAX_LENGTH + 1];
        for length in 1..MAX_LENGTH {
            places[length + 1] = places[length] + usize::from(self.words_by_length[length]);
        }
        for_each_word(lengths, |symbol, word, length| {
            self.in_word_order[places[length]] = symbol as u16;
            places[length] += 1;
            if length <= TABLE_BITS {
                for entry in table[usize::from(word)..].iter_mut().step_by(1 << length) {
                    *entry = (symbol << 4 | length) as u16;
                }
            }
        });
        true
    }

    /// The symbol at the start of `bits`, and its length.
    #[inline]
    pub fn decode(&self, bits: u64) -> (usize, usize) {
        match usize::from(self.table[low(bits, self.table_bits) as usize % (1 << TABLE_BITS)]) {
            0 => self.decode_long(bits),
            entry => (entry >> 4, entry % 16),
        }
    }

    #[cold]
    fn decode_long(&self, bits: u64) -> (usize, usize) {
        let (mut rank, mut shorter) = (0, 0);
        for length in 1..=MAX_LENGTH {
            rank = 2 * rank + (bits >> (length - 1) & 1) as usize;
            let words = usize::from(self.words_by_length[length]);
            if rank < words {
                return (self.in_word_order[shorter + rank].into(), length);
            }
            rank -= words;
            shorter += words;
        }
        (INVALID, MAX_LENGTH)
    }
}
