//! Parses a block again once its ends are known. Levels 10 to 12 do this in rounds, and cut the new
//! tokens into blocks after each.
//!
//! Each pass is priced by the parse before it, as in zopfli. That soon settles, and not always on
//! the best parse, so every other round starts afresh from a guess. The block's parse is replaced
//! only by a smaller one.

use super::alternatives::Alternatives;
use super::graph::{Graph, Parse};
use super::level::Reparsing;
use super::prices::{Guess, SymbolBits};
use crate::base::error::Result;
use crate::deflate::blocks::Coding;

/// Returns `parse`, which covers the graph's selected stretch, or a smaller parse of the same
/// bytes. `round` counts from 0.
#[inline(never)]
pub fn reparse(graph: &mut Graph, parse: Parse, rounds: &Reparsing, round: usize) -> Result<Parse> {
    debug_assert!(round < rounds.count && parse.length == graph.selected.len());
    // The fresh starts gain 0.04% on the corpus, and 0.9% on generated numbers and images.
    let bits = match round % 4 {
        1 => Guess::Ordinary.bits(graph.selected_bytes()),
        3 => Guess::FewMatches.bits(graph.selected_bytes()),
        _ => SymbolBits::of_block(&parse.counts),
    };
    let mut block = Alternatives::new(graph, parse, true);
    block.try_prices(bits, rounds.passes)?;
    // Pricing by the real codeword lengths gains 0.05%. It also ties the parse to those codes, so
    // it is left to the last fifth of the rounds.
    if round + 1 + rounds.count / 5 >= rounds.count {
        for _ in 0..rounds.exact_passes {
            let bits = match Coding::plain(&block.best.counts).codes {
                Some(codes) => SymbolBits::of_code(&codes.lengths),
                None => SymbolBits::fixed(),
            };
            if !block.try_prices(bits, 1)? {
                break;
            }
        }
    }
    debug_assert_eq!(block.best.length, block.graph.selected.len());
    Ok(block.best)
}
