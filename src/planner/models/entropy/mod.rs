//! The `HUFFMAN`, `ARITHMETIC` and `ADAPTIVE` models, at any order and over any alphabet.

mod bytes;
mod contexts;
mod formula;
mod grams;
mod lanes;
mod mover;
mod prefixes;
mod ranked;

use super::{CostModel, Strategy, WindowModel, WindowTraits};
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::view::{Kind, View};
use crate::search::adaptive::AdaptiveBeam;
use crate::search::windows::Windows;
use crate::search::{Node, Nodes};
use contexts::Contexts;
pub use formula::Formula;

/// From this many bytes between nodes, a histogram at each is quicker than sliding over them.
const JUMP_SPACING: usize = 96;

pub struct Entropy;

impl CostModel for Entropy {
    fn strategy(&self) -> Result<Strategy> {
        Ok(Strategy::Windows(&Self))
    }

    fn takes(&self, kind: Kind) -> bool {
        matches!(kind, Kind::Bytes | Kind::Symbols)
    }
}

impl WindowModel for Entropy {
    fn traits(&self, view: &View, formula: &Formula) -> WindowTraits {
        let has_bytes = view.symbols.is_empty();
        WindowTraits {
            slides: !has_bytes || bytes_slide(&view.nodes, formula),
            is_gradual: true,
            has_quick_prices: has_bytes && formula.order == 0,
        }
    }

    fn adapt(&self, view: &View, formula: &Formula, beam: &mut AdaptiveBeam) {
        if view.symbols.is_empty() && formula.order == 0 {
            // Patience takes the worst corpus file from 0.6% over the bounded plan to 0.2%, even
            // with these longer steps.
            (beam.patience, beam.step_cost) = (0.5, 2.0 * beam.step_cost);
        } else {
            // With a large alphabet, blocks of a few hundred symbols and of a million can both be
            // far better than those in between. A search that follows one scale loses up to 30% at
            // order 2. Short steps cost little here, since the time goes by the symbols that are
            // counted.
            let nodes_in = |symbols: usize| view.nodes.at_or_before(symbols).max(1);
            (beam.patience, beam.longest_step) = (1.0, nodes_in(128));
            (beam.least_radius, beam.splits) = (nodes_in(4096), beam.splits + 1);
        }
    }

    fn windows<'a>(
        &self,
        view: &View<'a>,
        formula: &'a Formula,
        count: usize,
        start: Node,
    ) -> Result<Box<dyn Windows + 'a>> {
        if view.symbols.is_empty() {
            byte_windows(view.data(), view.nodes, formula, count, start)
        } else {
            symbol_windows(view.symbols, view.nodes, formula, count, start)
        }
    }
}

fn bytes_slide(nodes: &Nodes, formula: &Formula) -> bool {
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
