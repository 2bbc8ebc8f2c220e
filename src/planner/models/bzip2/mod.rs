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

use super::{CostModel, Proposal, Strategy, suffixes};
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::settings::Settings;
use crate::planner::view::View;
use crate::search::Cost;
use crate::search::ledger::{Edge, Moves};
use predictor::{Precision, search};

/// Measuring a plan takes as long as compressing. So up to this effort, a plan is proposed only if its
/// predicted gain exceeds 0.1%.
const MOST_THRIFTY_EFFORT: usize = 5;
const LEAST_GAIN_DIVISOR: Cost = 1000;

pub struct Bzip2;

impl CostModel for Bzip2 {
    fn strategy(&self) -> Result<Strategy> {
        suffixes::require()?;
        Ok(Strategy::Batches(|batch, own, settings, poll| {
            search(batch.data(), &batch.nodes, own, settings, Precision::Full, poll)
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
        own: &[usize],
        settings: &Settings,
        moves: &mut Moves,
    ) -> Result<Proposal> {
        if noise::is_noise(batch.data())? {
            return Ok(Proposal::Plans(Vec::new()));
        }
        let poll = &mut || moves.oracle.poll();
        let ledger = search(batch.data(), &batch.nodes, own, settings, Precision::Rough, poll)?;
        let best = ledger.best_ends(batch.nodes.end())?;
        let gain = ledger.total(own) - ledger.total(&best);
        let is_promising =
            settings.effort > MOST_THRIFTY_EFFORT || gain > ledger.total(own) / LEAST_GAIN_DIVISOR;
        memory::collect(is_promising.then_some(best)).map(Proposal::Plans)
    }

    /// Its `MAX_BLOCK` is tens of megabytes, and it emits nothing anyway until it has seen several
    /// blocks.
    fn waits_for_marks(&self) -> bool {
        false
    }
}
