//! An engine joins a search to a model. While input still arrives, it also decides which cuts are
//! settled, so that their blocks can be emitted. There is one engine for each [`Search`].

mod batch;
mod cells;
mod host_cost;
mod present_cuts;
mod settling;
mod tokens;
mod windows;

use crate::base::error::Result;
use crate::base::memory;
use crate::planner::host::Host;
use crate::planner::models::{self, Search};
use crate::planner::settings::Settings;
use crate::planner::view::View;
use optpart_partition::search::{BIT, Cost, Cut};

/// What comes after the input that a round has in view.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Round {
    /// More input follows, and the lookahead has room for it.
    Open,
    /// More input follows, but the lookahead is full, so this round must emit some.
    Full,
    /// The stream ends or is flushed, so the view's end is a cut.
    Final,
}

pub trait Engine {
    /// How much new input makes a round worth running.
    fn stride(&self) -> usize;

    /// What one bit counts for in the costs that it returns. A model's costs have fractions of a bit. A
    /// host's are not scaled, since they may be as large as a cost can be.
    fn bit(&self) -> Cost {
        BIT
    }

    /// Returns the blocks that are now settled. The next view starts where they end.
    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>>;
}

/// Which costs decide between plans: the model's, or the real sizes from the measure callback.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pricing {
    Model,
    Measured,
}

pub fn new(settings: &Settings, pricing: Pricing) -> Result<Box<dyn Engine>> {
    Ok(match (models::of(settings.model).search(settings)?, pricing) {
        (_, Pricing::Measured) => memory::boxed(batch::Batches::new(settings, None))?,
        (Search::Windows(model), _) => memory::boxed(windows::WindowSearch::new(settings, model)?)?,
        (Search::Tokens(model), _) => memory::boxed(tokens::TokenSearch::new(settings, model))?,
        (Search::Cells(model), _) => memory::boxed(cells::CellSearch::new(settings, model)?)?,
        (Search::Batches(model), _) => memory::boxed(batch::Batches::new(settings, Some(model)))?,
        (Search::HostCost, _) => memory::boxed(host_cost::HostCostSearch::new(settings)?)?,
    })
}
