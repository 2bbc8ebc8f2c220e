//! The models. Each says what a block costs under one kind of compressor, and knows nothing of
//! streaming.
//!
//! The rest of the planner sees a model only as a [`CostModel`], and through the trait of the [`Search`]
//! that it asks for. The models' modules are private to keep it so, and [`of`] is their one list.

mod bwt_pages;
mod bzip2;
mod change_points;
mod deflate;
mod entropy;
mod lz;
mod searches;
mod suffixes;

use super::settings::Settings;
use super::view::{Kind, View};
use crate::base::error::Result;
use crate::base::params::Model;
use optpart_partition::search::ledger::{CHECKING_TENTHS, Edge, Spending};
pub use searches::{
    BatchModel, CellCosts, CellModel, Search, TokenModel, TokenPlanner, WindowModel,
};

/// The parts of single models that tests and benchmarks call.
#[cfg(feature = "internals")]
pub mod internals {
    pub use super::bwt_pages::{PageMethod, windows as page_windows};
    pub use super::deflate::parse::parse;
    pub use super::entropy::{Formula, byte_windows, symbol_windows};
    pub use super::lz::Novelty;
}

pub fn of(model: Model) -> &'static dyn CostModel {
    match model {
        Model::Huffman | Model::Arithmetic | Model::Adaptive => &entropy::Entropy,
        Model::Deflate => &deflate::Deflate,
        Model::Bzip2 => &bzip2::Bzip2,
        Model::BwtPages => &bwt_pages::BwtPages,
        Model::Host => &change_points::AnyHost,
        Model::Lz => &lz::Lz,
        _ => unreachable!("{model:?} is missing from this list"),
    }
}

/// Only `search` has no default. Blocks are given by the positions of their start and their end.
pub trait CostModel: Sync {
    /// How cuts are found without a measure callback. It fails if this build lacks what the model
    /// needs.
    fn search(&self, settings: &Settings) -> Result<Search>;

    /// Whether its search is [`Search::HostCost`], which the planner must know before it has any settings.
    fn takes_a_cost(&self) -> bool {
        false
    }

    fn takes(&self, kind: Kind) -> bool {
        kind == Kind::Bytes
    }

    /// The end of the longest start of this block that the compressor can hold.
    fn longest_block(&self, _: &View, (_, to): Edge, _: &Settings) -> usize {
        to
    }

    /// Whether the compressor can hold this block.
    fn fits(&self, view: &View, block: Edge, settings: &Settings) -> bool {
        self.longest_block(view, block, settings) == block.1
    }

    /// What the host should measure first. `present` lists the host's present cuts in the batch.
    /// Through `spending`, the model may have a sample measured before it answers.
    fn propose(
        &self,
        _batch: &View,
        _present: &[usize],
        _: &Settings,
        _spending: &mut Spending,
    ) -> Result<Proposal> {
        Ok(Proposal::Unmeasured)
    }

    /// For each effort, the total length that may be measured, in tenths of the input's length.
    /// optpart.h has the table.
    fn measured_tenths(&self) -> [usize; 9] {
        CHECKING_TENTHS
    }

    /// Whether the planner has to hold the first `MAX_BLOCK` of input back, in case marks follow.
    fn waits_for_marks(&self) -> bool {
        true
    }

    /// The most pages that may be undecided at a time.
    fn most_pages(&self) -> usize {
        usize::MAX
    }
}

/// A model's advice on where to spend the budget for measuring.
pub enum Proposal {
    /// The plan that it would make with no measure callback.
    Unmeasured,
    /// These plans, the most promising first. Each lists where its blocks end.
    Plans(Vec<Vec<usize>>),
    /// These blocks, the most promising first.
    Blocks(Vec<Edge>),
    /// It knows nothing useful about this batch or this host.
    Nothing,
}
