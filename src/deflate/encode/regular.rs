//! Further parses for regular data: images, arrays of numbers, and records of one length.
//!
//! Such data has several parses that are each the cheapest under their own prices, so parsing again
//! never leads from a poor one to a good one. Its hash chains are also full of near misses, which
//! hide the best match. So a slice that looks regular is parsed from other starts too. At level 6
//! this gains 0.3% on PNG images. Without it, some generated images come out four times as large.

use super::alternatives::Alternatives;
use super::graph::Parse;
use super::prices::{Guess, SymbolBits};
use crate::base::error::Result;
use crate::deflate::format::codes::Counts;
use crate::deflate::format::symbols::{DISTANCES, END_OF_BLOCK};
use crate::deflate::matches::Text;

/// After trials that gained little, at most this many slices pass before the next.
const LONGEST_WAIT: usize = 32;
/// A trial has gained little unless it takes a slice under this share of its size.
const WORTHWHILE: f64 = 0.99;
/// A lazy parse is usually several percent larger than the first. If it is under this many times as
/// large, its prices may lead to a better parse.
const CLOSE: f64 = 1.025;

/// Decides which slices get the further parses. They take several times as long as the first, so they
/// become rarer each time that they gain little.
pub struct Trials {
    /// The slices to pass until the next trial.
    wait: usize,
    /// What `wait` becomes if that trial gains little.
    next_wait: usize,
}

impl Trials {
    pub fn new(text: &Text, retries: usize) -> Self {
        // A flushed message is a text of its own, so a trial of each would double a stream's time.
        // Only the levels that parse it several times anyway can afford that.
        let wait = if retries == 0 && text.len() < text.history() { 2 } else { 0 };
        // Each chunk of a long stream gets a first trial anyway, so those after the first wait longer.
        let next_wait = if text.history() == 0 { 1 } else { LONGEST_WAIT / 2 };
        Self { wait, next_wait }
    }

    /// Offers `slice` the further parses if they are due. Returns whether one of them was kept.
    #[inline(never)]
    pub fn run(&mut self, slice: &mut Alternatives) -> Result<bool> {
        self.wait = self.wait.saturating_sub(1);
        if self.wait > 0 || !is_regular(&slice.best) {
            return Ok(false);
        }
        let (before, lazy) = (slice.best_rate(), slice.graph.parse_lazily()?);
        let bits = SymbolBits::of_block(&lazy.counts);
        if slice.offer(lazy) < CLOSE {
            slice.try_prices(bits, 1)?;
        }
        if slice.best_rate() == before && has_few_literals(&slice.best.counts) {
            // In DNA or digits, short matches are everywhere and most cost more than their literals.
            slice.try_prices(Guess::FewMatches.bits(slice.graph.selected_bytes()), 1)?;
        }
        (self.wait, self.next_wait) = match slice.best_rate() < WORTHWHILE * before {
            true => (1, 1),
            false => (self.next_wait, LONGEST_WAIT.min(4 * self.next_wait)),
        };
        Ok(slice.best_rate() < before)
    }
}

/// Whether a parse is unlike one of text or code: its mean token is over 24 bytes, its literals are
/// few in kind, or one distance code or one literal stands out.
pub fn is_regular(parse: &Parse) -> bool {
    let counts = &*parse.counts;
    let stands_out = |counts: &[u32], share: f32| {
        let (most, all) = (counts.iter().copied().fold(0, u32::max), counts.iter().sum::<u32>());
        // The margin keeps chance from counting in a short text.
        most as f32 > share * all as f32 + 8.0
    };
    24 * parse.tokens.len() < parse.length
        || has_few_literals(counts)
        || stands_out(&counts[DISTANCES..], 0.17)
        || stands_out(&counts[..END_OF_BLOCK], 0.2)
}

/// Whether under 30 byte values occur as literals, at least five times each on average.
fn has_few_literals(counts: &Counts) -> bool {
    let literals = &counts[..END_OF_BLOCK];
    let used: u32 = literals.iter().map(|&count| u32::from(count > 0)).sum();
    used < 30 && 5 * used < literals.iter().sum()
}
