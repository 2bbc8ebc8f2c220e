//! The `HUFFMAN`, `ARITHMETIC` and `ADAPTIVE` models, at any order and over any alphabet.

mod bytes;
mod contexts;
mod formula;
mod grams;
mod lanes;
mod mover;
mod prefixes;
mod ranked;

use super::{CostModel, Search, WindowModel};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::params::Method;
use crate::planner::settings::Settings;
use crate::planner::view::{Kind, View};
use contexts::Contexts;
pub use formula::Formula;
use optpart_partition::search::adaptive::AdaptiveBeam;
use optpart_partition::search::pruned::{CostShape, Windows};
use optpart_partition::search::{Node, Nodes};

/// If nodes are at least this many bytes apart, keeping a histogram at each is quicker than sliding.
const JUMP_SPACING: usize = 96;

pub struct Entropy;

impl CostModel for Entropy {
    fn search(&self, settings: &Settings) -> Result<Search> {
        Ok(Search::Windows(memory::boxed(EntropyCosts(Formula::new(settings)?))?))
    }

    fn takes(&self, kind: Kind) -> bool {
        matches!(kind, Kind::Bytes | Kind::Symbols)
    }
}

struct EntropyCosts(Formula);

impl WindowModel for EntropyCosts {
    fn prepare(&mut self, view: &View, method: Method) -> Result<CostShape> {
        let (formula, has_bytes) = (&mut self.0, view.symbols.is_empty());
        let slides = !has_bytes || bytes_slide(&view.nodes, formula);
        // At order 0 over bytes, any block's counts are the difference of two histograms.
        let has_quick_costs = has_bytes && formula.order == 0;
        let longest = view.nodes.max_block.min(view.nodes.end());
        if slides && method == Method::Bounded {
            formula.prepare(longest)?;
        } else {
            formula.prepare_small(&view.nodes)?;
            if slides && !has_quick_costs {
                formula.prepare_steps(longest)?;
            }
        }
        let cut = has_quick_costs.then(|| formula.most_for_a_cut(longest));
        Ok(CostShape { gradual: true, cut, ..formula.shape(longest, has_bytes) })
    }

    fn adapt(&self, view: &View, beam: &mut AdaptiveBeam) {
        if view.symbols.is_empty() && self.0.order == 0 {
            // A block gains from its table only when it is long, so starts that are behind are kept. That
            // also allows longer steps for the same result.
            (beam.patience, beam.step_cost) = (0.5, 2.0 * beam.step_cost);
        } else {
            // With a large alphabet, blocks of a few hundred symbols and of a million can both be
            // far better than those in between. So starts of all ages are kept, and steps stay short.
            // Short steps add little time here, since that goes to counting the symbols.
            let nodes_in = |symbols: usize| view.nodes.at_or_before(symbols).max(1);
            (beam.patience, beam.longest_step) = (1.0, nodes_in(128));
            (beam.least_radius, beam.splits) = (nodes_in(4096), beam.splits + 1);
        }
    }

    fn windows<'a>(
        &'a self,
        view: &View<'a>,
        count: usize,
        start: Node,
    ) -> Result<Box<dyn Windows + 'a>> {
        if view.symbols.is_empty() {
            byte_windows(view.data(), view.nodes, &self.0, count, start)
        } else {
            symbol_windows(view.symbols, view.nodes, &self.0, count, start)
        }
    }
}

/// Whether windows over bytes count each byte as they pass it, instead of jumping from node to node.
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
