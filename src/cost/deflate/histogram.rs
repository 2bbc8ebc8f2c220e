//! Histograms of every prefix of a token list, so that any range is one subtraction.

use super::Block;
use crate::deflate::Token;
use crate::deflate::symbols::{self, EXTRA_BITS, FIXED_LENGTHS, NO_DISTANCE};
use crate::error::Result;
use crate::memory;

/// Tokens between stored histograms: 10 bytes for each token, and at most 64 steps to any other.
const SPACING: usize = 128;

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
        let (mut extra_bits, mut fixed_bits, mut bytes) = (0, 0, 0);
        let literals = self.counts[NO_DISTANCE];
        for &token in tokens {
            let (value, distance) = symbols::of(token);
            self.counts[value] = self.counts[value].wrapping_add_signed(sign);
            self.counts[distance] = self.counts[distance].wrapping_add_signed(sign);
            extra_bits += i32::from(EXTRA_BITS[value] + EXTRA_BITS[distance]);
            fixed_bits += i32::from(FIXED_LENGTHS[value]);
            bytes += token.length() as i32;
        }
        let matches =
            tokens.len() as i32 - sign * self.counts[NO_DISTANCE].wrapping_sub(literals) as i32;
        self.extra_bits = self.extra_bits.wrapping_add_signed(sign * extra_bits);
        self.fixed_bits = self.fixed_bits.wrapping_add_signed(sign * (fixed_bits + 5 * matches));
        self.bytes = self.bytes.wrapping_add_signed(sign * bytes);
    }
}

pub struct Histograms<'a> {
    tokens: &'a [Token],
    stored: Vec<Histogram>,
    /// The latest start and end that fell between stored histograms. The next ones tend to be near.
    recent: [(usize, Histogram); 2],
}

impl<'a> Histograms<'a> {
    pub fn new(tokens: &'a [Token]) -> Result<Self> {
        let mut stored = memory::with_capacity(tokens.len() / SPACING + 1)?;
        let mut sum = Histogram::EMPTY;
        stored.push(sum);
        for chunk in tokens.chunks_exact(SPACING) {
            sum.add(chunk, 1);
            stored.push(sum);
        }
        Ok(Self { tokens, stored, recent: [(0, Histogram::EMPTY); 2] })
    }

    #[inline]
    pub fn block(&mut self, from: usize, to: usize) -> Block<'_> {
        for (side, index) in [from, to].into_iter().enumerate() {
            if !index.is_multiple_of(SPACING) && self.recent[side].0 != index {
                self.seek(side, index);
            }
        }
        let prefix = |side: usize, index: usize| match index % SPACING {
            0 => &self.stored[index / SPACING],
            _ => &self.recent[side].1,
        };
        Block { before: prefix(0, from), after: prefix(1, to), tokens: (to - from) as u32 }
    }

    fn seek(&mut self, side: usize, index: usize) {
        let (at, histogram) = &mut self.recent[side];
        let nearest = ((index + SPACING / 2) / SPACING).min(self.stored.len() - 1);
        if at.abs_diff(index) > index.abs_diff(nearest * SPACING) {
            (*at, *histogram) = (nearest * SPACING, self.stored[nearest]);
        }
        if *at < index {
            histogram.add(&self.tokens[*at..index], 1);
        } else {
            histogram.add(&self.tokens[index..*at], -1);
        }
        *at = index;
    }
}
