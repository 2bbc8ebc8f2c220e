//! A quick parse that takes the best match in sight, unless its bytes are cheaper as literals.

use super::hash_chains::{self, Prev, STRIP};
use super::text::View;
use super::{HashChains, Text};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, Kernel, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use std::hint::select_unpredictable;
use std::ops::Range;

const HASH_LENGTHS: [usize; 2] = [3, 6];
/// About what a match costs besides its distance's extra bits, in quarters of a bit.
const MATCH_PRICE: usize = 36;
/// What a longer match gains for each byte, in bits of its distance.
const WORTH_OF_A_BYTE: usize = 4;
const MUCH_NEARER: usize = 16;
/// One byte in this many is counted to guess the price of literals.
const SAMPLING: usize = 13;
const LATEST_TOKENS: usize = 512;
/// The entropy from which literals count as noise, in quarters of a bit.
const NOISE: usize = 28;

/// Two stretches of this length are parsed side by side, since each step waits for the one before.
/// A long run fills one with whole matches.
const HALF: usize = STRIP / 2 / MAX_MATCH * MAX_MATCH;

#[derive(Clone, Copy)]
pub struct Search {
    /// The shortest match that a longer one is sought for: 5 to 32.
    pub min_search_length: usize,
    /// Chain entries visited in that search.
    pub depth: usize,
}

/// Appends the text's tokens.
pub fn parse(
    text: &Text,
    search: Search,
    chains: &mut HashChains,
    tokens: &mut Vec<Token>,
) -> Result<()> {
    chains.start(text, &HASH_LENGTHS)?;
    let mut second = memory::with_capacity(HALF)?;
    for start in (0..text.len()).step_by(2 * HALF) {
        let strip = start..text.len().min(start + 2 * HALF);
        chains.advance(text, strip.end + MAX_MATCH);
        memory::reserve(tokens, strip.len())?;
        let literal_price = literal_price(&text.content()[strip.clone()], tokens);
        let prevs = chains.prevs().first_chunk().expect("the chains are there");
        simd::run(Strip {
            text,
            strip,
            prevs,
            literal_price,
            search,
            tokens: [tokens, &mut second],
        });
        tokens.append(&mut second);
    }
    Ok(())
}

/// In quarters of a bit: a little over the bytes' entropy, unless the latest literals were noise.
fn literal_price(bytes: &[u8], latest: &[Token]) -> usize {
    let step = if bytes.len() < STRIP / 4 { 1 } else { SAMPLING };
    let latest = latest.iter().rev().take(LATEST_TOKENS).filter(|token| token.distance == 0);
    match entropy(latest.map(|token| token.value as u8)) {
        noise @ NOISE.. => noise,
        _ => entropy(bytes.iter().step_by(step).copied()) + 1,
    }
}

/// For each byte, in quarters of a bit.
fn entropy(bytes: impl Iterator<Item = u8>) -> usize {
    let mut counts = [0; 256];
    let total = bytes.map(|byte| counts[usize::from(byte)] += 1).count().max(1);
    (4.0 * simd::spread(&[0; 256], &counts, total as u32).bits / total as f32) as usize
}

struct Strip<'a> {
    text: &'a Text,
    strip: Range<usize>,
    prevs: &'a [Prev; HASH_LENGTHS.len()],
    literal_price: usize,
    search: Search,
    tokens: [&'a mut Vec<Token>; 2],
}

impl Kernel for Strip<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, vectors: impl Vectors) {
        let middle = self.strip.end.min(self.strip.start + HALF);
        let mut left = [self.strip.start..middle, middle..self.strip.end];
        while !left[0].is_empty() && !left[1].is_empty() {
            let tokens = [self.next(vectors, &mut left[0]), self.next(vectors, &mut left[1])];
            self.tokens[0].push(tokens[0]);
            self.tokens[1].push(tokens[1]);
        }
        for (half, mut left) in left.into_iter().enumerate() {
            while !left.is_empty() {
                let token = self.next(vectors, &mut left);
                self.tokens[half].push(token);
            }
        }
    }
}

impl Strip<'_> {
    /// Long matches are few, so each can afford a search for one that goes on where it fails.
    #[inline(always)]
    fn longer(
        &self,
        vectors: impl Vectors,
        view: View,
        at: usize,
        mut dist: usize,
    ) -> (usize, usize) {
        let mut length = view.extend(vectors, dist, 0, MAX_MATCH);
        if length < MAX_MATCH.min(self.text.len().saturating_sub(at)) {
            let (prev, last) = (&self.prevs[1], at + length + 1 - HASH_LENGTHS[1]);
            let mut other = hash_chains::distance_minus_1(prev, last);
            for _ in 0..self.search.depth {
                if other >= view.reach {
                    break;
                }
                let common = view.extend(vectors, other, 0, MAX_MATCH);
                (length, dist) =
                    select_unpredictable(common > length, (common, other), (length, dist));
                other = hash_chains::farther(prev, last, other);
            }
        }
        (length, dist)
    }

    /// Takes a token from the start of `left`.
    #[inline(always)]
    fn next(&self, vectors: impl Vectors, left: &mut Range<usize>) -> Token {
        let (at, view) = (left.start, self.text.view(left.start));
        let [near, far] = self
            .prevs
            .each_ref()
            .map(|prev| view.within_reach(hash_chains::distance_minus_1(prev, at)));
        let lengths = [view.common(vectors, near, 0), view.common(vectors, far, 0)];
        let worth = |length: usize, dist: usize| {
            WORTH_OF_A_BYTE * length + (dist | 1).leading_zeros() as usize
        };
        let (mut length, mut dist) = select_unpredictable(
            worth(lengths[1], far) > worth(lengths[0], near),
            (lengths[1], far),
            (lengths[0], near),
        );
        if length >= self.search.min_search_length {
            (length, dist) = self.longer(vectors, view, at, dist);
        }
        length = length.min(left.end - at);
        let price = MATCH_PRICE + 4 * (dist | 1).ilog2() as usize;
        let pays = (length >= MIN_MATCH) & (length * self.literal_price > price) & (view.reach > 0);
        // As in records of one length, a literal and then a much nearer match can cover as much.
        let next = view.within_reach(hash_chains::distance_minus_1(&self.prevs[0], at + 1));
        let again = (next < dist / MUCH_NEARER) & (view.common(vectors, next, 1) + 1 >= length);
        let pays = pays & !again;
        left.start += select_unpredictable(pays, length, 1);
        let found = Token { value: length as u16, distance: dist as u16 + 1 };
        select_unpredictable(pays, found, Token::literal(view.byte()))
    }
}
