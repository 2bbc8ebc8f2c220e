//! Streams the paper's search, for the models that price blocks through sliding windows.

use super::settling::{first_unknown, settle, stride};
use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::planner::host::Host;
use crate::planner::models::entropy::Formula;
use crate::planner::models::{WindowModel, WindowTraits};
use crate::planner::settings::Settings;
use crate::search::graph::Tree;
use crate::search::pruned::PrunedSearch;
use crate::search::refine;
use crate::search::windows::{Costs, Edges};
use crate::search::{BIT, Cut};

/// The formula's tables need only this many entries if the windows do not slide. Large counts are then
/// rare, and are worked out when they come.
const SMALL_TABLES: usize = 1 << 15;

pub struct WindowSearch {
    settings: Settings,
    model: &'static dyn WindowModel,
    formula: Formula,
    search: PrunedSearch,
}

impl WindowSearch {
    pub fn new(settings: &Settings, model: &'static dyn WindowModel) -> Result<Self> {
        Ok(Self {
            settings: *settings,
            model,
            formula: Formula::new(settings)?,
            search: PrunedSearch::new()?,
        })
    }
}

impl Engine for WindowSearch {
    fn stride(&self) -> usize {
        stride(self.settings.max_block).min(self.model.longest_stride(self.settings.max_block))
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let (nodes, settings) = (&view.nodes, &self.settings);
        let Some(stop) = first_unknown(nodes, round) else { return Ok(Vec::new()) };
        let longest = nodes.max_block.min(nodes.end());
        let WindowTraits { slides, is_gradual, has_quick_prices } =
            self.model.traits(view, &self.formula);
        self.formula.prepare(if slides {
            longest
        } else {
            longest.min(SMALL_TABLES).min(nodes.last().saturating_mul(64))
        })?;
        let (formula, start) = (&self.formula, self.search.cursor());
        let cut = has_quick_prices.then(|| formula.most_for_a_cut(longest));
        let costs = Costs {
            least: settings.overhead_bits * BIT,
            unit: BIT,
            most: formula.most(longest, view.symbols.is_empty()),
            gradual: is_gradual,
            cut,
            forward_only: false,
        };
        let mut edges = Edges::default();
        edges.restart(settings.epsilon_ppm, costs)?;
        let mut windows = self.model.windows(view, formula, edges.windows(), start)?;
        let follow = |node, tree: &mut Tree| {
            windows.remove(node);
            edges.follow(node, nodes, &mut *windows, tree);
        };
        self.search.extend(nodes, stop, follow, &mut || host.poll())?;
        let ends = settle(&mut self.search, nodes, round, host)?;
        self.search.rebase(ends.last().copied().unwrap_or(0));
        // Pruning leaves cuts a little off their best places.
        let price = &mut |from, to| windows.price(from, to);
        let mut cuts = refine::improve(nodes, &ends, has_quick_prices, price)?;
        cuts.iter_mut().for_each(|cut| cut.end = nodes.position(cut.end));
        Ok(cuts)
    }
}
