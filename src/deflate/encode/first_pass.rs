//! The first parse of a chunk, before any blocks are known: each slice is priced by what the slices
//! before it used.

use super::near_optimal::{Parsed, Parser};
use super::prices::{Prices, Weights};
use super::starting_prices::Start;
use crate::base::error::Result;
use crate::deflate::blocks::Coding;
use crate::deflate::format::{MAX_MATCH, Token};

/// Shorter slices follow changes sooner, but each is parsed a little past its end.
const SLICE: usize = 8 << 10;
const OVERLAP: usize = MAX_MATCH + 30;
/// About how many of the latest tokens the prices come from.
const MEMORY: f32 = 4000.0;
/// How common a symbol that was not used is taken to be.
const UNSEEN: f32 = 0.5;
/// A slice is parsed again if its own prices would have saved this many bits and this share.
const STALE: (f32, f32) = (300.0, 0.1);
/// Small alphabets settle on matches that literals alone would beat, so a parse that favours
/// literals is tried this often, and on every slice while it wins.
const CHALLENGE_SPACING: usize = 16 * SLICE;

pub fn parse(parser: &mut Parser, tokens: &mut Vec<Token>) -> Result<()> {
    let (mut at, mut known) = (0, None::<Weights>);
    let mut next_challenge = SLICE;
    while at < parser.bytes.len() {
        let end = parser.bytes.len().min(at + SLICE + OVERLAP);
        let stop = if end < parser.bytes.len() { at + SLICE } else { end };
        let bits = known
            .map_or_else(|| Start::Even.bits(&parser.bytes[at..end]), |known| known.bits(UNSEEN));
        let first = tokens.len();
        let mut parsed = parser.parse(at..end, stop, &Prices::new(&bits), tokens)?;
        let own = Weights::of(&parsed.counts);
        let (paid, fair) = (bits.total(&parsed.counts), own.bits(UNSEEN).total(&parsed.counts));
        if paid - fair > STALE.0 + STALE.1 * paid {
            tokens.truncate(first);
            parsed = parser.parse(at..end, stop, &Prices::new(&own.bits(1.0)), tokens)?;
            known = None;
        }
        if at >= next_challenge {
            let (middle, bits) = (tokens.len(), Start::Literals.bits(&parser.bytes[at..end]));
            let rival = parser.parse(at..end, stop, &Prices::new(&bits), tokens)?;
            let size = |own: &Parsed, other: &Parsed| {
                Coding::new(&own.counts, None).bits * (other.end - at) as u64
            };
            if size(&rival, &parsed) < size(&parsed, &rival) {
                tokens.drain(first..middle);
                (parsed, known) = (rival, None);
            } else {
                tokens.truncate(middle);
                next_challenge = at + CHALLENGE_SPACING;
            }
        }
        let own = Weights::of(&parsed.counts);
        known = Some(
            known.map_or(own, |known| own.mixed(1.0, &known, MEMORY / (MEMORY + own.tokens()))),
        );
        at = parsed.end;
    }
    Ok(())
}
