//! What passes between the planner and its host.

use super::settings::Settings;
use super::view::{Span, View};
use crate::base::error::{Error, Result};
use crate::deflate::format::Token;
use optpart_partition::search::{Lengths, Node, Price, Questions};

/// One block of the plan.
#[non_exhaustive]
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    /// The block's bytes; empty when symbols are fed, or items only counted.
    pub data: &'a [u8],
    /// The block's symbols, when symbols are fed.
    pub symbols: &'a [u32],
    /// The block's tokens, when tokens are fed.
    pub tokens: &'a [Token],
    /// The number of bytes, symbols or items.
    pub length: usize,
    /// Where the block starts in the stream.
    pub offset: u64,
    /// The measured size if there is a measure callback, or else the block's cost.
    pub cost_bits: u64,
    /// Whether this is the stream's final block.
    pub last: bool,
}

/// What a [`Planner`](crate::Planner) has done so far.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// Bytes or symbols fed.
    pub input: u64,
    /// Bytes or symbols emitted.
    pub emitted: u64,
    /// Blocks emitted.
    pub blocks: u64,
    /// The sum of the emitted blocks' costs.
    pub predicted_bits: u64,
    /// Calls of the measure callback.
    pub measure_calls: u64,
    /// Bytes or symbols handed to the measure callback.
    pub measure_bytes: u64,
    /// Times that the lookahead filled while several plans were still in the running.
    pub forced_cuts: u64,
    /// Whether the cost callback was seen to be far from monotone. See
    /// [`PartitionStats::not_monotone`](crate::PartitionStats::not_monotone).
    pub not_monotone: bool,
}

pub(crate) type Measure<'a> = dyn Fn(&Span) -> Result<Option<u64>> + Sync + 'a;
pub(crate) type CostCallback<'a> = dyn Fn(&Span) -> Result<Option<u64>> + 'a;
pub(crate) type Progress<'a> = dyn FnMut(&Stats) -> bool + 'a;

/// The host as an engine sees it.
pub(crate) struct Host<'a, 'callbacks> {
    pub measure: Option<&'a Measure<'callbacks>>,
    pub cost: Option<&'a CostCallback<'callbacks>>,
    pub progress: Option<&'a mut Progress<'callbacks>>,
    pub lengths: &'a Lengths,
    pub stats: &'a mut Stats,
}

impl<'a, 'callbacks> Host<'a, 'callbacks> {
    /// A function that prices the blocks between the view's nodes through the cost callback, in bits.
    pub fn pricer<'v>(
        &self,
        view: &View<'v>,
        settings: &Settings,
        questions: &'v Questions,
    ) -> Result<impl Price + use<'a, 'callbacks, 'v>> {
        let (cost, view) = (self.cost.ok_or(Error::NoCallback)?, *view);
        let Settings { history, overhead_bits, .. } = *settings;
        Ok(move |from: Node, to: Node| {
            let span = view.span(view.nodes.position(from), view.nodes.position(to), history, 0);
            questions.ask(|| Ok(cost(&span)?.map(|bits| bits.saturating_add(overhead_bits as u64))))
        })
    }

    pub fn poll(&mut self) -> Result<()> {
        let go_on = self.progress.as_mut().is_none_or(|progress| progress(self.stats));
        if go_on { Ok(()) } else { Err(Error::Cancelled) }
    }
}
