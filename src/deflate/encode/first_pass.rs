//! The first parse of a chunk, before any blocks are known: each slice is priced by what the slices
//! before it used.
//!
//! Such prices settle where they start, since what is cheap gets used and what is used gets cheap. So
//! rival parses that start elsewhere are tried now and then, and real sizes decide.

use super::near_optimal::{Parser, Scratch};
use super::prices::{Bits, Weights};
use super::schedule::Schedule;
use super::slice::Slice;
use super::starting_prices::{FIXED_MAY_WIN, Start};
use crate::base::error::Result;
use crate::deflate::format::symbols::FIXED_LENGTHS;
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use crate::deflate::matches::{HashChains, MOST_AHEAD, Table, Text, lazy, nearest};
use std::ops::Range;

/// Shorter slices follow changes sooner, but each is parsed a little past its end, and their sizes say
/// less. So between these lengths, they grow until they have about [`SLICE_TOKENS`].
const SLICES: Range<usize> = 8 << 10..MOST_AHEAD - 4 * MAX_MATCH;
const SLICE_TOKENS: f32 = 1000.0;
const OVERLAP: usize = MAX_MATCH + 30;
/// About how many of the latest tokens the prices come from.
const MEMORY: f32 = 4000.0;
/// How common a symbol that has not come yet is taken to be.
const UNSEEN: f32 = 0.5;
/// A slice is parsed again if its own prices would have saved this many bits and this share.
const STALE: (f32, f32) = (300.0, 0.1);
/// Slices from a rival's first loss to its second trial.
const FIRST_INTERVAL: usize = 16;
/// With so few tokens for each byte, a lazy parse costs next to nothing, and is always tried.
const FEW_TOKENS: f32 = 0.02;
/// How many times as far the lazy rival searches, and a thorough search too.
const DEEPER: usize = 4;

#[derive(Clone, Copy)]
pub struct Search {
    pub matches: nearest::Search,
    pub rivalry: Rivalry,
}

/// What follows a trial of the lazy rival, by its size over that of the best parse before it.
#[derive(Clone, Copy)]
pub struct Rivalry {
    /// Under this, the slice is parsed under the rival's prices.
    pub follow_up: f32,
    /// If either comes under this, the next slice has a trial too.
    pub again: f32,
    /// Under the first, the table must be missing matches, and the search is deeper until a trial is
    /// over the second.
    pub thorough: (f32, f32),
}

pub struct Buffers<'a> {
    pub chains: &'a mut HashChains,
    pub table: &'a mut Table,
    pub scratch: &'a mut Scratch,
}

/// Appends the text's tokens, and fills the match table as it goes.
pub fn parse(text: &Text, search: Search, buffers: Buffers, tokens: &mut Vec<Token>) -> Result<()> {
    let (Search { matches, rivalry }, Buffers { chains, table, scratch }) = (search, buffers);
    let mut finder = nearest::Finder::new(text, matches, chains, table)?;
    let (bytes, mut at, mut length, mut known) = (text.content(), 0, SLICES.start, None::<Weights>);
    // A stream's start says little about the rest.
    let mut lazy = Schedule::new(0, if text.history() == 0 { 1 } else { FIRST_INTERVAL });
    let mut literals = Schedule::new(1, FIRST_INTERVAL);
    while at < bytes.len() {
        let range = at..bytes.len().min(at + length + OVERLAP);
        let stop = if range.end < bytes.len() { at + length } else { range.end };
        finder.find(text, range.end, chains, table)?;
        let (parser, own_bytes) = (&mut Parser { bytes, table, scratch }, &bytes[range.clone()]);
        let bits =
            known.map_or_else(|| Start::Even.bits(own_bytes), |known| known.code_bits(UNSEEN));
        let mut slice = Slice::new(parser, range, stop, &bits, tokens)?;
        let (counts, own) = (&slice.best.counts, Weights::of(&slice.best.counts));
        let (paid, fair) = (bits.total(counts), own.bits(UNSEEN).total(counts));
        if paid - fair > STALE.0 + STALE.1 * paid {
            slice.try_prices(&own.bits(1.0))?;
            known = None;
        }
        if lazy.is_due() || own.tokens() < FEW_TOKENS * length as f32 {
            let trial = slice.try_lazy(&lazy_rival(text, chains, matches))?;
            let mut ratio = trial.ratio;
            if trial.ratio < rivalry.follow_up {
                let second = slice.try_prices(&trial.weights.bits(UNSEEN))?;
                ratio = ratio.min(ratio.min(1.0) * second.ratio);
            }
            lazy.record(ratio < rivalry.again);
            if trial.ratio < rivalry.thorough.0 {
                finder.search = thorough(matches);
            } else if trial.ratio > rivalry.thorough.1 {
                finder.search = matches;
            }
        }
        if bytes.len() <= FIXED_MAY_WIN {
            slice.try_prices(&Bits::of_code(&FIXED_LENGTHS, 0.0))?;
        } else if literals.is_due() {
            // Small alphabets settle on matches that literals alone would beat.
            literals.record(slice.try_prices(&Start::Literals.bits(own_bytes))?.ratio < 1.0);
        }
        let (own, earlier) = (Weights::of(&slice.best.counts), known.filter(|_| !slice.replaced));
        known = Some(
            earlier.map_or(own, |known| own.mixed(1.0, &known, MEMORY / (MEMORY + own.tokens()))),
        );
        length = ((slice.best.end - at) as f32 * SLICE_TOKENS / own.tokens()) as usize;
        (at, length) = (slice.best.end, length.clamp(SLICES.start, SLICES.end));
    }
    // The last token may have ended before the table did.
    finder.find(text, bytes.len(), chains, table)
}

/// Much as zlib parses: it takes nearly every match, and searches afresh at each token.
fn lazy_rival<'a>(
    text: &'a Text,
    chains: &'a HashChains,
    usual: nearest::Search,
) -> lazy::Parser<'a> {
    let search = lazy::Search {
        min_search_length: MIN_MATCH,
        near: 0,
        depth: DEEPER * usual.depth,
        lookahead: lazy::Lookahead::Search,
    };
    lazy::Parser { text, chains, search, literal_price: 7 * lazy::BIT }
}

fn thorough(usual: nearest::Search) -> nearest::Search {
    let nice_length =
        usual.nice_length.saturating_mul(DEEPER).min(2 * MAX_MATCH).max(usual.nice_length);
    nearest::Search {
        min_search_length: MIN_MATCH,
        depth: DEEPER * usual.depth,
        nice_length,
        ..usual
    }
}
