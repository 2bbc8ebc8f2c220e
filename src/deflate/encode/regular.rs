//! Further parses for regular data: images, arrays of numbers, and records of one length.
//!
//! Such data has several parses that are each the cheapest under their own prices, so parsing again
//! never leads from a poor one to a good one. Its hash chains are also full of near misses, which
//! hide the best match. So a slice that looks regular is parsed from other starts too, and searched
//! more deeply if that helps. At level 6 this gains 0.04% on the corpus and 0.5% on PNG images.
//! Without it, some generated images come out four times as large.

use super::alternatives::Alternatives;
use super::graph::Parse;
use super::level::Retries;
use super::prices::{Guess, SymbolBits};
use crate::base::error::Result;
use crate::deflate::format::codes::Counts;
use crate::deflate::format::symbols::{DISTANCES, END_OF_BLOCK};
use crate::deflate::matches::Text;

/// After trials that gained nothing, at most this many slices pass before the next.
const LONGEST_WAIT: usize = 32;

/// Decides which slices get the further parses. They take several times as long as the first, so they
/// become rarer each time that they gain nothing.
pub struct Trials {
    /// The slices to pass until the next trial.
    wait: usize,
    /// What `wait` becomes if that trial gains nothing.
    next_wait: usize,
    /// See [`Retries::lazy_ratio`].
    lazy_ratio: f64,
}

impl Trials {
    pub fn new(text: &Text, &Retries { lazy_ratio, .. }: &Retries) -> Self {
        // Each chunk of a long stream gets a first trial anyway, so those after the first wait longer.
        let next_wait = if text.history() == 0 { 1 } else { LONGEST_WAIT / 2 };
        Self { wait: 0, next_wait, lazy_ratio }
    }

    /// Offers `slice` the further parses if they are due. Returns whether one of them was kept.
    #[inline(never)]
    pub fn run(&mut self, slice: &mut Alternatives) -> Result<bool> {
        self.wait = self.wait.saturating_sub(1);
        let is_due = self.wait == 0;
        // Time goes by the token, so a trial costs little where the mean token is over 80 bytes long.
        let is_cheap = 80 * slice.best.tokens.len() < slice.best.length;
        if !is_cheap && !(is_due && (slice.graph.is_deep || is_regular(&slice.best))) {
            return Ok(false);
        }
        let mut has_gained = try_lazy_parse(slice, self.lazy_ratio)?;
        if is_due && !has_gained && has_few_literals(&slice.best.counts) {
            // In DNA or digits, short matches are everywhere and most cost more than their literals.
            let bits = Guess::FewMatches.bits(slice.graph.selected_bytes());
            has_gained = slice.try_prices(bits, 1)?;
        }
        (self.wait, self.next_wait) = match has_gained {
            true => (1, 1),
            false => (self.next_wait, LONGEST_WAIT.min(4 * self.next_wait)),
        };
        Ok(has_gained)
    }
}

/// Offers a parse like zlib's. If its size is under `lazy_ratio` times the best's, a near-optimal
/// parse under its prices is offered too. Returns whether either was kept.
fn try_lazy_parse(slice: &mut Alternatives, lazy_ratio: f64) -> Result<bool> {
    let lazy = slice.graph.parse_lazily()?;
    let bits = SymbolBits::of_block(&lazy.counts);
    let ratio = slice.offer(lazy);
    // A lazy parse is usually several percent larger. If it is clearly better than that, the graph
    // lacks good matches. The deeper search then stays on until the lazy parse is clearly worse
    // again.
    let was_deep = slice.graph.is_deep;
    slice.graph.is_deep = ratio < lazy_ratio + if was_deep { 0.025 } else { -0.025 };
    if slice.graph.is_deep && !was_deep {
        slice.graph.search(slice.graph.selected.clone())?;
    }
    Ok((ratio < lazy_ratio && slice.try_prices(bits, 1)?) || ratio < 1.0)
}

/// Whether a parse is unlike one of text or code: its mean token is over 10 bytes, its literals are
/// few in kind, or one distance code or one literal stands out.
pub fn is_regular(parse: &Parse) -> bool {
    let counts = &*parse.counts;
    let stands_out = |counts: &[u32], share: f32| {
        let (most, all) = (counts.iter().copied().fold(0, u32::max), counts.iter().sum::<u32>());
        // The margin keeps chance from counting in a short text.
        most as f32 > share * all as f32 + 8.0
    };
    10 * parse.tokens.len() < parse.length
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
