//! A lazy parse that looks only at the nearest match of each hash length. It is the quickest parser
//! where tokens are short.
//!
//! Going from token to token, the CPU cannot start on one before it has finished the last, and
//! mispredicts many branches. So this first chooses a token for *every* position of a batch, in loops
//! that have no branches, and then walks along the tokens that are really used. That also makes lazy
//! matching free, since each position can see the next one's match.

use super::lazy::{Found, Parser, WORTH_OF_WAITING};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, COMPARED, Kernel, Vectors};
use crate::deflate::format::{MIN_MATCH, Token, WINDOW};
use std::hint::select_unpredictable;
use std::ops::Range;

/// The positions in a batch. A longer one wastes more work inside long matches.
const BATCH: usize = 64;
/// A position's best match is kept as one number, so that the greater of two is the better. From the
/// top it holds the worth, the length and the distance minus one. 0 is no match.
const WORTH_SHIFT: u32 = 21;
const LENGTH_SHIFT: u32 = 15;
const DIST_MASK: i32 = WINDOW as i32 - 1;
/// Added to a step's length if its match is to get a search of the chains.
const SEARCHED: usize = 64;

/// Appends tokens from the start of `range` until one reaches its end, and returns where that ends.
pub fn parse(parser: &Parser, range: Range<usize>, tokens: &mut Vec<Token>) -> Result<usize> {
    debug_assert!(parser.params.long_length <= COMPARED, "only a search finds a longer match");
    memory::reserve(tokens, range.len() + BATCH)?;
    Ok(simd::run(Batches { parser, range, tokens }))
}

struct Batches<'a> {
    parser: &'a Parser<'a>,
    range: Range<usize>,
    tokens: &'a mut Vec<Token>,
}

impl Kernel for Batches<'_> {
    type Output = usize;

    #[inline(always)]
    fn run(self, vectors: impl Vectors) -> usize {
        let Self { parser, range, tokens } = self;
        let (mut at, mut taken) = (range.start, [Token::default(); BATCH]);
        while at < range.end {
            let (best, bytes) = (best_matches(vectors, parser, at), parser.text.view(at).bytes());
            let steps = steps(&best, bytes, parser.params.long_length);
            // The last position cannot see the next, so it is left to the next batch.
            let (mut ahead, mut count, end) = (0, 0, (range.end - at).min(BATCH - 1));
            while ahead < end {
                let (mut step, mut dist) = (steps[ahead] as usize, best[ahead] & DIST_MASK);
                if step >= SEARCHED {
                    let found = Found { length: (step - SEARCHED) as i32, dist };
                    let found = parser.longer(vectors, at + ahead, found);
                    (step, dist) = (found.length as usize, found.dist);
                }
                let token = Token { value: step as u16, distance: dist as u16 + 1 };
                taken[count % BATCH] =
                    select_unpredictable(step == 1, Token::literal(bytes[ahead]), token);
                (ahead, count) = (ahead + step, count + 1);
            }
            // Copying a fixed number is quicker.
            tokens.extend_from_slice(&taken);
            tokens.truncate(tokens.len() - BATCH + count);
            at += ahead;
        }
        at
    }
}

/// The best match that pays at each position from `at`, as far as one comparison shows.
#[inline(always)]
fn best_matches(vectors: impl Vectors, parser: &Parser, at: usize) -> [i32; BATCH + 1] {
    let Parser { text, chains, prices, .. } = *parser;
    let (view, left) = (text.view(at), (text.len() - at) as i32);
    let (first_reach, window) = (view.reach as i32, text.window as i32);
    let (mut best, mut lengths) = ([0; BATCH + 1], [0; BATCH]);
    for index in 0..chains.hash_lengths().len() {
        let dists: [u16; BATCH] = chains.chain(index).distances_minus_1(at);
        for ahead in 0..BATCH {
            lengths[ahead] = view.common(vectors, dists[ahead].into(), ahead) as i32;
        }
        for ahead in 0..BATCH {
            let (length, dist) = (lengths[ahead].min(left - ahead as i32), dists[ahead].into());
            let (found, reach) = (Found { length, dist }, window.min(first_reach + ahead as i32));
            let pays = prices.favour(found) & (dist < reach);
            let key = found.worth() << WORTH_SHIFT | length << LENGTH_SHIFT | dist;
            best[ahead] = best[ahead].max(key * i32::from(pays));
        }
    }
    best
}

/// The length of the token to take at each position, perhaps with [`SEARCHED`].
///
/// Three kinds of match get a search of the chains:
/// - One of `long_length`, since a longer one is then likely to exist.
/// - One that starts with three equal bytes. Its source is the end of an earlier run and not the
///   start, so it is too short. Time zone files are 12% larger without this search.
/// - One that overlaps its source. It ends where a short period does, and a farther match may go on.
///   Some striped images are three times as large without this search.
#[inline(always)]
fn steps(best: &[i32; BATCH + 1], bytes: &[u8; BATCH + 2], long_length: usize) -> [i32; BATCH] {
    let mut steps = [0; BATCH];
    for at in 0..BATCH {
        let waits = best[at + 1] >> WORTH_SHIFT > (best[at] >> WORTH_SHIFT) + WORTH_OF_WAITING;
        let length = (best[at] & ((1 << WORTH_SHIFT) - 1)) >> LENGTH_SHIFT;
        let length = length * i32::from(!waits);
        let is_run = (bytes[at] == bytes[at + 1]) & (bytes[at] == bytes[at + 2]);
        let overlaps = (best[at] & DIST_MASK) + 1 < length;
        let least = if is_run | overlaps { MIN_MATCH } else { long_length } as i32;
        steps[at] = length.max(1) + SEARCHED as i32 * i32::from(length >= least);
    }
    steps
}
