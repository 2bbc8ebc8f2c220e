//! Tries several parses of the same bytes, and keeps the smallest.
//!
//! A parse is only the cheapest under the prices that it was given, and the real prices follow from the
//! parse. So the encoder often parses a stretch more than once. This is the one place where such parses
//! are compared, and it compares their real sizes under a Huffman code.

use super::graph::{Graph, Parse};
use super::prices::SymbolBits;
use crate::base::error::Result;
use crate::deflate::blocks::Coding;

/// The share of a Huffman table that a slice is charged with, since other slices will share its block.
const SLICE_TABLE_SHARE: f64 = 0.25;

/// The parses of the stretch that is selected in `graph`.
pub struct Alternatives<'a, 'g> {
    pub graph: &'a mut Graph<'g>,
    pub best: Parse,
    /// Most stretches have only one parse, so this is found on demand.
    best_rate: Option<f64>,
    table_share: f64,
}

impl<'a, 'g> Alternatives<'a, 'g> {
    pub fn new(graph: &'a mut Graph<'g>, first: Parse, is_whole_block: bool) -> Self {
        let table_share = if is_whole_block { 1.0 } else { SLICE_TABLE_SHARE };
        Self { graph, best: first, best_rate: None, table_share }
    }

    /// The best parse's size. The last tokens of two parses may end at different places, so sizes are
    /// in bits per byte.
    pub fn best_rate(&mut self) -> f64 {
        *self.best_rate.get_or_insert_with(|| rate(&self.best, self.table_share))
    }

    /// Keeps `parse` if it is the smallest so far. Returns its size divided by that of the best
    /// before it.
    pub fn offer(&mut self, parse: Parse) -> f64 {
        let (old, new) = (self.best_rate(), rate(&parse, self.table_share));
        self.best_rate = Some(old.min(new));
        if new < old {
            self.best = parse;
        }
        new / old
    }

    /// Offers a parse under `bits`, and then up to `passes - 1` more, each priced by the one before.
    /// Returns whether any was kept.
    #[inline(never)]
    pub fn try_prices(&mut self, mut bits: SymbolBits, passes: usize) -> Result<bool> {
        let mut has_gained = false;
        for _ in 0..passes {
            let parse = self.graph.parse_under(&bits)?;
            bits = SymbolBits::of_block(&parse.counts);
            let ratio = self.offer(parse);
            has_gained |= ratio < 1.0;
            // A parse within 0.02% of the best has settled. Stopping saves level 12 an eighth of its
            // time, and loses 0.002%.
            if (ratio - 1.0).abs() < 0.0002 {
                break;
            }
        }
        Ok(has_gained)
    }
}

fn rate(parse: &Parse, table_share: f64) -> f64 {
    Coding::plain(&parse.counts).bits_with_table_share(table_share) / parse.length as f64
}
