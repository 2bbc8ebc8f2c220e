//! The input as engines, models and the host's callbacks see it.

use crate::deflate::format::Token;
use optpart_partition::search::Nodes;

/// What the host feeds. One stream has one kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bytes,
    Symbols,
    Tokens,
    /// Items that the host keeps to itself.
    Counted,
}

/// A stretch of input whose size as one block the planner wants to know.
#[non_exhaustive]
#[derive(Clone, Copy, Debug)]
pub struct Span<'a> {
    /// The span's bytes; empty when symbols are fed, or items only counted.
    pub data: &'a [u8],
    /// The bytes just before `data`, for hosts whose window survives a cut.
    pub history: &'a [u8],
    /// The span's symbols, when symbols are fed.
    pub symbols: &'a [u32],
    /// The span's tokens, when tokens are fed.
    pub tokens: &'a [Token],
    /// The number of bytes, symbols or items.
    pub length: usize,
    /// Where the span starts in the stream.
    pub offset: u64,
    /// Below [`Param::Threads`](crate::Param::Threads). No two concurrent calls share a worker.
    pub worker: usize,
    /// `history` and `data` as the one slice that C reads them from.
    pub(crate) both: &'a [u8],
}

/// The part of the undecided input that one round looks at. Position 0 is the last emitted cut.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub nodes: Nodes<'a>,
    /// `history` bytes before position 0, then the input; empty unless bytes or tokens are fed.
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

    pub fn tokens_before(&self, position: usize) -> usize {
        self.token_ends.partition_point(|&end| end as usize <= position)
    }

    pub fn span(&self, from: usize, to: usize, history: usize, worker: usize) -> Span<'a> {
        let start = self.history + from;
        let both =
            self.bytes.get(start.saturating_sub(history)..self.history + to).unwrap_or_default();
        let (history, data) = both.split_at(both.len().saturating_sub(to - from));
        let symbols = self.symbols.get(from..to).unwrap_or_default();
        let tokens = &self.tokens[self.tokens_before(from)..self.tokens_before(to)];
        Span {
            data,
            history,
            symbols,
            tokens,
            length: to - from,
            offset: self.offset + from as u64,
            worker,
            both,
        }
    }
}

/// Drops the positions up to `cut`, counts the rest from there, and returns how many it has dropped.
pub fn shift(positions: &mut Vec<u32>, cut: usize) -> usize {
    let gone = positions.partition_point(|&position| position as usize <= cut);
    positions.drain(..gone);
    positions.iter_mut().for_each(|position| *position -= cut as u32);
    gone
}
