//! The `BZIP2` model: what libbz2 makes of a block, predicted without running it.
//!
//! `packing` does bzip2's first run-length step. `tiles` sorts the input once, and gives nearly the
//! Burrows-Wheeler transform of any block, which `coder` prices. `boundaries` finds the likely places
//! for cuts, and `predictor` searches among them.

mod boundaries;
mod coder;
mod noise;
mod packing;
mod predictor;
mod tiles;

use super::{CostModel, Proposal, Search, suffixes};
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::settings::Settings;
use crate::planner::view::View;
use optpart_partition::search::Cost;
use optpart_partition::search::ledger::{Edge, Spending};
use predictor::{Precision, search};

/// Measuring a plan takes as long as compressing. So up to this effort, a plan is proposed only if its
/// predicted gain exceeds 0.1%.
const MOST_THRIFTY_EFFORT: usize = 5;
const LEAST_GAIN_DIVISOR: Cost = 1000;

pub struct Bzip2;

impl CostModel for Bzip2 {
    fn search(&self, _: &Settings) -> Result<Search> {
        suffixes::require()?;
        Ok(Search::Batches(|batch, present, settings, poll| {
            search(batch.data(), &batch.nodes, present, settings, Precision::Full, poll)
        }))
    }

    fn longest_block(&self, view: &View, (from, to): Edge, settings: &Settings) -> usize {
        from + packing::longest_fit(&view.data()[from..to], packing::limit(settings))
    }

    fn fits(&self, view: &View, (from, to): Edge, settings: &Settings) -> bool {
        packing::fits(&view.data()[from..to], packing::limit(settings))
    }

    fn propose(
        &self,
        batch: &View,
        present: &[usize],
        settings: &Settings,
        spending: &mut Spending,
    ) -> Result<Proposal> {
        if noise::is_noise(batch.data())? {
            return Ok(Proposal::Plans(Vec::new()));
        }
        let poll = &mut || spending.oracle.poll();
        let ledger = search(batch.data(), &batch.nodes, present, settings, Precision::Rough, poll)?;
        let best = ledger.best_ends(batch.nodes.end())?;
        let gain = ledger.total(present) - ledger.total(&best);
        let is_promising = settings.effort > MOST_THRIFTY_EFFORT
            || gain > ledger.total(present) / LEAST_GAIN_DIVISOR;
        memory::collect(is_promising.then_some(best)).map(Proposal::Plans)
    }

    /// Waiting would hold back `MAX_BLOCK`, which is tens of megabytes here. A first mark is seldom too late
    /// even so, since nothing is emitted until several blocks have been fed.
    fn waits_for_marks(&self) -> bool {
        false
    }
}
