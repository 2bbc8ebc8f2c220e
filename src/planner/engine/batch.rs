//! Plans in batches. This serves every model when there is a measure callback, and models whose own
//! prices are slow to work out.
//!
//! A batch ends at a cut that the host would make unaided, and the host's own blocks are always
//! measured. The best plan is then emitted, all but its last block. That block and the host's next
//! blocks are one of the plans for the next batch. So the whole plan never costs more than the host's
//! own.

use super::own_cuts::OwnCuts;
use super::{Engine, Pricing, Round, View};
use crate::base::error::{Error, Result};
use crate::base::params::Model;
use crate::base::{memory, workers};
use crate::planner::host::Host;
use crate::planner::models::{self, BatchPrices, Proposal};
use crate::planner::settings::Settings;
use crate::search::ledger::{Edge, FOR_GUESSES, FOR_PROPOSALS, Ledger, Moves, Oracle};
use crate::search::{BIT, Cost, Cut, cost_of};

const STRIDE: usize = 2 << 20;
/// A batch is this many of the host's longest blocks. Its last block is planned again in the next
/// batch, so shorter batches waste more.
const BATCH_BLOCKS: usize = 12;
/// Cuts are moved only if the budget is at least 3 times the input. With less, too little is left once
/// the host's own plan and the first proposal are measured.
const LEAST_TENTHS_TO_IMPROVE: usize = 30;

pub struct Batches {
    settings: Settings,
    /// `None` if the host's measure callback gives the prices.
    prices: Option<BatchPrices>,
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
        let (nodes, model) = (self.view.nodes, models::of(self.settings.model));
        nodes.allow(nodes.at_or_before(from), nodes.at_or_before(to))
            && model.fits(self.view, (from, to), self.settings)
    }

    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
        let (view, Settings { threads, history, .. }) = (self.view, *self.settings);
        let Some(measure) = self.host.measure else { return Err(Error::NoCallback) };
        let costs = workers::map_longest_first(
            threads,
            edges,
            &mut || self.host.poll(),
            |worker, (from, to)| measure(&view.span(from, to, history, worker)).map(cost_of),
        )?;
        self.host.stats.measure_calls += edges.len() as u64;
        self.host.stats.measure_bytes +=
            edges.iter().map(|(from, to)| (to - from) as u64).sum::<u64>();
        Ok(costs)
    }

    fn poll(&mut self) -> Result<()> {
        self.host.poll()
    }
}

impl Batches {
    pub fn new(settings: &Settings, prices: Option<BatchPrices>) -> Self {
        Self {
            settings: *settings,
            prices,
            own: OwnCuts::default(),
            ledger: Ledger::default(),
            planned: 0,
        }
    }

    fn measured_plan(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let Self { settings, own, ledger, planned, .. } = self;
        own.measure(view, round, settings, ledger, &mut Measurer { view, settings, host })?;
        let (end, unplanned) = (own.last(), own.last().saturating_sub(*planned));
        if unplanned > 0 {
            let tenths = match host.cost {
                Some(_) => models::CHECKING_TENTHS,
                None => models::of(settings.model).measured_tenths(),
            }[settings.effort - 1];
            ledger.budget += unplanned as i64 * tenths as i64 / 10;
            let mut batch = view.until(end);
            batch.nodes.max_block = own.safe_length(&batch.nodes);
            let measurer = &mut Measurer { view, settings, host };
            spend_budget(
                &batch,
                &own.ends()?,
                tenths >= LEAST_TENTHS_TO_IMPROVE,
                ledger,
                measurer,
            )?;
        }
        ledger.best(end)
    }
}

/// Measures every block if the budget allows, or else the model's proposals and then blocks near
/// the best.
fn spend_budget(
    batch: &View,
    own: &[usize],
    may_improve: bool,
    ledger: &mut Ledger,
    measurer: &mut Measurer,
) -> Result<()> {
    let (nodes, settings) = (&batch.nodes, measurer.settings);
    let (model, has_cost) = (models::of(settings.model), measurer.host.cost.is_some());
    let mut moves = Moves { ledger, nodes, oracle: measurer };
    if moves.price_all()? {
        return Ok(());
    }
    // A cost or a model proposes long blocks by itself. Otherwise every move starts from the usual ones.
    if settings.model == Model::Host && !has_cost && settings.usual_block < nodes.max_block {
        moves.lengthen()?;
    }
    let proposal = match has_cost {
        true => Proposal::Unmeasured,
        false => model.propose(batch, own, settings, &mut moves)?,
    };
    let plans = match proposal {
        Proposal::Unmeasured => {
            memory::collect([unmeasured_plan(batch, settings, measurer.host)?])?
        }
        Proposal::Plans(plans) => plans,
        Proposal::Blocks(blocks) => {
            moves.price_in_order(&blocks)?;
            return moves.search_blindly();
        }
        Proposal::Nothing => {
            moves.halve()?;
            return moves.search_blindly();
        }
    };
    plans.iter().try_for_each(|plan| ledger.consider_plan(plan, measurer))?;
    if may_improve {
        let mut moves = Moves { ledger, nodes, oracle: measurer };
        moves.spend(FOR_PROPOSALS)?;
        moves.spend(FOR_GUESSES)?;
    }
    Ok(())
}

/// Where the model or the cost would end the batch's blocks if there were no measure callback.
fn unmeasured_plan(batch: &View, settings: &Settings, host: &mut Host) -> Result<Vec<usize>> {
    match super::new(settings, Pricing::Model)?.advance(batch, Round::Final, host) {
        // Only the real sizes have the last word on what fits.
        Err(Error::NothingFits) => Ok(Vec::new()),
        cuts => memory::collect(cuts?.iter().map(|cut| cut.end)),
    }
}

impl Engine for Batches {
    fn stride(&self) -> usize {
        STRIDE.min(self.settings.max_block.saturating_mul(256))
    }

    fn bit(&self) -> Cost {
        if self.prices.is_some() { BIT } else { 1 }
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        self.own.extend(view, round, &self.settings)?;
        if round == Round::Open
            && self.own.count()
                < BATCH_BLOCKS * (self.settings.max_block / self.settings.usual_block)
        {
            return Ok(Vec::new());
        }
        let mut cuts = match self.prices {
            None => self.measured_plan(view, round, host)?,
            Some(prices) => {
                let batch = view.until(self.own.last());
                let ledger =
                    prices(&batch, &self.own.ends()?, &self.settings, &mut || host.poll())?;
                ledger.best(batch.nodes.end())?
            }
        };
        if round != Round::Final && cuts.len() > 1 {
            cuts.pop();
        }
        let freed = cuts.last().map_or(0, |cut| cut.end);
        self.ledger.drop_before(freed);
        self.own.drop_before(freed);
        self.planned = self.own.last();
        Ok(cuts)
    }
}
