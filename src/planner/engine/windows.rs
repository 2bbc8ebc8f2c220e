//! Streams the search of the `METHOD` parameter, under a model's windows.
//!
//! `BOUNDED` and `EXACT` extend one shortest path from round to round, and emit the cuts that all
//! surviving paths share. `FAST` plans each round's input afresh, and holds back the blocks near
//! its end.

use super::settling::{first_unknown, settle, stride};
use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::base::params::Method;
use crate::planner::host::Host;
use crate::planner::models::entropy::Formula;
use crate::planner::models::{WindowModel, WindowTraits};
use crate::planner::settings::Settings;
use crate::search::adaptive::AdaptiveBeam;
use crate::search::graph::Tree;
use crate::search::pruned::PrunedSearch;
use crate::search::refine;
use crate::search::windows::{Costs, Edges};
use crate::search::{self, BIT, Cut, UNFIT};

/// The formula's tables need only this many entries if the windows do not slide. Large counts are then
/// rare, and are worked out when they come.
const SMALL_TABLES: usize = 1 << 15;

pub struct WindowSearch {
    settings: Settings,
    model: &'static dyn WindowModel,
    formula: Formula,
    search: PrunedSearch,
    edges: Edges,
}

impl WindowSearch {
    pub fn new(settings: &Settings, model: &'static dyn WindowModel) -> Result<Self> {
        let mut search = PrunedSearch::new()?;
        search.skips_dominated = settings.method != Method::Exact;
        let formula = Formula::new(settings)?;
        Ok(Self { settings: *settings, model, formula, search, edges: Edges::default() })
    }

    /// Readies the formula and the edges for this view, and returns how many windows will slide.
    fn prepare(&mut self, view: &View, traits: &WindowTraits) -> Result<usize> {
        let Self { settings, formula, edges, .. } = self;
        let &WindowTraits { slides, is_gradual, has_quick_prices } = traits;
        let longest = view.nodes.max_block.min(view.nodes.end());
        let small = SMALL_TABLES.min(view.nodes.last().saturating_mul(64));
        let is_bounded = settings.method == Method::Bounded;
        formula.prepare(if slides && is_bounded { longest } else { longest.min(small) })?;
        if !is_bounded {
            if slides && !has_quick_prices {
                formula.prepare_steps(longest)?;
            }
            return Ok(0);
        }
        let costs = Costs {
            least: settings.overhead_bits * BIT,
            unit: BIT,
            most: formula.most(longest, view.symbols.is_empty()),
            gradual: is_gradual,
            cut: has_quick_prices.then(|| formula.most_for_a_cut(longest)),
        };
        edges.restart(settings.epsilon_ppm, costs).map(|()| edges.windows())
    }
}

impl Engine for WindowSearch {
    fn stride(&self) -> usize {
        let Settings { max_block, method, .. } = self.settings;
        // `FAST` plans a round's last blocks twice and may lose a cut to its end, so its rounds are
        // longer.
        let stride = stride(max_block) + if method == Method::Fast { 2 * max_block } else { 0 };
        stride.min(self.model.longest_stride(max_block))
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let (nodes, method) = (&view.nodes, self.settings.method);
        let Some(stop) = first_unknown(nodes, round) else { return Ok(Vec::new()) };
        let traits = self.model.traits(view, &self.formula);
        let count = self.prepare(view, &traits)?;
        let mut windows = self.model.windows(view, &self.formula, count, self.search.cursor())?;
        let mut cuts = if method == Method::Fast {
            let mut beam = AdaptiveBeam::new(self.settings.effort);
            self.model.adapt(view, &self.formula, &mut beam);
            let mut plan =
                beam.plan(nodes, &mut |from, to| match nodes.allow_or_force(from, to) {
                    true => windows.price(from, to),
                    false => UNFIT,
                })?;
            host.poll()?;
            // A block that starts within one block of the end may look different once more input
            // has come.
            plan.truncate(plan.partition_point(|cut| cut.end < stop) + 1);
            plan
        } else {
            let follow = |node, tree: &mut Tree| {
                if method == Method::Exact {
                    for end in nodes.nearest(node)..=nodes.furthest(node) {
                        tree.relax(node, end, windows.price(node, end));
                    }
                } else {
                    windows.remove(node);
                    self.edges.follow(node, nodes, &mut *windows, tree);
                }
            };
            self.search.extend(nodes, stop, follow, &mut || host.poll())?;
            host.poll()?;
            let ends = settle(&mut self.search, nodes, round, host)?;
            self.search.rebase(ends.last().copied().unwrap_or(0));
            let price = &mut |from, to| windows.price(from, to);
            match method {
                Method::Exact => search::priced(&ends, price)?,
                // Pruning leaves cuts a little off their best places.
                _ => refine::improve(nodes, &ends, traits.has_quick_prices, price)?,
            }
        };
        cuts.iter_mut().for_each(|cut| cut.end = nodes.position(cut.end));
        Ok(cuts)
    }
}
