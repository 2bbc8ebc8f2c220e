//! A greedy or lazy parse, as zlib's is: it searches only where a token starts, and takes the best
//! match there unless its bytes are cheaper as literals, or the next position has a better one.

use super::hash_chains::Chain;
use super::text::View;
use super::{HashChains, SearchParams, Text};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, COMPARED, Kernel, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use std::hint::select_unpredictable;
use std::ops::Range;

/// Matches are compared by their *worth*, in bits of distance. A match that is one byte longer may
/// be this many bits farther away.
const WORTH_OF_A_BYTE: usize = 4;
/// The worth that a match at the next position must gain to pay for the literal before it.
const WORTH_OF_WAITING: usize = 3;
/// Prices are in quarters of a bit, which is as fine as a literal's matters.
const UNITS_PER_BIT: usize = 4;
/// About what a match's two codewords take. Its distance's extra bits are added to this.
const MATCH_BITS: usize = 9;
/// A match this near is a sign of short records or of a run, where the nearest match is seldom the
/// longest. So it gets a search however short it is. At level 1, that gains over 1% on the corpus
/// and 2% on the tars.
const NEAR: usize = 64;
/// [`Lookahead::NearerMatch`] gives a match up for one that is this many times as near. That gains
/// 0.6% on the corpus.
const MUCH_NEARER: usize = 16;

/// How the parser checks whether a literal and then another match would beat the match that it has
/// found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookahead {
    /// It looks only for a much nearer match that ends as late, which takes two comparisons.
    NearerMatch,
    /// It searches at the next position too, as zlib's lazy matching does.
    FullSearch,
}

/// The chains must hold every position that is parsed, and the 258 after the last.
pub struct Parser<'a> {
    pub text: &'a Text,
    pub chains: &'a HashChains<'a>,
    pub params: SearchParams,
    pub lookahead: Lookahead,
    /// What a literal is taken to cost.
    pub literal_bits: f32,
}

impl Parser<'_> {
    /// Appends tokens from the start of `range` until one reaches its end, and returns where that ends.
    pub fn parse(&self, range: Range<usize>, tokens: &mut Vec<Token>) -> Result<usize> {
        self.parse_halves([range.start..range.start, range], [&mut Vec::new(), tokens])
    }

    /// Parses two adjacent ranges in one loop. Each token's search has to wait for the token before
    /// it, so the CPU has time to work on a second range meanwhile. No token crosses from the first
    /// to the second.
    pub fn parse_halves(
        &self,
        halves: [Range<usize>; 2],
        tokens: [&mut Vec<Token>; 2],
    ) -> Result<usize> {
        debug_assert!(halves[0].end == halves[1].start && halves[1].end <= self.text.len());
        memory::reserve(tokens[0], halves[0].len())?;
        memory::reserve(tokens[1], halves[1].len())?;
        Ok(match self.lookahead {
            Lookahead::NearerMatch => simd::run(Work::<2, false> { parser: self, halves, tokens }),
            _ if self.chains.hash_lengths().len() == 2 => {
                simd::run(Work::<2, true> { parser: self, halves, tokens })
            }
            _ => simd::run(Work::<3, true> { parser: self, halves, tokens }),
        })
    }
}

/// `PROBED` is the number of hash lengths that are looked up, and `LAZY` means
/// [`Lookahead::FullSearch`].
struct Work<'a, const PROBED: usize, const LAZY: bool> {
    parser: &'a Parser<'a>,
    halves: [Range<usize>; 2],
    tokens: [&'a mut Vec<Token>; 2],
}

impl<const PROBED: usize, const LAZY: bool> Kernel for Work<'_, PROBED, LAZY> {
    type Output = usize;

    #[inline(always)]
    fn run(self, vectors: impl Vectors) -> usize {
        let Self { parser, halves, tokens } = self;
        let [mut first, mut second] = halves.map(|left| Cursor { left, latest_dist: usize::MAX });
        let Parser { text, chains, params, literal_bits, .. } = *parser;
        let literal_price = (UNITS_PER_BIT as f32 * literal_bits) as usize;
        let probed = std::array::from_fn(|index| chains.chain(index));
        let finder = Finder::<PROBED, LAZY> { text, chains, probed, params, literal_price };
        let (middle, end) = (first.left.end, text.len());
        while !first.left.is_empty() && !second.left.is_empty() {
            let found =
                [finder.next(vectors, &mut first, middle), finder.next(vectors, &mut second, end)];
            tokens[0].push(found[0]);
            tokens[1].push(found[1]);
        }
        for (tokens, (cursor, limit)) in
            tokens.into_iter().zip([(&mut first, middle), (&mut second, end)])
        {
            while !cursor.left.is_empty() {
                tokens.push(finder.next(vectors, cursor, limit));
            }
        }
        second.left.start
    }
}

/// How far the parse of one half has come.
struct Cursor {
    /// The positions that are not parsed yet.
    left: Range<usize>,
    /// The distance minus one of the latest match.
    latest_dist: usize,
}

#[derive(Clone, Copy)]
struct Found {
    length: usize,
    dist: usize,
}

impl Found {
    #[inline(always)]
    fn worth(self) -> usize {
        WORTH_OF_A_BYTE * self.length + (self.dist as u32 | 1).leading_zeros() as usize
    }
}

struct Finder<'a, const PROBED: usize, const LAZY: bool> {
    text: &'a Text,
    chains: &'a HashChains<'a>,
    probed: [Chain<'a>; PROBED],
    params: SearchParams,
    literal_price: usize,
}

impl<const PROBED: usize, const LAZY: bool> Finder<'_, PROBED, LAZY> {
    /// The best of each hash length's nearest match.
    #[inline(always)]
    fn probe(&self, vectors: impl Vectors, view: View, at: usize) -> Found {
        let nearest = |chain: &Chain| {
            let dist = view.within_reach(chain.distance_minus_1(at));
            Found { length: view.common(vectors, dist, 0), dist }
        };
        let mut best = nearest(&self.probed[0]);
        for chain in &self.probed[1..] {
            let found = nearest(chain);
            best = select_unpredictable(found.worth() > best.worth(), found, best);
        }
        best
    }

    #[inline(always)]
    fn wants_search(&self, found: Found) -> bool {
        let least = select_unpredictable(found.dist < NEAR, MIN_MATCH, self.params.long_length);
        found.length >= least
    }

    /// Looks for a longer match in the chain of the n-gram at which `best` fails. Each better match
    /// moves the search to its own chain.
    #[inline(always)]
    fn longer(&self, vectors: impl Vectors, view: View, at: usize, mut best: Found) -> Found {
        if best.length == COMPARED {
            best.length = view.extend(vectors, best.dist, COMPARED, MAX_MATCH);
        }
        let (longest, mut left) = (MAX_MATCH.min(self.text.len() - at), self.params.depth);
        'better: while best.length < longest && left > 0 {
            let (index, ahead) = self.chains.ending_past(best.length);
            let chain = self.chains.chain(index);
            let mut dist = chain.distance_minus_1(at + ahead);
            while dist < view.reach && left > 0 {
                let found = Found { length: view.extend(vectors, dist, 0, MAX_MATCH), dist };
                left -= 1;
                if found.length > best.length && found.worth() > best.worth() {
                    best = found;
                    continue 'better;
                }
                dist = chain.farther(at + ahead, dist);
            }
            break;
        }
        best
    }

    /// Whether a literal and then a match do better than `found`.
    #[inline(always)]
    fn is_better_later(
        &self,
        vectors: impl Vectors,
        view: View,
        at: usize,
        found: Found,
        latest: usize,
    ) -> bool {
        if !LAZY {
            // In records of one length, a far match often covers a byte that differs from the
            // record before. A literal and a match with that record cost less.
            let next = view.within_reach(self.probed[0].distance_minus_1(at + 1));
            let covers = |dist: usize| {
                (dist < found.dist / MUCH_NEARER)
                    & (view.common(vectors, dist, 1) + 1 >= found.length)
            };
            return covers(next) | covers(latest);
        }
        let view = self.text.view(at + 1);
        let mut later = self.probe(vectors, view, at + 1);
        if self.wants_search(later) && found.length < MAX_MATCH {
            later = self.longer(vectors, view, at + 1, later);
        }
        (later.length >= found.length) & (later.worth() > found.worth() + WORTH_OF_WAITING)
    }

    /// Chooses the token at the cursor and moves past it. The token ends at `limit` at the latest.
    #[inline(always)]
    fn next(&self, vectors: impl Vectors, cursor: &mut Cursor, limit: usize) -> Token {
        let at = &mut cursor.left.start;
        let view = self.text.view(*at);
        let mut found = self.probe(vectors, view, *at);
        if self.wants_search(found) {
            found = self.longer(vectors, view, *at, found);
        }
        let is_better_later = self.is_better_later(vectors, view, *at, found, cursor.latest_dist);
        let length = found.length.min(limit - *at);
        let price = UNITS_PER_BIT * (MATCH_BITS + (found.dist | 1).ilog2() as usize);
        let pays = (length >= MIN_MATCH)
            & (length * self.literal_price > price)
            & (view.reach > 0)
            & !is_better_later;
        *at += select_unpredictable(pays, length, 1);
        cursor.latest_dist = select_unpredictable(pays, found.dist, cursor.latest_dist);
        let token = Token { value: length as u16, distance: found.dist as u16 + 1 };
        select_unpredictable(pays, token, Token::literal(view.byte()))
    }
}
