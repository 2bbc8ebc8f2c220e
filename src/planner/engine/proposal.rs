//! The plans that a model puts forward for the host to measure, the most promising first.

use super::{Pricing, Round, View};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::params::Model;
use crate::planner::host::Host;
use crate::planner::models::{bzip2, change_points};
use crate::planner::settings::Settings;

/// As one part in this many.
const LEAST_PROMISE: i64 = 1000;

pub fn plans(
    batch: &View,
    own: &[usize],
    settings: &Settings,
    host: &mut Host,
) -> Result<Vec<Vec<usize>>> {
    match settings.model {
        Model::Host => {
            change_points::plans(batch.bytes, batch.history, &batch.nodes, own, settings)
        }
        Model::Bzip2 if bzip2::is_noise(batch.data())? => Ok(Vec::new()),
        Model::Bzip2 => {
            let ledger = bzip2::search(
                batch.data(),
                &batch.nodes,
                own,
                settings,
                bzip2::Precision::Rough,
                &mut || host.poll(),
            )?;
            let best = ledger.best_ends(batch.nodes.end())?;
            // Measuring a plan costs as much as compressing, so at low effort it has to promise something.
            let gain = ledger.total(own) - ledger.total(&best);
            let promises = settings.effort > 5 || gain > ledger.total(own) / LEAST_PROMISE;
            memory::collect(promises.then_some(best))
        }
        _ => {
            let cuts = super::new(settings, Pricing::Model)?.advance(batch, Round::Final, host)?;
            memory::collect([memory::collect(cuts.iter().map(|cut| cut.end))?])
        }
    }
}
