//! The near-optimal parser for a table of matches at every position. It finds the cheapest tokens for a
//! stretch of text, under prices that it is given.
//!
//! It is a shortest path, found backwards. `costs[i]` is the least that the text from `i` on can cost,
//! and `steps[i]` the length of the first token on that path. Each position has a literal, and each
//! length of each match that the table lists there. Say that a literal costs 6 bits and a match 14, and
//! that position 0 has a match of up to 4 bytes and position 1 one of 5:
//!
//! ```text
//! position   0   1   2   3   4   5   6
//! costs     20  14  24  18  12   6   0
//! steps      1   5   1   1   1   1
//! ```
//!
//! At position 0, the match costs 14 + `costs[4]` = 26 and the literal 6 + `costs[1]` = 20. The
//! backtrace follows `steps` from there: a literal, and then 5 bytes.
//!
//! Costs are kept modulo 2^16. That is enough to compare them, because those at two positions that one
//! match covers differ by a token or two. So a vector prices sixteen lengths at once.

use super::prices::{Prices, ROWS};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, Kernel, ROW, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token, WINDOW, symbols};
use crate::deflate::matches::{Match, SLOTS, Skip, Table};
use std::hint::select_unpredictable;
use std::ops::Range;

/// Costs wrap around, so they cannot be compared as they are. At each position they are shifted so
/// that the cost three bytes on has this value, and then none of those nearby wraps.
const MIDDLE: u16 = 1 << 15;

/// Masks for [`beyond`]: 256 lanes of zeros, and then a row of ones.
static BEYOND: [u16; 256 + ROW] = {
    let mut masks = [0; 256 + ROW];
    let mut index = 256;
    while index < masks.len() {
        masks[index] = u16::MAX;
        index += 1;
    }
    masks
};

/// A row with all ones in the lanes of the lengths that are beyond a match. OR-ing it into a row of
/// costs makes those lengths too dear to choose.
#[inline(always)]
fn beyond(length_minus_3: usize) -> &'static [u16; ROW] {
    BEYOND[255 - length_minus_3 % 256..].first_chunk().expect("the table is long enough")
}

/// Buffers for one parse, indexed from its start.
#[derive(Default)]
pub struct Scratch {
    costs: Vec<u16>,
    /// The length of the token to take at each position, or [`UNRECORDED`].
    steps: Vec<u8>,
}

/// Long matches do not record their length: the backtrace visits few positions, and recomputes it
/// there.
const UNRECORDED: u8 = 0;
/// The position is in a [`Skip`], and takes the rest of its match. No token has this length.
const SKIPPED: u8 = 2;

/// The cheapest tokens for `bytes`, which lie at `start` in the table's text, as far as the first
/// token that reaches `stop`. Also returns where in `bytes` that one ends.
pub fn parse(
    bytes: &[u8],
    (start, stop): (usize, usize),
    table: &Table,
    prices: &Prices,
    Scratch { costs, steps }: &mut Scratch,
) -> Result<(Vec<Token>, usize)> {
    debug_assert!(0 < stop && stop <= bytes.len());
    let needed = costs.len().max(bytes.len() + MAX_MATCH + 1);
    memory::resize(costs, needed, 0)?;
    memory::resize(steps, needed, 0)?;
    let (skips, rows) = (table.skips(start..start + bytes.len()), table.rows(start));
    let tokens = memory::with_capacity(stop)?;
    Ok(simd::run(Path { bytes, start, rows, skips, costs, steps, stop, prices, tokens }))
}

struct Path<'a> {
    bytes: &'a [u8],
    /// Where `bytes` start in the text. Only `skips` count from the text's start.
    start: usize,
    rows: &'a [[Match; SLOTS]],
    skips: &'a [Skip],
    costs: &'a mut [u16],
    steps: &'a mut [u8],
    stop: usize,
    prices: &'a Prices,
    tokens: Vec<Token>,
}

impl Kernel for Path<'_> {
    type Output = (Vec<Token>, usize);

    #[inline(always)]
    fn run(mut self, vectors: impl Vectors) -> Self::Output {
        let mut end = self.bytes.len();
        let mut priced = [(vectors.splat(0), vectors.splat(u16::MAX)); ROWS];
        self.costs[end] = 0;
        for skip in self.skips.iter().rev() {
            let (positions, match_end) = self.place(skip);
            self.find_costs(vectors, positions.end..end, &mut priced);
            end = positions.start;
            self.fill_skipped(positions, match_end, skip.dist);
        }
        self.find_costs(vectors, 0..end, &mut priced);
        self.trace()
    }
}

impl Path<'_> {
    /// A skip's positions and its match's end, as far as they lie in `bytes`.
    #[inline(always)]
    fn place(&self, skip: &Skip) -> (Range<usize>, usize) {
        let own =
            |position: u32| (position as usize).saturating_sub(self.start).min(self.bytes.len());
        (own(skip.positions.start)..own(skip.positions.end), own(skip.match_end))
    }

    /// Fills in the costs inside a [`Skip`], where no matches were sought. Each position takes
    /// as much of the repeat as one match can hold, or a literal if under 3 bytes of it are left.
    #[inline(always)]
    fn fill_skipped(&mut self, positions: Range<usize>, match_end: usize, dist: u16) {
        let Self { costs, prices, .. } = self;
        let distance_price =
            prices.distances[symbols::distance_code(dist.into()) as usize % 32] as u16;
        let border = |left: usize| {
            (match_end + 1).saturating_sub(left).clamp(positions.start, positions.end)
        };
        let (whole_end, literals) = (border(MAX_MATCH), border(MIN_MATCH));
        debug_assert!(positions.start <= whole_end && whole_end <= literals);
        if whole_end < literals {
            let rest = costs[match_end].wrapping_add(distance_price);
            let lengths = &prices.falling_lengths[MAX_MATCH - (match_end - whole_end)..];
            for (cost, length) in costs[whole_end..literals].iter_mut().zip(lengths) {
                *cost = rest.wrapping_add(*length);
            }
        }
        let (own, later) = costs.split_at_mut(positions.start + MAX_MATCH);
        let whole = distance_price + prices.falling_lengths[0];
        for (cost, later) in own[positions.start..whole_end].iter_mut().zip(later) {
            *cost = later.wrapping_add(whole);
        }
        self.steps[positions.clone()].fill(SKIPPED);
        // The match that starts after the skip may need a literal or two before it, as a run does.
        // Without that choice, a column of rare ones is 12% larger.
        let choosing = positions.end.saturating_sub(2).clamp(positions.start, literals);
        for at in (choosing..positions.end).rev() {
            let literal = costs[at + 1].wrapping_add(prices.literals[usize::from(self.bytes[at])]);
            if at >= literals || (literal.wrapping_sub(costs[at]) as i16) < 0 {
                (costs[at], self.steps[at]) = (literal, 1);
            }
        }
    }

    /// Fills in `costs` and `steps` at `positions`, from the last to the first.
    ///
    /// A row is a vector of 16 match lengths. Where all matches fit the first row, the step is
    /// found at once. Otherwise `priced` is used as a buffer. For each row it holds the costs of
    /// its lengths without a distance, and the least such costs in the rows before it.
    #[inline(always)]
    fn find_costs<V: Vectors>(
        &mut self,
        v: V,
        positions: Range<usize>,
        priced: &mut [(V::Row, V::Row); ROWS],
    ) {
        let (prices, length) = (self.prices, self.bytes.len());
        let (rows, steps) = (&self.rows[..length], &mut self.steps[..length]);
        let costs = &mut self.costs[..length + MAX_MATCH + 1];
        // `next` has the costs one, two and three bytes on, and `row` the 16 from the third. They
        // are kept in registers, since reading values that were just stored back as one vector
        // would stall the CPU.
        let known = &costs[positions.end..];
        let mut next: [u16; MIN_MATCH] = *known.first_chunk().expect("the buffer is long enough");
        let mut row =
            v.load(known[MIN_MATCH - 1..].first_chunk().expect("the buffer is long enough"));
        let first_lengths = v.load(&prices.lengths[0]);
        for at in positions.rev() {
            let (found, shift) = (&rows[at], MIDDLE.wrapping_sub(next[2]));
            let first = v.add(v.add(row, first_lengths), v.splat(shift));
            let literal = prices.literals[usize::from(self.bytes[at])];
            let literal = next[0].wrapping_add(literal).wrapping_add(shift);
            let mut best = v.splat(u16::MAX);
            let (mut least, mut step) = (u16::MAX, UNRECORDED);
            if (found[SLOTS - 1].length_minus_3() < ROW) & (at + MIN_MATCH + ROW <= length) {
                for found in found {
                    let price = v.splat_pair(prices.distances[found.code()]);
                    best = v.min(best, v.or(price, v.load(beyond(found.length_minus_3()))));
                }
                best = v.saturating_add(best, first);
                least = v.least(best);
                step = (MIN_MATCH + v.last_equal(best, least)) as u8;
            } else if let Some(available) = (length - at).checked_sub(MIN_MATCH) {
                let later: &[u16; ROWS * ROW] =
                    costs[at + MIN_MATCH..].first_chunk().expect("the buffer is long enough");
                let (mut own, mut before) = (first, best);
                priced[0].0 = first;
                #[expect(clippy::needless_range_loop, reason = "it indexes three tables")]
                for index in 1..found[SLOTS - 1].length_minus_3().min(available) / ROW + 1 {
                    before = v.min(before, own);
                    let later = v.add(v.load(&later.as_chunks().0[index]), v.splat(shift));
                    own = v.add(later, v.load(&prices.lengths[index]));
                    priced[index] = (own, before);
                }
                for found in found {
                    let length_minus_3 = found.length_minus_3().min(available);
                    let (own, before) = priced[length_minus_3 / ROW];
                    let own = v.or(own, v.load(beyond(length_minus_3 % ROW)));
                    let price = v.splat_pair(prices.distances[found.code()]);
                    best = v.min(best, v.saturating_add(v.min(own, before), price));
                }
                least = v.least(best);
            }
            steps[at] = select_unpredictable(least < literal, step, 1);
            let cost = literal.min(least).wrapping_sub(shift);
            costs[at] = cost;
            (row, next) = (v.push_front(row, next[1]), [cost, next[0], next[1]]);
        }
    }

    /// The price and the distance minus one of the cheapest match at `at` that has this length.
    #[inline(always)]
    fn cheapest(&self, at: usize, length: usize) -> (u16, usize) {
        let mut best = u32::MAX;
        for found in &self.rows[at] {
            let key = self.prices.distances[found.code()] << 16 | found.distance_minus_1() as u32;
            best = best.min(select_unpredictable(found.length() >= length, key, u32::MAX));
        }
        ((best >> 16) as u16, best as usize % WINDOW)
    }

    /// Finds a step that was not recorded: the longest one whose price explains the cost at `at`.
    #[inline(always)]
    fn long_step(&self, at: usize) -> usize {
        let (costs, lengths) = (&self.costs[at..], self.prices.lengths.as_flattened());
        let mut longest = self.rows[at][SLOTS - 1].length().min(self.bytes.len() - at);
        while longest >= MIN_MATCH {
            let rest = costs[0].wrapping_sub(self.cheapest(at, longest).0);
            let shorter =
                self.rows[at].iter().map(|found| found.length()).filter(|&length| length < longest);
            let shorter = shorter.fold(MIN_MATCH - 1, usize::max);
            let gives =
                |&length: &usize| costs[length].wrapping_add(lengths[length - MIN_MATCH]) == rest;
            if let Some(length) = (shorter + 1..longest + 1).rev().find(gives) {
                return length;
            }
            longest = shorter;
        }
        1
    }

    /// Follows the steps from the start, and makes a token of each.
    #[inline(always)]
    fn trace(mut self) -> (Vec<Token>, usize) {
        let (mut at, mut skips) = (0, self.skips);
        while at < self.stop {
            let step = match self.steps[at] {
                SKIPPED => {
                    while skips[0].positions.end as usize <= self.start + at {
                        skips = &skips[1..];
                    }
                    let length = (self.place(&skips[0]).1 - at).min(MAX_MATCH);
                    self.tokens.push(Token { value: length as u16, distance: skips[0].dist + 1 });
                    at += length;
                    continue;
                }
                UNRECORDED => self.long_step(at),
                step => step.into(),
            };
            debug_assert!(
                step == 1 || (MIN_MATCH..=self.rows[at][SLOTS - 1].length()).contains(&step)
            );
            let found =
                Token { value: step as u16, distance: self.cheapest(at, step).1 as u16 + 1 };
            self.tokens.push(select_unpredictable(
                step == 1,
                Token::literal(self.bytes[at]),
                found,
            ));
            at += step;
        }
        (self.tokens, at)
    }
}

#[test]
fn the_parse_is_the_cheapest_of_all() {
    use super::prices::SymbolBits;
    use crate::deflate::matches::{ChainStore, SearchParams, Text, dense, per_code};

    /// Tries every literal and every match, at every distance or at those that a table lists.
    fn brute_force(bytes: &[u8], table: Option<&Table>, price: &dyn Fn(Token) -> u32) -> u32 {
        let mut costs = vec![0; bytes.len() + 1];
        for at in (0..bytes.len()).rev() {
            costs[at] = price(Token::literal(bytes[at])) + costs[at + 1];
            let row = table.map(|table| &table.rows(at)[0]);
            let has = |found: &Match, from| {
                found.code() != Match::ABSENT && found.distance_minus_1() + 1 == at - from
            };
            for from in (0..at)
                .filter(|&from| row.is_none_or(|row| row.iter().any(|found| has(found, from))))
            {
                let common =
                    bytes[at..].iter().zip(&bytes[from..]).take_while(|(a, b)| a == b).count();
                for length in MIN_MATCH..=common {
                    let token = Token { value: length as u16, distance: (at - from) as u16 };
                    costs[at] = costs[at].min(price(token) + costs[at + length]);
                }
            }
        }
        costs[0]
    }

    let mut random = fastrand::Rng::with_seed(1);
    // Where a nearer match is never dearer, the nearest of each length are all that matter.
    for nearer_is_cheaper in [true, false].repeat(1000) {
        let mut bytes = vec![random.u8(..)];
        for _ in 0..random.usize(..16) {
            let (from, length) =
                (random.usize(..bytes.len()), random.usize(..[2, 6, 40][bytes.len() % 3]));
            (from..from + length).for_each(|from| bytes.push(bytes[from]));
            bytes.push(random.u8(..4));
        }
        bytes.truncate(70);
        let mut bits = SymbolBits(std::array::from_fn(|_| 1.0 + 11.0 * random.f32()));
        if nearer_is_cheaper {
            bits.0[crate::deflate::format::symbols::DISTANCES..].sort_by(f32::total_cmp);
        }
        let prices = Prices::new(&bits);
        let price = |token: Token| match crate::deflate::format::symbols::of(token) {
            (byte, _) if token.distance == 0 => u32::from(prices.literals[byte]),
            (_, code) => {
                let length = prices.lengths.as_flattened()[token.length() - MIN_MATCH];
                u32::from(length)
                    + prices.distances[code - crate::deflate::format::symbols::DISTANCES] % 0x1_0000
            }
        };
        let (mut text, mut store, mut table) =
            (Text::new(&[], WINDOW, 0).unwrap(), ChainStore::default(), Table::default());
        text.extend(&bytes).unwrap();
        let params = SearchParams {
            hash_lengths: &[3, 4, 5, 6, 8, 16, 32],
            depth: 99,
            first_depth: 99,
            long_length: 7,
            nice_length: usize::MAX,
        };
        let mut chains = store.start(&text, params.hash_lengths).unwrap();
        dense::Finder::new(params)
            .unwrap()
            .find(&text, 0..bytes.len(), &mut chains, &mut table)
            .unwrap();
        chains.restart(&text);
        per_code::Finder::new(99).find(
            &text,
            0..bytes.len(),
            &mut chains,
            &prices.distances,
            &mut table,
        );
        let (tokens, _) =
            parse(&bytes, (0, bytes.len()), &table, &prices, &mut Scratch::default()).unwrap();
        let mut expanded = Vec::new();
        crate::deflate::format::expand(&tokens, &mut expanded).unwrap();
        assert_eq!(
            (tokens.into_iter().map(price).sum::<u32>(), &expanded),
            (brute_force(&bytes, (!nearer_is_cheaper).then_some(&table), &price), &bytes)
        );
    }
}
