//! The two alphabets, and how tokens map to them.

use super::{MAX_MATCH, MIN_MATCH, Token};
use crate::base::simd::{self, BATCH, Kernel, Vectors};

pub const END_OF_BLOCK: usize = 256;
/// Symbols that a dynamic table may list.
pub const LITERAL_CODES: usize = 286;
pub const DISTANCE_CODES: usize = 30;
/// Both alphabets share one array, with the distances from here on.
pub const DISTANCES: usize = 288;
pub const SYMBOLS: usize = DISTANCES + 32;
/// A literal's distance symbol, so that no loop needs to ask which kind a token is.
pub const NO_DISTANCE: usize = SYMBOLS;
pub const MAX_LENGTH: usize = 15;

/// A code length for each symbol; 0 if it has no code.
pub type Lengths = [u8; SYMBOLS];

macro_rules! table {
    ($length:expr, |$index:ident| $entry:expr) => {{
        let mut table = [0; $length];
        let mut $index = 0;
        while $index < $length {
            table[$index] = $entry;
            $index += 1;
        }
        table
    }};
}

pub const FIXED_LENGTHS: Lengths = table!(SYMBOLS, |symbol| match symbol {
    144..256 => 9,
    256..280 => 7,
    DISTANCES.. => 5,
    _ => 8,
});

pub const EXTRA_BITS: [u8; SYMBOLS + 1] = table!(SYMBOLS + 1, |symbol| match symbol {
    265..285 => (symbol - 261) as u8 / 4,
    292..318 => (symbol - 290) as u8 / 2,
    _ => 0,
});

/// The least byte, length or distance that each symbol stands for.
pub const BASES: [u16; SYMBOLS + 1] = table!(SYMBOLS + 1, |symbol| match symbol {
    0..=255 => symbol as u16,
    257..265 => symbol as u16 - 254,
    265..285 => 3 + ((4 + (symbol as u16 - 261) % 4) << EXTRA_BITS[symbol]),
    285 => MAX_MATCH as u16,
    DISTANCES..292 => (symbol - DISTANCES) as u16 + 1,
    292..318 => 1 + ((2 + symbol as u16 % 2) << EXTRA_BITS[symbol]),
    _ => 0,
});

const fn symbol_of(value: usize, mut symbol: usize, last: usize) -> u16 {
    while symbol < last && BASES[symbol + 1] as usize <= value {
        symbol += 1;
    }
    symbol as u16
}

/// Bytes, then lengths. Padded to a power of two so that a mask stands for the bounds check.
static VALUE_SYMBOLS: [u16; 1024] =
    table!(1024, |index| if index < 256 { index as u16 } else { symbol_of(index - 256, 257, 285) });

/// Distances to 256 one by one, then the rest in steps of 128.
static DISTANCE_SYMBOLS: [u16; 1024] = table!(1024, |index| match index {
    0 => NO_DISTANCE as u16,
    1..=256 => symbol_of(index, DISTANCES, 317),
    _ => symbol_of((index - 256) * 128, DISTANCES, 317),
});

/// A token's literal or length symbol, and its distance symbol.
#[inline]
pub fn of(token: Token) -> (usize, usize) {
    let (value, distance) = (usize::from(token.value), usize::from(token.distance));
    let value_index = value + 256 * usize::from(distance != 0);
    let distance_index =
        std::hint::select_unpredictable(distance <= 256, distance, 256 + distance.div_ceil(128));
    (VALUE_SYMBOLS[value_index % 1024].into(), DISTANCE_SYMBOLS[distance_index % 1024].into())
}

/// The distance code for a distance minus one. Deflate's codes go by the highest bit and the one after
/// it, which are a float's exponent and first mantissa bit.
#[inline(always)]
pub fn distance_code(dist: i32) -> i32 {
    (((dist as f32).to_bits() >> 22) as i32 - 254).max(dist.min(1))
}

/// The same as [`of`] without tables, so that a loop of these becomes vector steps.
#[inline(always)]
fn worked_out(token: Token) -> [i32; 2] {
    let (length_minus_3, dist) =
        (i32::from(token.value) - MIN_MATCH as i32, i32::from(token.distance) - 1);
    let by_exponent = ((length_minus_3 as f32).to_bits() >> 21) as i32 - 512;
    let length = 257
        + if length_minus_3 < 4 {
            length_minus_3
        } else {
            by_exponent + i32::from(length_minus_3 == 255)
        };
    let distance = DISTANCES as i32 + distance_code(dist);
    if dist < 0 { [token.value.into(), NO_DISTANCE as i32] } else { [length, distance] }
}

/// Literals have no distance, but counting them as [`NO_DISTANCE`] saves a branch. There are this many
/// such counters, so that an increment need not wait for the one before.
const SPARE_COUNTERS: usize = 8;
/// A count for each symbol, and then those counters.
pub const TALLY: usize = NO_DISTANCE + SPARE_COUNTERS;

/// Adds the tokens' symbols `sign` times, and returns how many bytes they stand for.
pub fn tally(tokens: &[Token], sign: i32, counts: &mut [u32; TALLY]) -> u32 {
    simd::run(Tally { tokens, sign, counts })
}

struct Tally<'a> {
    tokens: &'a [Token],
    sign: i32,
    counts: &'a mut [u32; TALLY],
}

impl Kernel for Tally<'_> {
    type Output = u32;

    #[inline(always)]
    fn run(self, _: impl Vectors) -> u32 {
        let (mut bytes, mut symbols) = (0, [[0; 2]; BATCH]);
        let mut add = |symbol: u16| {
            let count = &mut self.counts[usize::from(symbol)];
            *count = count.wrapping_add_signed(self.sign);
        };
        for batch in self.tokens.chunks(BATCH) {
            for (index, (symbols, &token)) in symbols.iter_mut().zip(batch).enumerate() {
                let [value, distance] = worked_out(token);
                let spare =
                    if token.distance == 0 { index as i32 % SPARE_COUNTERS as i32 } else { 0 };
                *symbols = [value as u16, (distance + spare) as u16];
                bytes += token.length() as u32;
            }
            let (quads, rest) = symbols[..batch.len()].as_flattened().as_chunks();
            quads.iter().for_each(|&quad| simd::in_one_load(quad).into_iter().for_each(&mut add));
            rest.iter().copied().for_each(&mut add);
        }
        bytes
    }
}

#[test]
fn symbols_are_worked_out_as_they_are_looked_up() {
    let literals = (0..=255).map(Token::literal);
    let matches = (1..=32768).map(|distance| Token { value: 3 + distance % 256, distance });
    for token in literals.chain(matches) {
        assert_eq!(worked_out(token).map(|symbol| symbol as usize), <[usize; 2]>::from(of(token)));
    }
}

#[test]
fn every_match_lies_in_its_symbols_range() {
    let holds = |symbol: usize, value: u16| {
        value >= BASES[symbol] && value - BASES[symbol] < 1 << EXTRA_BITS[symbol]
    };
    assert!((3..=258).all(|value| holds(of(Token { value, distance: 1 }).0, value)));
    assert!((1..=32768).all(|distance| holds(of(Token { value: 3, distance }).1, distance)));
    assert_eq!(of(Token { value: 258, distance: 32768 }), (285, DISTANCES + 29));
    assert_eq!((BASES[284], BASES[DISTANCES + 29]), (227, 24577));
}
