//! Encodes a text of a few hundred bytes as one block: a tiny file, or a message between two flushes.
//!
//! A Huffman table takes 30 to 60 bytes, so the fixed codes often win here. The text is therefore
//! parsed for them first, and most texts need nothing more.

use super::alternatives::Alternatives;
use super::graph::{Graph, Parse};
use super::level::Short;
use super::prices::{self, SymbolBits};
use super::regular::{self, Trials};
use crate::base::error::Result;
use crate::deflate::blocks::{self, Coding};

/// A text is tiny if it is shorter than this. Beyond it, codes of its own nearly always win.
pub const LENGTH: usize = 400;

#[inline(never)]
pub fn encode(graph: &mut Graph, short: &Short) -> Result<(Parse, Coding)> {
    let text = graph.text;
    debug_assert!(text.len() < LENGTH && graph.dense.is_none());
    // So little text costs next to nothing to search deeply. A tiny image is up to 60% larger
    // otherwise.
    if text.with_history().len() < LENGTH {
        graph.params.depth *= 4;
        graph.params.first_depth *= 8;
    }
    graph.search(0..text.len())?;
    let for_fixed = graph.parse(prices::fixed())?;
    let fixed = Coding::fixed(&for_fixed.counts);
    if !blocks::may_be_dynamic(&for_fixed.counts) {
        return Ok((for_fixed, fixed));
    }
    // A text that is mostly literals has little to choose, so one parse serves both kinds of code.
    let is_plain = 2 * for_fixed.tokens.len() > text.len() && !regular::is_regular(&for_fixed);
    if short.retries == 0 && is_plain {
        let coding = Coding::new(&for_fixed.counts, short.smoothing)?;
        return Ok((for_fixed, coding));
    }
    let for_own = parse_for_own_codes(graph, &for_fixed, short.retries)?;
    let own = Coding::new(&for_own.counts, short.smoothing)?;
    Ok(if own.bits < fixed.bits { (for_own, own) } else { (for_fixed, fixed) })
}

#[inline(never)]
fn parse_for_own_codes(graph: &mut Graph, for_fixed: &Parse, retries: usize) -> Result<Parse> {
    let first = graph.parse_under(&SymbolBits::of_block(&for_fixed.counts))?;
    let mut block = Alternatives::new(graph, first, true);
    if retries > 0 {
        block.try_prices(SymbolBits::of_block(&block.best.counts), retries)?;
    }
    Trials::new(block.graph.text, retries).run(&mut block)?;
    Ok(block.best)
}
