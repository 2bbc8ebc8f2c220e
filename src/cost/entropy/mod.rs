//! The `HUFFMAN`, `ARITHMETIC` and `ADAPTIVE` models, at any order and over any alphabet.

mod formula;
mod grams;
mod mover;
mod prefixes;
mod tally;

use crate::error::Result;
use crate::search::windows::Windows;
use crate::search::{Cost, Node, Nodes};
pub use formula::Formula;
use formula::Sums;
use grams::Numbered;
use mover::Mover;
use prefixes::Prefixes;
use tally::{Dense, Ranked, Tally};

/// From this many bytes between nodes, a histogram at each is quicker than sliding over them.
const PREFIX_SPACING: usize = 96;

/// Sliding windows need the formula's tables to cover the longest block.
pub fn bytes_slide(nodes: &Nodes, formula: &Formula) -> bool {
    formula.order > 0 || nodes.end() < PREFIX_SPACING * nodes.last()
}

/// `count` windows over `bytes`, empty at node `start`.
pub fn byte_windows<'a>(
    bytes: &'a [u8],
    nodes: Nodes<'a>,
    formula: &'a Formula,
    count: usize,
    start: Node,
) -> Result<Box<dyn Windows + 'a>> {
    if formula.order > 0 {
        return symbol_windows(bytes, nodes, formula, count, start);
    }
    if !bytes_slide(&nodes, formula) {
        return Ok(Box::new(Prefixes::new(bytes, nodes, formula)?));
    }
    let start = nodes.position(start);
    let grams = Counted::new(Dense::new(bytes, count, start)?)?;
    Ok(Box::new(Sliding { nodes, formula, start, grams, contexts: None }))
}

pub fn symbol_windows<'a, T: Copy + Into<u64>>(
    symbols: &[T],
    nodes: Nodes<'a>,
    formula: &'a Formula,
    count: usize,
    start: Node,
) -> Result<Box<dyn Windows + 'a>> {
    let start = nodes.position(start);
    let counted = |numbered: Numbered| {
        Counted::new(Ranked::new(&numbered.text, numbered.alphabet, count, start)?)
    };
    let (contexts, grams) = grams::contexts_and_grams(symbols, formula.order)?;
    let (contexts, grams) = (contexts.map(counted).transpose()?, counted(grams)?);
    Ok(Box::new(Sliding { nodes, formula, start, grams, contexts }))
}

struct Counted<T> {
    tally: T,
    /// One for the block on each side of a cut.
    movers: [Mover; 2],
}

impl<T: Tally> Counted<T> {
    fn new(tally: T) -> Result<Self> {
        Ok(Self { movers: [Mover::new(tally.alphabet())?, Mover::new(tally.alphabet())?], tally })
    }

    fn sums(&mut self, wanted: std::ops::Range<usize>, steps: &[u32]) -> Sums {
        let nearer =
            usize::from(self.movers[1].distance(&wanted) < self.movers[0].distance(&wanted));
        self.movers[nearer].move_to(wanted, &self.tally, steps)
    }
}

/// A block counts the grams that lie wholly inside it, and the contexts that those start with.
struct Sliding<'a, T> {
    nodes: Nodes<'a>,
    formula: &'a Formula,
    start: usize,
    grams: Counted<T>,
    contexts: Option<Counted<T>>,
}

impl<T: Tally> Windows for Sliding<'_, T> {
    fn remove(&mut self, start: Node) {
        self.start = self.nodes.position(start);
        self.grams.tally.remove(self.start, &self.formula.steps);
        if let Some(contexts) = &mut self.contexts {
            contexts.tally.remove(self.start, &self.formula.steps);
        }
    }

    fn size(&mut self, window: usize, end: Node) -> Cost {
        let (end, steps) = (self.nodes.position(end), &self.formula.steps);
        let grams_end = end.saturating_sub(self.formula.order);
        let contexts = self
            .contexts
            .as_mut()
            .map_or(0, |contexts| contexts.tally.size(window, grams_end, steps).total);
        self.formula.cost(
            end - self.start,
            self.grams.tally.size(window, grams_end, steps),
            contexts,
        )
    }

    fn price(&mut self, from: Node, to: Node) -> Cost {
        let (from, to, steps) =
            (self.nodes.position(from), self.nodes.position(to), &self.formula.steps);
        let grams = from..to.saturating_sub(self.formula.order).max(from);
        let contexts =
            self.contexts.as_mut().map_or(0, |contexts| contexts.sums(grams.clone(), steps).total);
        self.formula.cost(to - from, self.grams.sums(grams, steps), contexts)
    }
}
