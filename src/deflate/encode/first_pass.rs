//! The first parse of a chunk, before any blocks are known: each slice is priced by what the slices
//! before it used.
//!
//! Such prices settle where they start, since what is cheap gets used and what is used gets cheap. So
//! rival parses that start elsewhere are tried now and then, and real sizes decide.

use super::graph::Graph;
use super::prices::Weights;
use super::schedule::Schedule;
use super::slice::Slice;
use super::starting_prices::Start;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::symbols::{DISTANCES, END_OF_BLOCK};
use crate::deflate::format::{MAX_MATCH, Token};
use crate::deflate::matches::MOST_AHEAD;
use std::ops::Range;

/// Shorter slices follow changes sooner, but each is parsed a little past its end, and their sizes say
/// less. So between these lengths, they grow until they have about [`SLICE_TOKENS`].
const SLICES: Range<usize> = 8 << 10..MOST_AHEAD - 4 * MAX_MATCH;
const SLICE_TOKENS: f32 = 1000.0;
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
/// How many tokens of a long repeat are taken at a time.
const REPEATED_TOKENS: usize = 16;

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

/// Whether a slice of this length is like text or code, on which rivals do not win: it has many tokens,
/// many letters, and no distance that stands out.
fn is_ordinary(weights: &Weights, length: usize) -> bool {
    const LEAST_TOKENS: f32 = 0.03;
    const LEAST_LETTERS: usize = 30;
    const MOST_FOR_ONE_DISTANCE: f32 = 0.17;
    let (letters, distances) = (&weights.0[..END_OF_BLOCK], &weights.0[DISTANCES..]);
    let most = MOST_FOR_ONE_DISTANCE * distances.iter().sum::<f32>();
    weights.tokens() > LEAST_TOKENS * length as f32
        && letters.iter().filter(|&&weight| weight > 0.0).count() >= LEAST_LETTERS
        && distances.iter().all(|&weight| weight < most)
}

/// Appends the text's tokens, and grows the graph as it goes.
pub fn parse(graph: &mut Graph, rivalry: Rivalry, tokens: &mut Vec<Token>) -> Result<()> {
    let text = graph.text;
    let (bytes, mut at, mut length, mut known) = (text.content(), 0, SLICES.start, None::<Weights>);
    // A stream's start says little about the rest.
    let mut lazy = Schedule::new(0, if text.history() == 0 { 1 } else { FIRST_INTERVAL });
    let mut literals = Schedule::new(1, FIRST_INTERVAL);
    let (mut has_just_relaxed, mut stays_thorough) = (false, false);
    let mut repeated = None::<Token>;
    while at < bytes.len() {
        // A repeat that has filled a slice goes on with no search, until near its end.
        if let Some(token) = repeated
            && text.repeats(at..at + (REPEATED_TOKENS + 2) * MAX_MATCH, token.distance.into())
        {
            graph.pass_over(at..at + REPEATED_TOKENS * MAX_MATCH)?;
            memory::extend(tokens, &[token; REPEATED_TOKENS])?;
            at += REPEATED_TOKENS * MAX_MATCH;
            continue;
        }
        let first = tokens.len();
        let range = at..graph.grow(at..at + length)?;
        let stop = if range.end < bytes.len() { at + length } else { range.end };
        let own_bytes = &bytes[range.clone()];
        let bits =
            known.map_or_else(|| Start::Even.bits(own_bytes), |known| known.code_bits(UNSEEN));
        let mut slice = Slice::new(graph, range, stop, &bits, tokens)?;
        let (counts, own) = (&slice.best.counts, Weights::of(&slice.best.counts));
        let (paid, fair) = (bits.total(counts), own.bits(UNSEEN).total(counts));
        if paid - fair > STALE.0 + STALE.1 * paid {
            slice.try_prices(&own.bits(1.0))?;
            known = None;
        }
        let is_ordinary = is_ordinary(&own, length);
        let is_due = lazy.is_due() && (!is_ordinary || slice.graph.is_thorough);
        if is_due || own.tokens() < FEW_TOKENS * length as f32 {
            let trial = slice.try_lazy()?;
            let mut ratio = trial.ratio;
            if trial.ratio < rivalry.follow_up {
                let second = slice.try_prices(&trial.weights.bits(UNSEEN))?;
                ratio = ratio.min(ratio.min(1.0) * second.ratio);
            }
            let was_thorough = slice.graph.is_thorough;
            if trial.ratio < rivalry.thorough.0 {
                slice.graph.is_thorough = true;
                stays_thorough |= has_just_relaxed;
            } else if trial.ratio > rivalry.thorough.1 && !stays_thorough {
                slice.graph.is_thorough = false;
            }
            // The deeper search may be why the rival lost, which the next slice will show.
            has_just_relaxed = was_thorough && !slice.graph.is_thorough;
            lazy.record(ratio < rivalry.again || has_just_relaxed);
        }
        if literals.is_due() && !is_ordinary {
            // Small alphabets settle on matches that literals alone would beat.
            literals.record(slice.try_prices(&Start::Literals.bits(own_bytes))?.ratio < 1.0);
        }
        if let Some(bits) = Weights::of(&slice.best.counts).without_rare_distances(&bits) {
            slice.try_prices(&bits)?;
        }
        let (own, earlier) = (Weights::of(&slice.best.counts), known.filter(|_| !slice.replaced));
        known = Some(
            earlier.map_or(own, |known| own.mixed(1.0, &known, MEMORY / (MEMORY + own.tokens()))),
        );
        length = ((slice.best.end - at) as f32 * SLICE_TOKENS / own.tokens()) as usize;
        (at, length) = (slice.best.end, length.clamp(SLICES.start, SLICES.end));
        let ending = &tokens[first..][2.min(tokens.len() - first - 1)..];
        let is_repeat =
            |last: &Token| last.length() == MAX_MATCH && ending.iter().all(|token| token == last);
        repeated = ending.last().copied().filter(is_repeat);
    }
    // The last token may have ended before the table did.
    graph.grow(at..at).map(drop)
}
