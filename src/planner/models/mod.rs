//! The models. Each says what a block costs under one kind of compressor, and knows nothing of
//! streaming.
//!
//! The rest of the planner sees a model only as a [`CostModel`], and [`of`] is the one place that lists
//! them.

pub mod bwt_pages;
mod bzip2;
mod change_points;
pub mod deflate;
pub mod entropy;
pub mod lz;
mod suffixes;

use super::settings::Settings;
use super::view::{Kind, View};
use crate::base::error::Result;
use crate::base::params::Model;
use crate::base::workers::Poll;
use crate::search::Node;
use crate::search::adaptive::AdaptiveBeam;
use crate::search::ledger::{Edge, Ledger, Moves};
use crate::search::windows::Windows;
use entropy::Formula;

/// The budget of [`CostModel::measured_tenths`] where real sizes only check a good proposal. 2.2
/// times the input is enough for the host's own plan and one other.
pub const CHECKING_TENTHS: [usize; 9] = [22, 22, 22, 22, 22, 22, 60, 120, 240];

pub fn of(model: Model) -> &'static dyn CostModel {
    match model {
        Model::Huffman | Model::Arithmetic | Model::Adaptive => &entropy::Entropy,
        Model::Deflate => &deflate::Deflate,
        Model::Bzip2 => &bzip2::Bzip2,
        Model::BwtPages => &bwt_pages::BwtPages,
        Model::Host => &change_points::AnyHost,
        Model::Lz => &lz::Lz,
    }
}

/// Only `strategy` has no default. Blocks are named by the positions of their start and their end.
pub trait CostModel: Sync {
    /// How cuts are found without a measure callback. It fails if this build lacks what the model
    /// needs.
    fn strategy(&self) -> Result<Strategy>;

    fn takes(&self, kind: Kind) -> bool {
        kind == Kind::Bytes
    }

    /// Where the longest block ends that starts as this one does and that the compressor can hold. It
    /// ends no later than this one.
    fn longest_block(&self, _: &View, (_, to): Edge, _: &Settings) -> usize {
        to
    }

    /// Whether the compressor can hold this block.
    fn fits(&self, view: &View, block: Edge, settings: &Settings) -> bool {
        self.longest_block(view, block, settings) == block.1
    }

    /// What the host should measure first. `own` lists where the host would end its blocks unaided.
    /// Through `moves`, the model may have a sample measured before it answers.
    fn propose(
        &self,
        _batch: &View,
        _own: &[usize],
        _: &Settings,
        _moves: &mut Moves,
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

    /// The most pages that may wait at a time.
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

/// The searches that a model can ask for. Each has its engine.
pub enum Strategy {
    /// The paper's pruned graph, whose edges are found by sliding windows.
    Windows(&'static dyn WindowModel),
    /// A coarse search over LZ77 tokens, whose cuts are then refined under exact prices.
    Tokens,
    /// Every block between a few hundred candidates.
    Cells,
    /// The model prices the blocks that it finds worth it, a batch at a time.
    Batches(BatchPrices),
    /// It has no prices of its own. The host's cost callback gives them, or else it needs the
    /// measure callback.
    HostCost,
}

/// Takes a batch and the host's own plan for it, whose blocks must be among those that it prices.
pub type BatchPrices = fn(&View, &[usize], &Settings, Poll) -> Result<Ledger>;

pub trait WindowModel: Sync {
    fn traits(&self, view: &View, formula: &Formula) -> WindowTraits;

    /// `count` windows over the view, each empty at node `start`. With a count of 0, only prices
    /// are asked for.
    fn windows<'a>(
        &self,
        view: &View<'a>,
        formula: &'a Formula,
        count: usize,
        start: Node,
    ) -> Result<Box<dyn Windows + 'a>>;

    /// Adapts the search of `FAST` to this model's costs.
    fn adapt(&self, _: &View, _: &Formula, _: &mut AdaptiveBeam) {}

    /// The most new input that one round should take.
    fn longest_stride(&self, _max_block: usize) -> usize {
        usize::MAX
    }
}

#[derive(Default)]
pub struct WindowTraits {
    /// Whether they move a symbol at a time, and so need the formula's tables to cover the longest
    /// block.
    pub slides: bool,
    /// Whether a block's cost grows in small steps from node to node.
    pub is_gradual: bool,
    /// Whether any block can be priced in about the time that it takes to add up a histogram.
    pub has_quick_prices: bool,
}
