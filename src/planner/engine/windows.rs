//! Streams the search that the `METHOD` parameter names, under a model's windows.
//!
//! `BOUNDED` and `EXACT` extend one shortest path from round to round. `FAST` plans each round's input
//! afresh, and holds back the blocks near its end.

use super::settling::{self, first_unknown, stride};
use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::base::params::Method;
use crate::base::simd;
use crate::planner::host::Host;
use crate::planner::models::WindowModel;
use crate::planner::settings::Settings;
use optpart_partition::search::adaptive::AdaptiveBeam;
use optpart_partition::search::graph::Tree;
use optpart_partition::search::pruned::{CostShape, Edges, PrunedSearch};
use optpart_partition::search::{Cost, Cut, Node, UNFIT, refine};

pub struct WindowSearch {
    settings: Settings,
    model: Box<dyn WindowModel>,
    search: PrunedSearch,
    edges: Edges,
}

impl WindowSearch {
    pub fn new(settings: &Settings, model: Box<dyn WindowModel>) -> Result<Self> {
        let mut search = settling::new_search()?;
        search.skips_dominated = settings.method != Method::Exact;
        Ok(Self { settings: *settings, model, search, edges: Edges::default() })
    }

    fn bounded(
        &mut self,
        view: &View,
        shape: CostShape,
        round: Round,
        host: &mut Host,
    ) -> Result<Vec<Cut>> {
        let (Self { settings, model, search, edges }, nodes) = (self, &view.nodes);
        let has_quick_costs = shape.cut.is_some();
        edges.restart(settings.epsilon_ppm, shape)?;
        let mut windows = model.windows(view, edges.windows(), search.cursor())?;
        let prefetch = |distance: &Cost, back: &u32| {
            simd::prefetch(distance);
            simd::prefetch(back);
        };
        let follow =
            |node, tree: &mut Tree| edges.follow(node, nodes, &mut *windows, tree, prefetch);
        let cuts = settling::advance(search, nodes, round, follow, host)?;
        // Pruning leaves cuts a little off their best places.
        refine::improve(nodes, cuts, has_quick_costs, &mut |from, to| windows.price(from, to))
    }

    fn exact(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let (nodes, mut windows) =
            (&view.nodes, self.model.windows(view, 0, self.search.cursor())?);
        let follow = |node, tree: &mut Tree| {
            for end in nodes.nearest(node)..=nodes.furthest(node) {
                tree.relax(node, end, windows.price(node, end));
            }
        };
        settling::advance(&mut self.search, nodes, round, follow, host)
    }

    /// Blocks that start from the node `unknown` on are held back, since more input may change them.
    fn fast(&self, view: &View, unknown: Node, host: &mut Host) -> Result<Vec<Cut>> {
        let (nodes, mut windows) = (&view.nodes, self.model.windows(view, 0, 0)?);
        let mut beam = AdaptiveBeam::new(self.settings.effort);
        self.model.adapt(view, &mut beam);
        let mut plan = beam.plan(nodes, &mut |from, to| match nodes.allow_or_force(from, to) {
            true => windows.price(from, to),
            false => UNFIT,
        })?;
        host.poll()?;
        plan.truncate(plan.partition_point(|cut| cut.end < unknown) + 1);
        Ok(plan)
    }
}

impl Engine for WindowSearch {
    fn stride(&self) -> usize {
        let Settings { max_block, method, .. } = self.settings;
        // `FAST` plans a round's last blocks twice, and may miss a cut near the round's end. Longer rounds
        // make both rarer.
        let stride = stride(max_block) + if method == Method::Fast { 2 * max_block } else { 0 };
        stride.min(self.model.longest_stride(max_block))
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let Some(unknown) = first_unknown(&view.nodes, round) else { return Ok(Vec::new()) };
        let shape = self.model.prepare(view, self.settings.method)?;
        let mut cuts = match self.settings.method {
            Method::Fast => self.fast(view, unknown, host)?,
            Method::Exact => self.exact(view, round, host)?,
            _ => self.bounded(view, shape, round, host)?,
        };
        cuts.iter_mut().for_each(|cut| cut.end = view.nodes.position(cut.end));
        Ok(cuts)
    }
}
