//! Engines join a search to a model, and decide which cuts are settled while input still arrives.

mod batch;
mod cells;
mod own_cuts;
mod proposal;
mod settling;
mod tokens;
mod windows;

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::Model;
use crate::deflate::format::Token;
use crate::planner::host::{Host, Span};
use crate::planner::models::suffixes;
use crate::planner::settings::Settings;
use crate::search::{Cut, Nodes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Round {
    /// More input follows, and there is room for it.
    Open,
    /// More input follows, but some must be emitted first.
    Full,
    /// The view's end is a cut.
    Final,
}

/// The undecided input. Position 0 is the last emitted cut.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub nodes: Nodes<'a>,
    /// `history` bytes before position 0, then the input; empty when symbols are fed.
    pub bytes: &'a [u8],
    pub history: usize,
    pub symbols: &'a [u32],
    pub tokens: &'a [Token],
    pub token_ends: &'a [u32],
    pub offset: u64,
}

impl<'a> View<'a> {
    /// The same input, up to `end`.
    pub fn until(&self, end: usize) -> Self {
        let tokens = self.tokens_before(end);
        Self {
            nodes: self.nodes.over(self.nodes.sites, end),
            bytes: &self.bytes[..self.bytes.len().min(self.history + end)],
            symbols: &self.symbols[..self.symbols.len().min(end)],
            tokens: &self.tokens[..tokens],
            token_ends: &self.token_ends[..tokens],
            ..*self
        }
    }

    /// The bytes from position 0 on.
    pub fn data(&self) -> &'a [u8] {
        &self.bytes[self.history..]
    }

    fn tokens_before(&self, position: usize) -> usize {
        self.token_ends.partition_point(|&end| end as usize <= position)
    }

    pub fn span(&self, from: usize, to: usize, history: usize, worker: usize) -> Span<'a> {
        let start = self.history + from;
        let both =
            self.bytes.get(start.saturating_sub(history)..self.history + to).unwrap_or_default();
        let (history, data) = both.split_at(both.len().saturating_sub(to - from));
        let symbols = self.symbols.get(from..to).unwrap_or_default();
        let tokens = &self.tokens[self.tokens_before(from)..self.tokens_before(to)];
        Span { data, history, symbols, tokens, offset: self.offset + from as u64, worker, both }
    }
}

pub trait Engine {
    /// How much new input makes a round worth running.
    fn stride(&self) -> usize;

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
    Ok(match settings.model {
        Model::Bzip2 | Model::BwtPages if !suffixes::IS_AVAILABLE => {
            return Err(Error::Unsupported);
        }
        _ if pricing == Pricing::Measured => memory::boxed(batch::Batches::new(settings))?,
        Model::Bzip2 | Model::Host => memory::boxed(batch::Batches::new(settings))?,
        Model::Deflate => memory::boxed(tokens::TokenSearch::new(settings))?,
        Model::Lz => memory::boxed(cells::CellSearch::new(settings)?)?,
        _ => memory::boxed(windows::WindowSearch::new(settings)?)?,
    })
}
