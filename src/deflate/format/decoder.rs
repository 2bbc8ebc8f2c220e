//! Turns the bits of a prefix code back into symbols.

use super::bits::low;
use super::huffman::{for_each_word, slack};
use super::symbols::{
    BASES, DISTANCE_CODES, DISTANCES, END_OF_BLOCK, EXTRA_BITS, LITERAL_CODES, MAX_LENGTH,
};

const MOST_SYMBOLS: usize = DISTANCES;
const DISTANCES_END: usize = DISTANCES + DISTANCE_CODES;

/// Codewords up to this length are decoded by one look-up. Longer ones are rare, and are found from the
/// number of codewords of each length.
const TABLE_BITS: usize = 11;
/// What bits that are no word decode to.
pub const INVALID: usize = 511;

/// A decoded symbol. From the lowest byte up: the length of its codeword with the extra bits, the
/// length of the codeword alone, and the value that the extra bits are added to.
#[derive(Clone, Copy)]
pub struct Entry(u32);

impl Entry {
    pub const NOTHING: Self = Self(0);
    const LENGTH: u32 = 1 << 14;
    const CARE: u32 = 1 << 15;

    fn new(symbol: usize, length: usize) -> Self {
        let kind = match symbol {
            ..END_OF_BLOCK | DISTANCES..DISTANCES_END => 0,
            END_OF_BLOCK => return Self(Self::CARE),
            257..LITERAL_CODES => Self::LENGTH,
            _ => return Self(Self::CARE),
        };
        Self(
            (length + usize::from(EXTRA_BITS[symbol])) as u32
                | (length as u32) << 8
                | kind
                | u32::from(BASES[symbol]) << 16,
        )
    }

    #[inline(always)]
    pub fn all_bits(self) -> usize {
        self.0 as usize % 64
    }

    #[inline(always)]
    pub fn is_length(self) -> bool {
        self.0 & Self::LENGTH != 0
    }

    /// Whether the codeword is long, invalid or the block's end. The other fields then mean nothing.
    #[inline(always)]
    pub fn needs_care(self) -> bool {
        self.0 & Self::CARE != 0
    }

    /// The byte, length or distance that `bits` start with.
    #[inline(always)]
    pub fn number(self, bits: u64) -> u16 {
        (self.0 >> 16) as u16 + (low(bits, self.all_bits()) >> ((self.0 >> 8) % 64)) as u16
    }
}

pub struct Decoder {
    /// symbol << 4 | length, or 0 where the word is longer than the table.
    table: [u16; 1 << TABLE_BITS],
    entries: [Entry; 1 << TABLE_BITS],
    /// Where its alphabet starts among all symbols.
    first_symbol: usize,
    table_bits: usize,
    words_by_length: [u16; MAX_LENGTH + 1],
    in_word_order: [u16; MOST_SYMBOLS],
}

impl Decoder {
    pub fn new(first_symbol: usize) -> Self {
        Self {
            table: [0; 1 << TABLE_BITS],
            entries: [Entry::NOTHING; 1 << TABLE_BITS],
            first_symbol,
            table_bits: 0,
            words_by_length: [0; MAX_LENGTH + 1],
            in_word_order: [0; MOST_SYMBOLS],
        }
    }

    #[inline(always)]
    pub fn look_up(&self, bits: u64) -> Entry {
        self.entries[bits as usize & (((1 << self.table_bits) - 1) % (1 << TABLE_BITS))]
    }

    /// Takes on a code. As in zlib, an incomplete one may only be empty or a single one-bit word.
    pub fn load(&mut self, lengths: &[u8]) -> bool {
        let longest = lengths.iter().copied().max().map_or(0, usize::from);
        let unused_space = slack(lengths);
        if unused_space < 0 || (unused_space > 0 && longest > 1) {
            return false;
        }
        self.table_bits = longest.clamp(1, TABLE_BITS);
        let table = &mut self.table[..1 << self.table_bits];
        table.fill(if unused_space > 0 { (INVALID as u16) << 4 | 1 } else { 0 });
        self.entries[..table.len()].fill(Entry(Entry::CARE));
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
                let entry = Entry::new(self.first_symbol + symbol, length);
                for index in (usize::from(word)..table.len()).step_by(1 << length) {
                    (table[index], self.entries[index]) = ((symbol << 4 | length) as u16, entry);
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
