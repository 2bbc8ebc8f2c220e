//! Plans in batches. This serves every model when there is a measure callback, and models whose own
//! costs are slow to work out.
//!
//! A batch ends at one of the host's present cuts, and the present blocks are always priced. The best plan
//! is then emitted, all but its last block. That block and the next present blocks are one of the plans
//! for the next batch. So the whole plan never costs more than the present cuts do.

use super::present_cuts::PresentCuts;
use super::{Engine, Pricing, Round, View};
use crate::base::error::{Error, Result};
use crate::base::{memory, workers};
use crate::planner::host::Host;
use crate::planner::models::{self, BatchModel, Proposal};
use crate::planner::settings::Settings;
use optpart_partition::search::ledger::{CHECKING_TENTHS, Edge, Ledger, Oracle, Spending};
use optpart_partition::search::{BIT, Cost, Cut, cost_of};

const STRIDE: usize = 2 << 20;
/// A batch is this many times as long as the longest block. Its last block is planned again in the next
/// batch, so shorter batches waste more.
const BATCH_BLOCKS: usize = 12;
/// Cuts are moved only if the budget is at least 3 times the input. With less, too little is left once
/// the present cuts and the first proposal are measured.
const LEAST_TENTHS_TO_IMPROVE: usize = 30;

pub struct Batches {
    settings: Settings,
    /// `None` if the host's measure callback gives the costs.
    model: Option<BatchModel>,
    present: PresentCuts,
    ledger: Ledger,
    /// The position at which the previous batch ended. The budget grows with the input after it.
    planned: usize,
}

struct Measurer<'a, 'host, 'callbacks> {
    view: &'a View<'a>,
    settings: &'a Settings,
    host: &'a mut Host<'host, 'callbacks>,
}

impl Oracle for Measurer<'_, '_, '_> {
    fn allows(&self, block: Edge) -> bool {
        self.view.nodes.allow_positions(block)
            && models::of(self.settings.model).fits(self.view, block, self.settings)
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
    pub fn new(settings: &Settings, model: Option<BatchModel>) -> Self {
        Self {
            settings: *settings,
            model,
            present: PresentCuts::default(),
            ledger: Ledger::default(),
            planned: 0,
        }
    }

    fn measured_plan(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let Self { settings, present, ledger, planned, .. } = self;
        present.measure(view, round, settings, ledger, &mut Measurer { view, settings, host })?;
        let (end, unplanned) = (present.last(), present.last().saturating_sub(*planned));
        if unplanned > 0 {
            let tenths = match host.cost {
                Some(_) => CHECKING_TENTHS,
                None => models::of(settings.model).measured_tenths(),
            }[settings.effort - 1];
            ledger.grant(unplanned, tenths);
            let mut batch = view.until(end);
            batch.nodes.max_block = present.safe_length(&batch.nodes);
            let measurer = &mut Measurer { view, settings, host };
            spend_budget(
                &batch,
                &present.ends()?,
                tenths >= LEAST_TENTHS_TO_IMPROVE,
                ledger,
                measurer,
            )?;
        }
        ledger.best(end)
    }
}

/// Measures every block if the budget covers that. Otherwise it measures what the model proposes, and then
/// blocks near those of the best plan.
fn spend_budget(
    batch: &View,
    present: &[usize],
    may_improve: bool,
    ledger: &mut Ledger,
    measurer: &mut Measurer,
) -> Result<()> {
    let (nodes, settings) = (&batch.nodes, measurer.settings);
    let (model, has_cost) = (models::of(settings.model), measurer.host.cost.is_some());
    let mut spending = Spending { ledger, nodes, oracle: measurer };
    if spending.price_all()? {
        return Ok(());
    }
    let proposal = match has_cost {
        true => Proposal::Unmeasured,
        false => model.propose(batch, present, settings, &mut spending)?,
    };
    let plans = match proposal {
        Proposal::Unmeasured => {
            memory::collect([unmeasured_plan(batch, settings, measurer.host)?])?
        }
        Proposal::Plans(plans) => plans,
        Proposal::Blocks(blocks) => {
            spending.price_in_order(&blocks)?;
            return spending.search_blindly();
        }
        Proposal::Nothing => {
            spending.halve()?;
            return spending.search_blindly();
        }
    };
    plans.iter().try_for_each(|plan| ledger.consider_plan(plan, measurer))?;
    if may_improve {
        Spending { ledger, nodes, oracle: measurer }.improve_proposals()?;
    }
    Ok(())
}

/// Where the model or the cost would end the batch's blocks if there were no measure callback.
fn unmeasured_plan(batch: &View, settings: &Settings, host: &mut Host) -> Result<Vec<usize>> {
    match super::new(settings, Pricing::Model)?.advance(batch, Round::Final, host) {
        // Blocks that the cost refuses may fit by their real sizes, so measuring goes on without a plan.
        Err(Error::NothingFits) => Ok(Vec::new()),
        cuts => memory::collect(cuts?.iter().map(|cut| cut.end)),
    }
}

impl Engine for Batches {
    fn stride(&self) -> usize {
        STRIDE.min(self.settings.max_block.saturating_mul(256))
    }

    fn bit(&self) -> Cost {
        if self.model.is_some() { BIT } else { 1 }
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        self.present.extend(view, round, &self.settings)?;
        if round == Round::Open
            && self.present.count()
                < BATCH_BLOCKS * (self.settings.max_block / self.settings.usual_block)
        {
            return Ok(Vec::new());
        }
        let mut cuts = match self.model {
            None => self.measured_plan(view, round, host)?,
            Some(model) => {
                let batch = view.until(self.present.last());
                let ledger =
                    model(&batch, &self.present.ends()?, &self.settings, &mut || host.poll())?;
                ledger.best(batch.nodes.end())?
            }
        };
        if round != Round::Final && cuts.len() > 1 {
            cuts.pop();
        }
        let freed = cuts.last().map_or(0, |cut| cut.end);
        self.ledger.drop_before(freed);
        self.present.drop_before(freed);
        self.planned = self.present.last();
        Ok(cuts)
    }
}
