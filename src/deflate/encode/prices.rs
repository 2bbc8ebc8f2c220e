//! What the parsers take each token to cost.
//!
//! Prices come in three forms. [`Frequencies`] says how often each symbol is expected.
//! [`SymbolBits`] is what each symbol then costs. [`Prices`] adds the extra bits, and is laid out
//! for the parsers' loops.

use crate::base::simd::{self, ROW};
use crate::deflate::format::codes::Counts;
use crate::deflate::format::symbols::{
    self, DISTANCE_CODES, DISTANCES, END_OF_BLOCK, EXTRA_BITS, FIXED_LENGTHS, LITERAL_CODES,
    Lengths, MAX_LENGTH, SYMBOLS,
};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use std::sync::LazyLock;

/// [`Prices`] are in 64ths of a bit. Finer ones would leave the dense parser's 16 bits too little
/// range.
const UNITS_PER_BIT: f32 = 64.0;
/// The vectors that the prices of all match lengths take.
pub const ROWS: usize = (MAX_MATCH + 1 - MIN_MATCH) / ROW;
/// About how many bits a symbol adds to a block's Huffman table by being used at all.
const TABLE_BITS: f32 = 2.0;
/// The symbols of a block's two Huffman codes.
const CODES: [std::ops::Range<usize>; 2] =
    [0..LITERAL_CODES, DISTANCES..DISTANCES + DISTANCE_CODES];

/// A count as a float. It goes by way of `i32`, since most CPUs have no vector instruction for `u32`.
#[inline(always)]
fn real(count: u32) -> f32 {
    count as i32 as f32
}

/// Adds up `count` terms in eight lanes, which the compiler can turn into vectors. It may not
/// reorder a plain sum of floats.
#[inline(always)]
fn sum(count: usize, term: impl Fn(usize) -> f32) -> f32 {
    let mut lanes = [0.0; 8];
    for row in 0..count / 8 {
        (0..8).for_each(|lane| lanes[lane] += term(8 * row + lane));
    }
    lanes.into_iter().chain((count / 8 * 8..count).map(term)).sum()
}

/// How often each symbol is expected.
#[derive(Clone, Copy)]
pub struct Frequencies(pub [f32; SYMBOLS]);

impl Frequencies {
    pub fn of(counts: &Counts) -> Self {
        Self(counts.map(real))
    }

    pub fn tokens(&self) -> f32 {
        sum(LITERAL_CODES, |symbol| self.0[symbol])
    }

    /// Each symbol's entropy. One that is not expected is priced as if it came `unseen` times, so that
    /// the parse can still bring it into use.
    #[inline(never)]
    pub fn bits(&self, unseen: f32) -> SymbolBits {
        let mut bits = [0.0; SYMBOLS];
        for code in CODES {
            let own = &self.0[code.clone()];
            let whole = simd::log2(sum(own.len(), |symbol| own[symbol]) + 8.0 * unseen);
            for symbol in code {
                let own = simd::log2(self.0[symbol].max(unseen));
                bits[symbol] = (whole - own).clamp(1.0, MAX_LENGTH as f32);
            }
        }
        SymbolBits(bits)
    }
}

/// Each symbol's price in bits, without its extra bits.
#[derive(Clone, Copy)]
pub struct SymbolBits(pub [f32; SYMBOLS]);

impl SymbolBits {
    /// Under deflate's fixed codes.
    pub fn fixed() -> Self {
        Self(FIXED_LENGTHS.map(f32::from))
    }

    /// Under a block's own codes. A symbol that has no codeword is priced as the longest that has, plus
    /// its place in the table.
    pub fn of_code(lengths: &Lengths) -> Self {
        let longest = CODES.map(|code| lengths[code].iter().copied().fold(0, u8::max));
        Self(std::array::from_fn(|symbol| match lengths[symbol] {
            0 => f32::from(longest[usize::from(symbol >= DISTANCES)]) + TABLE_BITS,
            length => length.into(),
        }))
    }

    /// For parsing again the block that has these counts: the entropy, and a share of the symbol's
    /// place in the table. That makes the rarest symbols dear, and so shortens the table.
    #[inline(never)]
    pub fn of_block(counts: &Counts) -> Self {
        let frequencies = Frequencies::of(counts);
        let mut bits = frequencies.bits(0.3);
        for (bits, frequency) in bits.0.iter_mut().zip(&frequencies.0) {
            *bits += TABLE_BITS / frequency.max(1.0);
        }
        bits
    }

    /// What these counts cost.
    pub fn total(&self, counts: &Counts) -> f32 {
        sum(SYMBOLS, |symbol| self.0[symbol] * real(counts[symbol]))
    }
}

/// Prices for bytes that have not been parsed yet. Literals are priced by the entropy of the bytes.
#[derive(Clone, Copy)]
pub enum Guess {
    /// Matches cost about what they do in text and code.
    Ordinary,
    /// Matches are so dear that only those that clearly beat their literals are taken.
    FewMatches,
}

impl Guess {
    #[inline(never)]
    pub fn bits(self, bytes: &[u8]) -> SymbolBits {
        let mut counts = [0; SYMBOLS];
        bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let SymbolBits(entropy) = Frequencies::of(&counts).bits(1.0);
        SymbolBits(std::array::from_fn(|symbol| match (self, symbol) {
            (Self::Ordinary, ..END_OF_BLOCK) => entropy[symbol] + 1.0,
            (Self::Ordinary, ..DISTANCES) => 4.5 + f32::from(EXTRA_BITS[symbol]) / 2.0,
            (Self::Ordinary, _) => 4.5,
            (Self::FewMatches, ..END_OF_BLOCK) => entropy[symbol],
            (Self::FewMatches, ..DISTANCES) => 10.0,
            (Self::FewMatches, _) => 6.0,
        }))
    }
}

/// The prices of tokens' parts, with their extra bits, in [`UNITS_PER_BIT`].
pub struct Prices {
    pub literals: [u16; 256],
    /// From length 3 up.
    pub lengths: [[u16; ROW]; ROWS],
    /// The same from the longest length down.
    pub falling_lengths: [u16; ROWS * ROW],
    /// By distance code. The price stands in both halves, which is quicker to spread over a vector. An
    /// index that is no code has all ones.
    pub distances: [u32; 256],
}

impl Prices {
    pub fn new(SymbolBits(bits): &SymbolBits) -> Self {
        debug_assert!(bits.iter().all(|bits| (0.0..=24.0).contains(bits)), "sums would overflow");
        let all: [u16; SYMBOLS] = std::array::from_fn(|symbol| {
            ((bits[symbol] + f32::from(EXTRA_BITS[symbol])) * UNITS_PER_BIT + 0.5) as u16
        });
        let length = |value: usize| all[symbols::of(Token { value: value as u16, distance: 1 }).0];
        let lengths: [[u16; ROW]; ROWS] = std::array::from_fn(|row| {
            std::array::from_fn(|lane| length(MIN_MATCH + ROW * row + lane))
        });
        let mut falling_lengths: [u16; ROWS * ROW] = bytemuck::cast(lengths);
        falling_lengths.reverse();
        let distances = std::array::from_fn(|code| match code {
            ..DISTANCE_CODES => u32::from(all[DISTANCES + code]) * 0x1_0001,
            _ => u32::MAX,
        });
        Self {
            literals: std::array::from_fn(|byte| all[byte]),
            lengths,
            falling_lengths,
            distances,
        }
    }
}

/// The prices under the fixed codes. They are kept, since a short message takes little longer to parse
/// than they take to work out.
pub fn fixed() -> &'static Prices {
    static FIXED: LazyLock<Prices> = LazyLock::new(|| Prices::new(&SymbolBits::fixed()));
    &FIXED
}
