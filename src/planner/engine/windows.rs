//! Streams the paper's search, for the entropy models and `BWT_PAGES`.

use super::settling::{first_unknown, settle, stride};
use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::base::params::Model;
use crate::planner::host::Host;
use crate::planner::models::bwt_pages;
use crate::planner::models::entropy::{self, Formula};
use crate::planner::settings::Settings;
use crate::search::graph::Tree;
use crate::search::local::Zoom;
use crate::search::pruned::Search;
use crate::search::windows::{Costs, Edges, Windows};
use crate::search::{self, BIT, Cut, Node, Nodes};

/// Windows that do not slide meet few large counts, and work those out as they come.
const SMALL_TABLES: usize = 1 << 15;

pub struct WindowSearch {
    settings: Settings,
    formula: Formula,
    search: Search,
}

impl WindowSearch {
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self { settings: *settings, formula: Formula::new(settings)?, search: Search::new()? })
    }
}

/// Pruning leaves cuts a little off their best places.
fn polish(
    nodes: &Nodes,
    mut ends: Vec<Node>,
    windows: &mut dyn Windows,
    points: usize,
) -> Result<Vec<Cut>> {
    let price = &mut |from, to| windows.price(from, to);
    let zoom = Zoom { radius: nodes.at_or_before(nodes.max_block / 8).max(2), points, finest: 1 };
    zoom.polish(nodes, &mut ends, price);
    if points > 2 {
        ends = zoom.split(nodes, &ends, price)?;
        zoom.polish(nodes, &mut ends, price);
    }
    search::priced(&ends, price)
}

impl Engine for WindowSearch {
    fn stride(&self) -> usize {
        let stride = stride(self.settings.max_block);
        if self.settings.model == Model::BwtPages {
            stride.min(2 * self.settings.max_block)
        } else {
            stride
        }
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let (nodes, settings) = (&view.nodes, &self.settings);
        let Some(stop) = first_unknown(nodes, round) else { return Ok(Vec::new()) };
        let longest = nodes.max_block.min(nodes.end());
        let (pages, bytes) = (settings.model == Model::BwtPages, view.symbols.is_empty());
        let slides = !pages && (!bytes || entropy::bytes_slide(nodes, &self.formula));
        self.formula.prepare(if slides {
            longest
        } else {
            longest.min(SMALL_TABLES).min(nodes.last().saturating_mul(64))
        })?;
        let (formula, start) = (&self.formula, self.search.cursor());
        let quick_prices = !pages && bytes && formula.order == 0;
        let cut = quick_prices.then(|| formula.most_for_a_cut(longest));
        let costs = Costs {
            least: settings.overhead_bits * BIT,
            most: formula.most(longest, bytes),
            gradual: !pages,
            cut,
        };
        let mut edges = Edges::new(settings.epsilon_ppm, costs)?;
        let mut windows = match (pages, bytes) {
            (true, _) => bwt_pages::windows(view.data(), *nodes, formula, edges.windows(), None)?,
            (_, true) => {
                entropy::byte_windows(view.data(), *nodes, formula, edges.windows(), start)?
            }
            _ => entropy::symbol_windows(view.symbols, *nodes, formula, edges.windows(), start)?,
        };
        let follow = |node, tree: &mut Tree| {
            windows.remove(node);
            edges.follow(node, nodes, &mut *windows, tree);
        };
        self.search.extend(nodes, stop, follow, &mut || host.poll())?;
        let ends = settle(&mut self.search, nodes, round, host)?;
        self.search.rebase(ends.last().copied().unwrap_or(0));
        let mut cuts = polish(nodes, ends, &mut *windows, if quick_prices { 3 } else { 2 })?;
        cuts.iter_mut().for_each(|cut| cut.end = nodes.position(cut.end));
        Ok(cuts)
    }
}
