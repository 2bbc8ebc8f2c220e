//! The near-optimal parser for a sparse list of matches.
//!
//! It is the same shortest path as in [`super::dense_parse`], found backwards. But a position with
//! no match takes one addition, and a match is tried only at its [`TRIED`] longest lengths, since
//! the next token nearly always starts near its end.

use super::prices::Prices;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, Kernel, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use crate::deflate::matches::sparse::{Listed, TRIED};
use std::hint::select_unpredictable;
use std::ops::Range;

/// Costs are shifted left by this many bits, and a length's lowest bits are put below them. One
/// minimum then finds both the least cost and the length that has it.
const SHIFT: u32 = TRIED.ilog2();
/// The price of a length under 3, which no match has. The cost of 40 KB of text stays below it.
const IMPOSSIBLE: u32 = 1 << 31;

/// Buffers for one parse, indexed from [`TRIED`] before its start.
#[derive(Default)]
pub struct Scratch {
    costs: Vec<u32>,
    /// The token to take at each position.
    steps: Vec<Token>,
}

/// The cheapest tokens for `bytes`, which lie at `start` in the text, as far as the first token
/// that reaches `stop`. Also returns where in `bytes` that one ends.
pub fn parse(
    bytes: &[u8],
    (start, stop): (usize, usize),
    listed: &[Listed],
    prices: &Prices,
    Scratch { costs, steps }: &mut Scratch,
) -> Result<(Vec<Token>, usize)> {
    debug_assert!(bytes.len() <= 40_000, "costs could reach `IMPOSSIBLE`");
    debug_assert!(listed.is_sorted_by_key(|found| found.start));
    debug_assert!(listed.iter().all(|found| found.start as usize >= start));
    let needed = costs.len().max(TRIED + bytes.len() + 1);
    memory::resize(costs, needed, 0)?;
    memory::resize(steps, needed, Token::default())?;
    let fits = |found: &Listed| found.start as usize + MIN_MATCH <= start + bytes.len();
    let listed = &listed[..listed.partition_point(fits)];
    simd::run(Path { bytes, start, listed, costs, steps, prices });
    let (mut tokens, mut at) = (memory::with_capacity(stop)?, 0);
    while at < stop {
        let step = steps[at];
        tokens.push(step);
        at += usize::from(select_unpredictable(step.distance == 0, 1, step.value));
    }
    Ok((tokens, at))
}

struct Path<'a> {
    bytes: &'a [u8],
    /// Where `bytes` start in the text.
    start: usize,
    listed: &'a [Listed],
    costs: &'a mut [u32],
    steps: &'a mut [Token],
    prices: &'a Prices,
}

impl Kernel for Path<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Vectors) {
        let Self { bytes, start, listed, costs, steps, prices } = self;
        let mut lengths = [IMPOSSIBLE; TRIED + MAX_MATCH + 1];
        for (index, (own, &price)) in
            lengths[TRIED + MIN_MATCH..].iter_mut().zip(prices.lengths.as_flattened()).enumerate()
        {
            *own = (u32::from(price) << SHIFT) | (!(index + MIN_MATCH) as u32 % TRIED as u32);
        }
        let (mut at, mut cost) = (bytes.len(), 0);
        costs[TRIED + at] = 0;
        let literals =
            |range: Range<usize>, mut cost: u32, costs: &mut [u32], steps: &mut [Token]| {
                let places =
                    costs[TRIED..][range.clone()].iter_mut().zip(&mut steps[range.clone()]);
                for ((own, step), &byte) in places.zip(&bytes[range]).rev() {
                    cost += u32::from(prices.literals[usize::from(byte)]) << SHIFT;
                    (*own, *step) = (cost, Token::literal(byte));
                }
                cost
            };
        for found in listed.iter().rev() {
            let from = found.start as usize - start;
            let longest = (usize::from(found.length_minus_3) + MIN_MATCH).min(bytes.len() - from);
            let distance_price = (prices.distances[usize::from(found.code)] % 0x1_0000) << SHIFT;
            if (at - from > 2 * TRIED) & (from + longest >= at) {
                // A long match has no other listed inside it. A path that enters it midway takes
                // the rest of it, which is far cheaper than the literals that it would get
                // otherwise.
                let (inner, rest) =
                    (from..at - TRIED / 2, costs[TRIED + from + longest] + distance_price);
                literals(inner.end..at, cost, costs, steps);
                let places = costs[TRIED..][inner.clone()].iter_mut().zip(&mut steps[inner]);
                let falling = &prices.falling_lengths[MAX_MATCH - longest..];
                for (((own, step), &price), passed) in places.zip(falling).zip(0..) {
                    *own = rest + (u32::from(price) << SHIFT);
                    *step = Token { value: longest as u16 - passed, distance: found.dist + 1 };
                }
                cost = costs[TRIED + from];
            } else {
                cost = literals(from..at, cost, costs, steps);
            }
            at = from;
            let later: &[u32; TRIED] =
                costs[at + longest + 1..].first_chunk().expect("the buffer is long enough");
            let own: &[u32; TRIED] =
                lengths[longest + 1..].first_chunk().expect("the table is long enough");
            let best = (0..TRIED)
                .fold(u32::MAX, |best, lane| best.min(later[lane].wrapping_add(own[lane])));
            let length = longest - (longest + 1 + best as usize) % TRIED;
            debug_assert!((MIN_MATCH..=longest).contains(&length));
            let total = (best >> SHIFT << SHIFT) + distance_price;
            let token = Token { value: length as u16, distance: found.dist + 1 };
            steps[at] = select_unpredictable(total <= cost, token, steps[at]);
            cost = cost.min(total);
            costs[TRIED + at] = cost;
        }
        literals(0..at, cost, costs, steps);
    }
}

#[test]
fn the_parse_is_the_cheapest_over_the_listed_matches() {
    use super::prices::SymbolBits;
    use crate::deflate::format::{WINDOW, expand, symbols};
    use crate::deflate::matches::{ChainStore, SearchParams, Text, sparse};

    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..2000 {
        // Deep inside long matches the parse is not exact, so it is only checked to be valid there.
        let (mut bytes, longest) = (vec![random.u8(..)], [8, 300][case % 4 / 3]);
        for _ in 0..random.usize(..40) {
            let from = random.usize(..bytes.len());
            (from..from + random.usize(..longest)).for_each(|from| bytes.push(bytes[from]));
            bytes.push(random.u8(..4));
        }
        let prices = Prices::new(&SymbolBits(std::array::from_fn(|_| 1.0 + 11.0 * random.f32())));
        let price = |token: Token| match symbols::of(token) {
            (byte, _) if token.distance == 0 => u32::from(prices.literals[byte]),
            (_, code) => {
                u32::from(prices.lengths.as_flattened()[token.length() - MIN_MATCH])
                    + prices.distances[code - symbols::DISTANCES] % 0x1_0000
            }
        };
        let (mut text, mut store) = (Text::new(&[], WINDOW, 0).unwrap(), ChainStore::default());
        text.extend(&bytes).unwrap();
        let params = SearchParams {
            hash_lengths: &[3, 6],
            depth: 32,
            first_depth: 3,
            long_length: 8,
            nice_length: 0,
        };
        let (all, mut listed) = (0..bytes.len(), Vec::new());
        let mut chains = store.start(&text, params.hash_lengths).unwrap();
        sparse::find(&text, &mut chains, params, all.clone(), &mut listed).unwrap();
        let (tokens, _) =
            parse(&bytes, (0, bytes.len()), &listed, &prices, &mut Scratch::default()).unwrap();
        let mut expanded = Vec::new();
        expand(&tokens, &mut expanded).unwrap();
        assert_eq!(expanded, bytes);

        if listed.iter().any(|found| usize::from(found.length_minus_3) >= TRIED) {
            continue;
        }
        let mut costs = vec![0; bytes.len() + 1];
        for at in all.rev() {
            costs[at] = price(Token::literal(bytes[at])) + costs[at + 1];
            for found in listed.iter().filter(|found| found.start as usize == at) {
                for length in MIN_MATCH..=usize::from(found.length_minus_3) + MIN_MATCH {
                    let token = Token { value: length as u16, distance: found.dist + 1 };
                    costs[at] = costs[at].min(price(token) + costs[at + length]);
                }
            }
        }
        let paid: u32 = tokens.into_iter().map(price).sum();
        assert_eq!(paid, costs[0], "case {case}");
    }
}
