//! The parse of levels 1 and 2: greedy or lazy, a slice at a time.
//!
//! A match is taken only if it costs less than its bytes would as literals. The price of a literal is
//! taken from the latest literals, so data with few byte values gets fewer short matches.

use super::Level;
use crate::base::error::Result;
use crate::base::{memory, simd};
use crate::deflate::format::{MAX_MATCH, Token};
use crate::deflate::matches::lazy::{Lookahead, Parser};
use crate::deflate::matches::{HashChains, Text};

/// About 16 KiB. It is a multiple of the longest match, so that a long run fills each half with whole
/// matches.
const SLICE: usize = 2 * 31 * MAX_MATCH;
/// Parsing a slice's halves side by side is quicker, but cuts a token in two. With fewer tokens in
/// a slice than this, that loss counts for more than the time.
const LEAST_TOKENS_TO_HALVE: usize = 600;

/// Appends the whole text's tokens.
#[inline(never)]
pub fn parse(
    text: &Text,
    chains: &mut HashChains,
    level: &Level,
    lookahead: Lookahead,
    tokens: &mut Vec<Token>,
) -> Result<()> {
    let (mut at, mut spare, mut latest_count) = (0, Vec::new(), 0);
    while at < text.len() {
        let (first, end) = (tokens.len(), text.len().min(at + SLICE));
        chains.advance(text, end + MAX_MATCH);
        let literal_bits = literal_bits(&tokens[first.saturating_sub(512)..]);
        let parser = Parser { text, chains, params: level.search, lookahead, literal_bits };
        if latest_count < LEAST_TOKENS_TO_HALVE {
            at = parser.parse(at..end, tokens)?;
        } else {
            let middle = at.midpoint(end);
            at = parser.parse_halves([at..middle, middle..end], [tokens, &mut spare])?;
            memory::extend(tokens, &spare)?;
            spare.clear();
        }
        latest_count = tokens.len() - first;
    }
    debug_assert_eq!(at, text.len());
    Ok(())
}

/// A little over the entropy of the literals among `latest`. If they are too few to tell, the price
/// is so high that nearly every match is taken, as in zlib.
fn literal_bits(latest: &[Token]) -> f32 {
    let (mut counts, mut total) = ([0; 256], 0);
    for token in latest.iter().filter(|token| token.distance == 0) {
        counts[usize::from(token.value as u8)] += 1;
        total += 1;
    }
    if total < 16 {
        return 7.5;
    }
    let spread = simd::spread(&[0; 256], &counts, total);
    // A sample's entropy falls short of its source's by about 0.7 bits for each symbol in it.
    (spread.bits + 0.7 * spread.used as f32) / total as f32 + 0.25
}
