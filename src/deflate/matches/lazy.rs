//! A lazy parse, as zlib's is. It goes from token to token, and takes the best match at each unless
//! its bytes are cheaper as literals, or the next position has a better one.
//!
//! Its time follows the number of tokens, so it is the quickest parser where they are long.

use super::{HashChains, SearchParams, Text};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, COMPARED, Kernel, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use std::hint::select_unpredictable;
use std::ops::Range;

/// The worth that a match at the next position must gain to pay for the literal before it.
pub(super) const WORTH_OF_WAITING: i32 = 3;
/// Prices are in quarters of a bit, which is as fine as a literal's matters.
pub const UNITS_PER_BIT: i32 = 4;

/// What tokens are taken to cost.
#[derive(Clone, Copy)]
pub struct MeanPrices {
    pub literal: i32,
    /// A match's two codewords, without its distance's extra bits.
    pub codewords: i32,
}

impl MeanPrices {
    /// Under these every match pays, as zlib assumes.
    pub const UNKNOWN: Self = Self { literal: 8 * UNITS_PER_BIT, codewords: 9 * UNITS_PER_BIT };

    /// Whether a match costs less than its bytes would as literals.
    #[inline(always)]
    pub(super) fn favour(self, Found { length, dist }: Found) -> bool {
        let price = self.codewords + UNITS_PER_BIT * log2(dist);
        (length >= MIN_MATCH as i32) & (length * self.literal > price)
    }
}

/// A match. Its fields are `i32`, so that loops over many of them become vector steps.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub length: i32,
    pub dist: i32,
}

impl Found {
    /// Matches are compared by this. One that is a byte longer may be 32 times as far away. With
    /// 16, tables of pointers come out up to 10% larger.
    #[inline(always)]
    pub fn worth(self) -> i32 {
        5 * self.length + 16 - log2(self.dist)
    }
}

/// Rounded down. It reads a float's exponent, since vectors cannot count leading zeros.
#[inline(always)]
fn log2(dist: i32) -> i32 {
    (((dist | 1) as f32).to_bits() >> 23) as i32 - 127
}

/// The chains must hold every position that is parsed, and the 258 after the last.
pub struct Parser<'a> {
    pub text: &'a Text,
    pub chains: &'a HashChains<'a>,
    pub params: SearchParams,
    pub prices: MeanPrices,
}

impl Parser<'_> {
    /// Appends tokens from the start of `range` until one reaches its end, and returns where that ends.
    pub fn parse(&self, range: Range<usize>, tokens: &mut Vec<Token>) -> Result<usize> {
        memory::reserve(tokens, range.len())?;
        Ok(simd::run(Steps { parser: self, range, tokens }))
    }

    /// The best of the match at `latest`, which is the distance of the match before, and the nearest
    /// matches for the first three hash lengths.
    #[inline(always)]
    fn probe(&self, vectors: impl Vectors, at: usize, latest: i32) -> Found {
        let view = self.text.view(at);
        let found_at = |dist: usize| {
            let dist = view.within_reach(dist);
            Found { length: view.extend(vectors, dist, 0, MAX_MATCH) as i32, dist: dist as i32 }
        };
        let mut best = found_at(latest as usize);
        for index in 0..self.chains.hash_lengths().len().min(3) {
            let dist = self.chains.chain(index).distance_minus_1(at);
            if dist as i32 != best.dist {
                let found = found_at(dist);
                best = select_unpredictable(found.worth() >= best.worth(), found, best);
            }
        }
        best
    }

    /// Looks for a match longer than `best` in the chain of the n-gram at which that fails. Each
    /// better match moves the search to its own chain. The result ends within the text.
    #[inline(always)]
    pub(super) fn longer(&self, vectors: impl Vectors, at: usize, mut best: Found) -> Found {
        let (view, limit) = (self.text.view(at), MAX_MATCH.min(self.text.len() - at));
        if best.length == COMPARED as i32 {
            best.length = view.extend(vectors, best.dist as usize, COMPARED, limit) as i32;
        }
        let mut left = self.params.depth;
        'better: while (MIN_MATCH..limit).contains(&(best.length as usize)) && left > 0 {
            let (index, ahead) = self.chains.ending_past(best.length as usize);
            let chain = self.chains.chain(index);
            let mut dist = chain.distance_minus_1(at + ahead);
            while dist < view.reach && left > 0 {
                let length = view.extend(vectors, dist, 0, limit) as i32;
                let found = Found { length, dist: dist as i32 };
                left -= 1;
                if found.length > best.length && found.worth() >= best.worth() {
                    best = found;
                    continue 'better;
                }
                dist = chain.farther(at + ahead, dist);
            }
            break;
        }
        Found { length: best.length.min(limit as i32), ..best }
    }
}

struct Steps<'a> {
    parser: &'a Parser<'a>,
    range: Range<usize>,
    tokens: &'a mut Vec<Token>,
}

impl Kernel for Steps<'_> {
    type Output = usize;

    #[inline(always)]
    fn run(self, vectors: impl Vectors) -> usize {
        let Self { parser, range, tokens } = self;
        let (mut at, mut latest, mut known) = (range.start, 0, None);
        while at < range.end {
            let view = parser.text.view(at);
            let found = known.take().unwrap_or_else(|| parser.probe(vectors, at, latest));
            let found = parser.longer(vectors, at, found);
            let mut is_taken = view.reach > 0 && parser.prices.favour(found);
            if is_taken && found.length < MAX_MATCH as i32 {
                let later = parser.probe(vectors, at + 1, latest);
                is_taken = later.length < found.length
                    || later.worth() <= found.worth() + WORTH_OF_WAITING;
                known = (!is_taken).then_some(later);
            }
            latest = select_unpredictable(is_taken, found.dist, latest);
            let token = Token { value: found.length as u16, distance: found.dist as u16 + 1 };
            let token = select_unpredictable(is_taken, token, Token::literal(view.bytes::<1>()[0]));
            tokens.push(token);
            at += token.length();
        }
        at
    }
}
