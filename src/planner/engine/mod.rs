//! An engine joins a search to a model. While input still arrives, it also decides which cuts are
//! settled, so that their blocks can be emitted. There is one engine for each [`Strategy`].

mod batch;
mod cells;
mod host_cost;
mod own_cuts;
mod settling;
mod tokens;
mod windows;

use crate::base::error::Result;
use crate::base::memory;
use crate::planner::host::Host;
use crate::planner::models::{self, Strategy};
use crate::planner::settings::Settings;
use crate::planner::view::View;
use crate::search::{BIT, Cost, Cut};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Round {
    /// More input follows, and there is room for it.
    Open,
    /// More input follows, but some must be emitted first.
    Full,
    /// The view's end is a cut.
    Final,
}

pub trait Engine {
    /// How much new input makes a round worth running.
    fn stride(&self) -> usize;

    /// What one bit counts for in its blocks' costs. A model needs fractions of a bit, and a host's
    /// sizes need the whole range.
    fn bit(&self) -> Cost {
        BIT
    }

    /// Returns the blocks that are now settled. The next view starts where they end.
    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>>;
}

/// What has the last word on a block's cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pricing {
    Model,
    Measured,
}

pub fn new(settings: &Settings, pricing: Pricing) -> Result<Box<dyn Engine>> {
    Ok(match (models::of(settings.model).strategy()?, pricing) {
        (_, Pricing::Measured) => memory::boxed(batch::Batches::new(settings, None))?,
        (Strategy::Windows(model), _) => {
            memory::boxed(windows::WindowSearch::new(settings, model)?)?
        }
        (Strategy::Tokens, _) => memory::boxed(tokens::TokenSearch::new(settings))?,
        (Strategy::Cells, _) => memory::boxed(cells::CellSearch::new(settings)?)?,
        (Strategy::Batches(prices), _) => {
            memory::boxed(batch::Batches::new(settings, Some(prices)))?
        }
        (Strategy::HostCost, _) => memory::boxed(host_cost::HostCostSearch::new(settings)?)?,
    })
}
