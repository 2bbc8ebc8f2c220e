//! The `HUFFMAN`, `ARITHMETIC` and `ADAPTIVE` models, at any order and over any alphabet.

mod bytes;
mod contexts;
mod formula;
mod grams;
mod lanes;
mod mover;
mod prefixes;
mod ranked;

use crate::base::error::Result;
use crate::base::memory;
use crate::search::windows::Windows;
use crate::search::{Node, Nodes};
use contexts::Contexts;
pub use formula::Formula;

/// From this many bytes between nodes, a histogram at each is quicker than sliding over them.
const JUMP_SPACING: usize = 96;

/// Sliding windows need the formula's tables to cover the longest block.
pub fn bytes_slide(nodes: &Nodes, formula: &Formula) -> bool {
    formula.order > 0 || nodes.end() / JUMP_SPACING < nodes.last()
}

/// `count` windows over `bytes`, empty at node `start`.
pub fn byte_windows<'a>(
    bytes: &'a [u8],
    nodes: Nodes<'a>,
    formula: &'a Formula,
    count: usize,
    start: Node,
) -> Result<Box<dyn Windows + 'a>> {
    Ok(match formula.order {
        0 if bytes_slide(&nodes, formula) => {
            memory::boxed(bytes::Sliding::new(bytes, nodes, formula, count, start)?)?
        }
        0 => memory::boxed(bytes::Jumping::new(bytes, nodes, formula)?)?,
        _ => memory::boxed(Contexts::new(bytes, nodes, formula, count, start)?)?,
    })
}

pub fn symbol_windows<'a>(
    symbols: &[u32],
    nodes: Nodes<'a>,
    formula: &'a Formula,
    count: usize,
    start: Node,
) -> Result<Box<dyn Windows + 'a>> {
    Ok(memory::boxed(Contexts::new(symbols, nodes, formula, count, start)?)?)
}
