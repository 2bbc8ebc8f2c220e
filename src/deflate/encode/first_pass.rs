//! The first near-optimal parse of a text, before any blocks are known.
//!
//! A parse needs prices, and prices come from a parse. So the text is taken in slices of about a
//! thousand tokens, and each is priced by the symbols of the slices before it. The first slice is
//! priced by a guess. Where the prices turn out to fit a slice badly, the data has changed: the
//! slice is parsed again under its own prices, and the earlier slices are forgotten.

use super::alternatives::Alternatives;
use super::graph::Graph;
use super::prices::{Frequencies, Guess, SymbolBits};
use super::regular::Trials;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::codes::Counts;
use crate::deflate::format::{MAX_MATCH, Token};
use crate::deflate::matches::MOST_AHEAD;
use std::ops::Range;

/// The bytes in a slice. A shorter one would spend too much of its time on making prices. The hash
/// chains must hold the longest, and the matches that cross its end.
const SLICE_LENGTHS: Range<usize> = 8 << 10..MOST_AHEAD - 4 * MAX_MATCH;
/// Within those limits, a slice is given the bytes for this many tokens, so that its counts are
/// enough to price the next.
const SLICE_TOKENS: usize = 1000;
/// The earlier slices' weight in the prices halves with a slice of this many tokens.
const REMEMBERED_TOKENS: f32 = 4000.0;

/// Appends the whole text's tokens. The first slice is parsed `retries` more times.
#[inline(never)]
pub fn parse(graph: &mut Graph, retries: usize, tokens: &mut Vec<Token>) -> Result<()> {
    let text = graph.text;
    let (mut at, mut length, mut known) = (0, SLICE_LENGTHS.start, None::<Frequencies>);
    let mut trials = Trials::new(text, retries);
    while at < text.len() {
        graph.search(at..at + length)?;
        let (bits, passes) = match &known {
            Some(known) => (known.bits(0.5), 0),
            None => (Guess::Ordinary.bits(graph.selected_bytes()), retries),
        };
        let first = graph.parse_under(&bits)?;
        let is_whole_block = graph.selected.len() == text.len();
        let mut slice = Alternatives::new(graph, first, is_whole_block);
        let mut has_changed = try_own_prices(&mut slice, &bits, passes)?;
        has_changed |= trials.run(&mut slice)?;

        let best = slice.best;
        memory::extend(tokens, &best.tokens)?;
        at += best.length;
        if at < text.len() {
            known = known.filter(|_| !has_changed);
            learn(&mut known, &best.counts);
        }
        length = (best.length * SLICE_TOKENS / best.tokens.len())
            .clamp(SLICE_LENGTHS.start, SLICE_LENGTHS.end);
    }
    debug_assert_eq!(at, text.len());
    Ok(())
}

/// Parses a slice under its own prices `passes` times, and once more if they would have saved 160
/// bits and 8% of what it cost under `used`. That extra parse gains 0.1% on the corpus and on the
/// tars.
#[inline(never)]
fn try_own_prices(slice: &mut Alternatives, used: &SymbolBits, passes: usize) -> Result<bool> {
    let counts = &slice.best.counts;
    let own = SymbolBits::of_block(counts);
    let paid = used.total(counts);
    let is_stale = paid - own.total(counts) > 160.0 + 0.08 * paid;
    slice.try_prices(own, passes + usize::from(is_stale))
}

/// Adds a slice's counts to the frequencies that price the next.
#[inline(never)]
fn learn(known: &mut Option<Frequencies>, counts: &Counts) {
    let mut own = Frequencies::of(counts);
    if let Some(known) = known {
        let kept = REMEMBERED_TOKENS / (REMEMBERED_TOKENS + own.tokens());
        own.0.iter_mut().zip(&known.0).for_each(|(own, known)| *own += kept * known);
    }
    *known = Some(own);
}
