//! Streams the search of the `METHOD` parameter, under a model's windows or under the host's own cost.
//!
//! `BOUNDED` and `EXACT` extend one shortest path from round to round, and emit the cuts that all
//! surviving paths share. `FAST` plans each round's input afresh, and holds back the blocks near
//! its end.

use super::settling::{first_unknown, settle, stride};
use super::{Engine, Round, View};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::Method;
use crate::planner::host::Host;
use crate::planner::models::entropy::Formula;
use crate::planner::models::{WindowModel, WindowTraits};
use crate::planner::settings::Settings;
use crate::search::graph::Tree;
use crate::search::partition::{Goal, Partition};
use crate::search::pruned::PrunedSearch;
use crate::search::refine;
use crate::search::windows::{Costs, Edges, PricedWindows, Windows};
use crate::search::{self, BIT, Cost, Cut, Node, Nodes, UNFIT};
use std::cell::Cell;

/// The formula's tables need only this many entries if the windows do not slide. Large counts are then
/// rare, and are worked out when they come.
const SMALL_TABLES: usize = 1 << 15;

pub struct WindowSearch {
    /// `None` if the host's cost callback gives the prices.
    model: Option<(&'static dyn WindowModel, Formula)>,
    path: Path,
}

/// What the search keeps from round to round, whatever gives the prices.
struct Path {
    settings: Settings,
    search: PrunedSearch,
    edges: Edges,
    partition: Partition,
    goal: Goal,
}

impl WindowSearch {
    pub fn new(settings: &Settings, model: Option<&'static dyn WindowModel>) -> Result<Self> {
        let mut search = PrunedSearch::new()?;
        search.skips_dominated = settings.method != Method::Exact;
        Ok(Self {
            model: model.zip(model.map(|_| Formula::new(settings)).transpose()?),
            path: Path {
                settings: *settings,
                search,
                edges: Edges::default(),
                partition: Partition::default(),
                goal: settings.goal(),
            },
        })
    }
}

impl Engine for WindowSearch {
    fn stride(&self) -> usize {
        let Settings { max_block, method, .. } = self.path.settings;
        // `FAST` plans a round's last blocks twice and may lose a cut to its end, so its rounds are
        // longer.
        let stride = stride(max_block) + if method == Method::Fast { 2 * max_block } else { 0 };
        self.model.as_ref().map_or(stride, |(model, _)| stride.min(model.longest_stride(max_block)))
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let (nodes, settings) = (&view.nodes, &self.path.settings);
        if first_unknown(nodes, round).is_none() {
            return Ok(Vec::new());
        }
        let (longest, failure) = (nodes.max_block.min(nodes.end()), &Cell::new(None));
        let mut costs = Costs {
            least: settings.overhead_bits * BIT,
            unit: BIT,
            most: UNFIT,
            gradual: false,
            cut: None,
            forward_only: false,
        };
        let mut cuts = if let Some((model, formula)) = &mut self.model {
            let WindowTraits { slides, is_gradual, has_quick_prices } = model.traits(view, formula);
            let small = SMALL_TABLES.min(nodes.last().saturating_mul(64));
            let is_bounded = settings.method == Method::Bounded;
            formula.prepare(if slides && is_bounded { longest } else { longest.min(small) })?;
            if slides && !is_bounded && !has_quick_prices {
                formula.prepare_steps(longest)?;
            }
            self.path.goal = settings.goal();
            model.adapt(view, formula, &mut self.path.goal);
            costs.most = formula.most(longest, view.symbols.is_empty());
            (costs.gradual, costs.cut) =
                (is_gradual, has_quick_prices.then(|| formula.most_for_a_cut(longest)));
            let count = self.path.prepare(costs)?;
            let mut windows = model.windows(view, formula, count, self.path.search.cursor())?;
            self.path.advance(nodes, round, &mut *windows, has_quick_prices, failure, host)?
        } else {
            let mut windows = PricedWindows::new(host.cost_prices(view, settings, failure)?);
            self.path.prepare(costs)?;
            self.path.advance(nodes, round, &mut windows, true, failure, host)?
        };
        cuts.iter_mut().for_each(|cut| cut.end = nodes.position(cut.end));
        Ok(cuts)
    }
}

impl Path {
    /// Returns how many windows will slide.
    fn prepare(&mut self, costs: Costs) -> Result<usize> {
        match self.settings.method {
            Method::Bounded => {
                self.edges.restart(self.settings.epsilon_ppm, costs).map(|()| self.edges.windows())
            }
            _ => Ok(0),
        }
    }

    /// Returns the blocks that are settled, with their ends as nodes. `failure` is set if a price
    /// has failed.
    fn advance(
        &mut self,
        nodes: &Nodes,
        round: Round,
        windows: &mut dyn Windows,
        has_quick_prices: bool,
        failure: &Cell<Option<Error>>,
        host: &mut Host,
    ) -> Result<Vec<Cut>> {
        let (method, stop) = (self.settings.method, first_unknown(nodes, round).unwrap_or(0));
        let poll = &mut || failure.get().map_or_else(|| host.poll(), Err);
        if method == Method::Fast {
            let price = &mut |from, to| legal_price(nodes, from, to, windows);
            let plan = self.partition.search(nodes, self.goal, &[], price, poll)?;
            // A block that starts within one block of the end may look different once more input
            // has come.
            let settled = plan.partition_point(|cut| cut.end < stop) + 1;
            return memory::copied(&plan[..settled.min(plan.len())]);
        }
        let follow = |node, tree: &mut Tree| {
            if method == Method::Exact {
                for end in nodes.nearest(node)..=nodes.furthest(node) {
                    tree.relax(node, end, windows.price(node, end));
                }
            } else {
                windows.remove(node);
                self.edges.follow(node, nodes, windows, tree);
            }
        };
        self.search.extend(nodes, stop, follow, poll)?;
        poll()?;
        let ends = settle(&mut self.search, nodes, round, host)?;
        self.search.rebase(ends.last().copied().unwrap_or(0));
        let price = &mut |from, to| windows.price(from, to);
        let cuts = match method {
            Method::Exact => search::priced(&ends, price)?,
            // Pruning leaves cuts a little off their best places.
            _ => refine::improve(nodes, &ends, has_quick_prices, price)?,
        };
        failure.get().map_or(Ok(cuts), Err)
    }
}

fn legal_price(nodes: &Nodes, from: Node, to: Node, windows: &mut dyn Windows) -> Cost {
    if nodes.allow_or_force(from, to) { windows.price(from, to) } else { UNFIT }
}
