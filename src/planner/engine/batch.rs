//! Plans in batches, for `BZIP2` and for every model with a measure callback.
//!
//! A batch ends at one of the host's own cuts, and the host's own blocks are always measured. All
//! but the last block of the best plan are then emitted. That block and the host's next ones remain
//! a path, so the whole plan never costs more than doing nothing.

use super::own_cuts::OwnCuts;
use super::{Engine, Round, View, proposal};
use crate::base::error::{Error, Result};
use crate::base::params::Model;
use crate::base::workers;
use crate::planner::host::{Host, measured_cost};
use crate::planner::models::bzip2;
use crate::planner::settings::Settings;
use crate::search::ledger::{Edge, Ledger, Oracle};
use crate::search::{Cost, Cut};

const STRIDE: usize = 2 << 20;
/// The host's blocks in a batch. One block of each batch is planned twice.
const BATCH_BLOCKS: usize = 12;
/// By effort: how many times over the input is measured, in tenths, when a model proposes the cuts.
const MODEL_TENTHS: [usize; 9] = [22, 22, 22, 22, 22, 22, 60, 120, 240];
/// The same for `HOST`, whose proposals are rougher.
const HOST_TENTHS: [usize; 9] = [30, 40, 60, 80, 115, 160, 240, 400, 640];
/// With less, what is left after the two plans would move too few cuts to be worth its time.
const LEAST_TENTHS_TO_IMPROVE: usize = 30;

pub struct Batches {
    settings: Settings,
    own: OwnCuts,
    ledger: Ledger,
    /// Where the batch before ended.
    planned: usize,
}

struct Measurer<'a, 'host, 'callbacks> {
    view: &'a View<'a>,
    settings: &'a Settings,
    host: &'a mut Host<'host, 'callbacks>,
}

impl Oracle for Measurer<'_, '_, '_> {
    fn allows(&self, (from, to): Edge) -> bool {
        let View { nodes, .. } = self.view;
        let fits = || match self.settings.model {
            Model::Bzip2 => bzip2::fits(&self.view.data()[from..to], self.settings.bzip2_limit),
            Model::Deflate => {
                self.view.span(from, to, 0, 0).tokens.len() <= self.settings.max_tokens
            }
            _ => true,
        };
        nodes.allow(nodes.at_or_before(from), nodes.at_or_before(to)) && fits()
    }

    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
        let (view, Settings { threads, history, .. }) = (self.view, *self.settings);
        let Some(measure) = self.host.measure else { return Err(Error::NoCallback) };
        let costs = workers::map_longest_first(
            threads,
            edges,
            &mut || self.host.poll(),
            |worker, (from, to)| {
                measure(&view.span(from, to, history, worker))
                    .map(|bits| measured_cost(bits, to - from))
            },
        )?;
        self.host.stats.measure_calls += edges.len() as u64;
        self.host.stats.measure_bytes +=
            edges.iter().map(|(from, to)| (to - from) as u64).sum::<u64>();
        Ok(costs)
    }
}

impl Batches {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: *settings, own: OwnCuts::default(), ledger: Ledger::default(), planned: 0 }
    }

    fn measured_plan(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let Self { settings, own, ledger, planned } = self;
        own.measure(view, round, settings, ledger, &mut Measurer { view, settings, host })?;
        let end = own.last();
        if end > *planned {
            let by_effort = if settings.model == Model::Host { HOST_TENTHS } else { MODEL_TENTHS };
            let tenths = by_effort[settings.effort - 1];
            ledger.budget += (end - *planned) as i64 * tenths as i64 / 10;
            let mut batch = view.until(end);
            batch.nodes.max_block = own.safe_length(&batch.nodes);
            let plans = proposal::plans(&batch, &own.ends()?, settings, host)?;
            let measurer = &mut Measurer { view, settings, host };
            plans.iter().try_for_each(|plan| ledger.consider_plan(plan, measurer))?;
            if tenths >= LEAST_TENTHS_TO_IMPROVE {
                improve(ledger, &batch, measurer)?;
            }
        }
        ledger.best(end)
    }
}

/// Spends the rest of the budget on changes to the best plan.
fn improve(ledger: &mut Ledger, batch: &View, oracle: &mut dyn Oracle) -> Result<()> {
    /// Cuts move by these powers of a half of their two blocks' length, in turn.
    const HALVINGS: [u32; 14] = [5, 7, 9, 6, 8, 10, 12, 4, 11, 3, 13, 14, 16, 18];
    let (end, sites) = (batch.nodes.end(), batch.nodes.sites);
    for (turn, halvings) in HALVINGS.into_iter().enumerate() {
        if turn % 4 == 0 {
            ledger.merge(end, oracle)?;
        }
        if turn % 4 == 3 {
            ledger.split(end, |(from, to)| sites.floor(from.midpoint(to)), oracle)?;
        }
        ledger.nudge(end, sites, |(from, to)| ((to - from) >> halvings).max(1), oracle)?;
    }
    Ok(())
}

impl Engine for Batches {
    fn stride(&self) -> usize {
        STRIDE.min(self.settings.max_block.saturating_mul(256))
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        self.own.extend(view, round, &self.settings)?;
        if round == Round::Open && self.own.count() < BATCH_BLOCKS {
            return Ok(Vec::new());
        }
        let mut cuts = if host.measure.is_some() {
            self.measured_plan(view, round, host)?
        } else {
            let (batch, own) = (view.until(self.own.last()), self.own.ends()?);
            let ledger = bzip2::search(
                batch.data(),
                &batch.nodes,
                &own,
                &self.settings,
                bzip2::Precision::Full,
                &mut || host.poll(),
            )?;
            ledger.best(batch.nodes.end())?
        };
        if round != Round::Final && cuts.len() > 1 {
            cuts.pop();
        }
        let freed = cuts.last().map_or(0, |cut| cut.end);
        self.ledger.drop_before(freed)?;
        self.own.drop_before(freed);
        self.planned = self.own.last();
        Ok(cuts)
    }
}
