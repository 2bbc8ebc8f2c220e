//! The plans that a model puts forward for the host to measure, the most promising first.

use super::{Round, View};
use crate::cost::{bzip2, change_points};
use crate::error::Result;
use crate::host::Host;
use crate::memory;
use crate::params::{Model, Settings};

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
        Model::Bzip2 => {
            let ledger =
                bzip2::search(batch.data(), &batch.nodes, own, settings, &mut || host.poll())?;
            Ok(vec![ledger.best_ends(batch.nodes.end())?])
        }
        _ => {
            let cuts = super::new(settings, false)?.advance(batch, Round::Final, host)?;
            Ok(vec![memory::collect(cuts.iter().map(|cut| cut.end))?])
        }
    }
}
