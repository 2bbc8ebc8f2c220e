//! The parse of levels 1 and 2: a lazy one, a slice at a time.
//!
//! The latest tokens decide two things about the next slice. They give the prices, so that data with
//! few byte values gets fewer short matches. And their length says which of the two lazy parsers will
//! be quicker.

use super::graph::Graph;
use crate::base::error::Result;
use crate::base::simd;
use crate::deflate::format::symbols::{DISTANCES, END_OF_BLOCK, SYMBOLS};
use crate::deflate::format::{MAX_MATCH, Token, codes};
use crate::deflate::matches::lazy::{MeanPrices, Parser, UNITS_PER_BIT};
use crate::deflate::matches::nearest;
use std::ops::Range;

/// The bytes in a slice. The first ones are short, since nothing is known of them.
const SLICES: Range<usize> = 4 << 10..16 << 10;
/// The tokens that prices are taken from.
const SAMPLE: usize = 512;
/// From this mean length of a token, going from token to token is quicker than probing every position.
const LONG_TOKEN: usize = 16;

/// Appends the whole text's tokens.
#[inline(never)]
pub fn parse(graph: &mut Graph, tokens: &mut Vec<Token>) -> Result<()> {
    let (text, chains, params) = (graph.text, &mut graph.chains, graph.params);
    let (mut at, mut has_long_tokens) = (0, false);
    while at < text.len() {
        let (first, length) = (tokens.len(), (2 * at).clamp(SLICES.start, SLICES.end));
        let slice = at..text.len().min(at + length);
        if has_long_tokens {
            // Hashing is now most of the work, and the shortest matches matter least. Logs take a
            // fifth less time without them, and tars of source code come out up to 2% larger.
            chains.leave_out_shortest(text, slice.end);
        }
        chains.advance(text, slice.end + MAX_MATCH);
        let prices = mean_prices(&tokens[first.saturating_sub(SAMPLE)..]);
        let parser = Parser { text, chains, params, prices };
        at = match has_long_tokens {
            true => parser.parse(slice.clone(), tokens)?,
            false => nearest::parse(&parser, slice.clone(), tokens)?,
        };
        has_long_tokens = slice.len() >= LONG_TOKEN * (tokens.len() - first);
    }
    debug_assert_eq!(at, text.len());
    Ok(())
}

/// A little over the entropy of the sample's symbols, where it has enough of them to tell.
fn mean_prices(sample: &[Token]) -> MeanPrices {
    let counts = codes::count(sample);
    let price = |counts: &[u32], margin: f32| {
        let total: u32 = counts.iter().sum();
        let spread = simd::spread(&[0; SYMBOLS][..counts.len()], counts, total);
        // A sample's entropy falls short of its source's by about 0.7 bits for each symbol in it.
        let bits = (spread.bits + 0.7 * spread.used as f32) / total as f32 + margin;
        (total >= 16).then_some((UNITS_PER_BIT as f32 * bits) as i32)
    };
    let lengths = price(&counts[END_OF_BLOCK..DISTANCES], 0.5);
    let codewords = lengths.zip(price(&counts[DISTANCES..], 0.5));
    MeanPrices {
        literal: price(&counts[..END_OF_BLOCK], 0.25).unwrap_or(MeanPrices::UNKNOWN.literal),
        codewords: codewords.map_or(MeanPrices::UNKNOWN.codewords, |both| both.0 + both.1),
    }
}
