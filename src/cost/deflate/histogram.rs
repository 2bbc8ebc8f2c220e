//! Histograms of every prefix of a token list, so that any range is one subtraction.

use super::Block;
use crate::deflate::Token;
use crate::deflate::symbols::{self, EXTRA_BITS, FIXED_LENGTHS, NO_DISTANCE, SYMBOLS};
use crate::error::Result;
use crate::memory;

/// The fewest tokens between stored histograms, which then take 10 bytes for each token.
const LEAST_SPACING: usize = 128;

/// What a symbol adds to the extra bits, and in the high half to the bits under the fixed codes.
static WEIGHTS: [u32; NO_DISTANCE + 1] = {
    let mut weights = [0; NO_DISTANCE + 1];
    let mut symbol = 0;
    while symbol < SYMBOLS {
        weights[symbol] = EXTRA_BITS[symbol] as u32 | (FIXED_LENGTHS[symbol] as u32) << 16;
        symbol += 1;
    }
    weights
};
/// The most tokens whose weights add up without one half running into the other.
const MOST_AT_ONCE: usize = 2048;

#[derive(Clone, Copy)]
pub struct Histogram {
    pub counts: [u32; NO_DISTANCE + 1],
    pub extra_bits: u32,
    pub fixed_bits: u32,
    pub bytes: u32,
}

impl Histogram {
    const EMPTY: Self =
        Self { counts: [0; NO_DISTANCE + 1], extra_bits: 0, fixed_bits: 0, bytes: 0 };

    /// Adds `tokens` `sign` times; the sums wrap, so -1 takes them out.
    #[inline]
    fn add(&mut self, tokens: &[Token], sign: i32) {
        // Literals in a row would each wait for the one counter that they share.
        let mut distances = [[0u32; 64]; 2];
        let (mut weights, mut bytes) = (0, 0);
        for (index, &token) in tokens.iter().enumerate() {
            let (value, distance) = symbols::of(token);
            self.counts[value] = self.counts[value].wrapping_add_signed(sign);
            distances[index % 2][(distance - symbols::DISTANCES) % 64] += 1;
            weights += WEIGHTS[value] + WEIGHTS[distance];
            bytes += token.length() as i32;
        }
        for (code, count) in self.counts[symbols::DISTANCES..].iter_mut().enumerate() {
            let added = (distances[0][code] + distances[1][code]) as i32;
            *count = count.wrapping_add_signed(sign * added);
        }
        self.extra_bits = self.extra_bits.wrapping_add_signed(sign * (weights & 0xffff) as i32);
        self.fixed_bits = self.fixed_bits.wrapping_add_signed(sign * (weights >> 16) as i32);
        self.bytes = self.bytes.wrapping_add_signed(sign * bytes);
    }
}

pub struct Histograms<'a> {
    tokens: &'a [Token],
    /// Histograms are stored every 2^`shift` tokens.
    shift: u32,
    stored: Vec<Histogram>,
    /// The latest start and end that fell between stored histograms. The next ones tend to be near.
    recent: [(usize, Histogram); 2],
}

impl<'a> Histograms<'a> {
    pub fn new(tokens: &'a [Token]) -> Result<Self> {
        Self::spaced(tokens, LEAST_SPACING)
    }

    /// For a search that mostly asks about multiples of `step` tokens.
    pub fn spaced(tokens: &'a [Token], step: usize) -> Result<Self> {
        let shift = step.clamp(LEAST_SPACING, MOST_AT_ONCE).ilog2();
        let mut stored = memory::with_capacity((tokens.len() >> shift) + 1)?;
        let mut sum = Histogram::EMPTY;
        stored.push(sum);
        for chunk in tokens.chunks_exact(1 << shift) {
            sum.add(chunk, 1);
            stored.push(sum);
        }
        Ok(Self { tokens, shift, stored, recent: [(0, Histogram::EMPTY); 2] })
    }

    pub fn tokens(&self) -> usize {
        self.tokens.len()
    }

    #[inline]
    pub fn block(&mut self, from: usize, to: usize) -> Block<'_> {
        let shift = self.shift;
        let is_stored = |index: usize| index.trailing_zeros() >= shift;
        for (side, index) in [from, to].into_iter().enumerate() {
            if !is_stored(index) && self.recent[side].0 != index {
                self.seek(side, index);
            }
        }
        let prefix = |side: usize, index: usize| match is_stored(index) {
            true => &self.stored[index >> shift],
            false => &self.recent[side].1,
        };
        Block { before: prefix(0, from), after: prefix(1, to), tokens: (to - from) as u32 }
    }

    fn seek(&mut self, side: usize, index: usize) {
        let nearest = ((index + (1 << self.shift) / 2) >> self.shift).min(self.stored.len() - 1);
        let (stored_at, other_at) = (nearest << self.shift, self.recent[1 - side].0);
        if self.recent[side].0.abs_diff(index) > index.abs_diff(stored_at) {
            self.recent[side] = (stored_at, self.stored[nearest]);
        }
        if self.recent[side].0.abs_diff(index) > index.abs_diff(other_at) {
            self.recent[side] = self.recent[1 - side];
        }
        let (at, histogram) = &mut self.recent[side];
        if *at < index {
            histogram.add(&self.tokens[*at..index], 1);
        } else {
            histogram.add(&self.tokens[index..*at], -1);
        }
        *at = index;
    }
}
