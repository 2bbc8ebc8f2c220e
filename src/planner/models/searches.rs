//! The searches that a model can ask for, and what each of them needs from it.

use crate::base::error::Result;
use crate::base::params::Method;
use crate::deflate::blocks::beam::Outcome;
use crate::planner::settings::Settings;
use crate::planner::view::View;
use optpart_partition::search::adaptive::AdaptiveBeam;
use optpart_partition::search::ledger::Ledger;
use optpart_partition::search::pruned::{CostShape, Windows};
use optpart_partition::search::{Cost, Cut, Node, Nodes, Poll};
use std::ops::RangeInclusive;

/// Each search has an engine of its own.
pub enum Search {
    /// The paper's pruned graph, whose edges are found by sliding windows.
    Windows(Box<dyn WindowModel>),
    /// A rough search over LZ77 tokens, whose cuts are then refined under exact costs.
    Tokens(Box<dyn TokenModel>),
    /// Every block between the nodes of a coarse grid.
    Cells(CellModel),
    /// The model chooses which blocks to price, in one batch of input after another.
    Batches(BatchModel),
    /// The model has no costs. They come from the host's cost callback, or else from its measure callback.
    HostCost,
}

pub trait WindowModel {
    /// Readies the model for searching this view by `method`, and says what its costs will be like.
    fn prepare(&mut self, view: &View, method: Method) -> Result<CostShape>;

    /// `count` windows over the view, each empty at node `start`. The count is 0 if the search will only
    /// call [`Windows::price`].
    fn windows<'a>(
        &'a self,
        view: &View<'a>,
        count: usize,
        start: Node,
    ) -> Result<Box<dyn Windows + 'a>>;

    /// Adapts the search of `FAST` to this model's costs.
    fn adapt(&self, _: &View, _: &mut AdaptiveBeam) {}

    /// The most new input that one round should take.
    fn longest_stride(&self, _max_block: usize) -> usize {
        usize::MAX
    }
}

/// It keeps the tokens of the input that is not yet emitted, so that nothing is parsed twice.
pub trait TokenModel {
    /// Parses what is new in the view, and returns what plans it.
    fn planner<'a>(&'a mut self, view: &View<'a>) -> Result<Box<dyn TokenPlanner + 'a>>;

    /// Forgets the input before this position, which becomes position 0.
    fn drop_before(&mut self, cut: usize);
}

/// Plans one view, in two steps.
pub trait TokenPlanner {
    /// The nodes of its plans. They are not the view's if the model cuts only between its own tokens.
    fn nodes(&self) -> Nodes<'_>;

    fn tokens(&self) -> usize;

    /// A plan for the whole view, whose cuts lie near their best places.
    fn rough_plan(&mut self) -> Result<Outcome>;

    /// Moves the cuts of a rough plan, or of its first blocks, to their best places.
    fn refine(&mut self, ends: &[Node]) -> Result<Vec<Cut>>;
}

/// Returns the costs of the view's blocks between these nodes, for starts from the given node on.
pub type CellModel = fn(&View, &Nodes, Node, &Settings) -> Result<Box<dyn CellCosts>>;

pub trait CellCosts {
    /// Calls `take` with each of `ends`, and the cost of the block from `start` to there. Each call's
    /// start must be no earlier than that of the call before.
    fn blocks(&mut self, start: Node, ends: RangeInclusive<Node>, take: &mut dyn FnMut(Node, Cost));
}

/// Takes a batch and the host's present cuts in it. It returns the blocks that it has priced, and the
/// present ones must be among them.
pub type BatchModel = fn(&View, &[usize], &Settings, Poll) -> Result<Ledger>;
