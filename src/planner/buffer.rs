//! The input that is not yet emitted, and where it may be cut.

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::deflate::format::{MAX_MATCH, Token, WINDOW, expand};
use crate::planner::settings::Settings;
use crate::planner::view::{Kind, View, shift};
use optpart_partition::search::{Nodes, Sites};

/// Position 0 is the last emitted cut. The input after it is *pending*.
#[derive(Default)]
pub struct Buffer {
    pub kind: Option<Kind>,
    /// `history` bytes that were emitted, then the pending ones.
    bytes: Vec<u8>,
    history: usize,
    symbols: Vec<u32>,
    counted: usize,
    tokens: Vec<Token>,
    token_ends: Vec<u32>,
    marks: Option<Vec<u32>>,
    /// Where position 0 lies in the stream.
    offset: u64,
}

impl Buffer {
    pub fn pending(&self) -> usize {
        self.bytes.len() - self.history + self.symbols.len() + self.counted
    }

    pub fn is_marked(&self) -> bool {
        self.marks.is_some()
    }

    /// How many pages are pending, with the unfinished one. It is 0 if there are no marks.
    pub fn pages(&self) -> usize {
        self.marks.as_ref().map_or(0, |marks| marks.len() + usize::from(self.open_page() > 0))
    }

    /// The length of the input since the last mark. It is 0 if there are no marks.
    pub fn open_page(&self) -> usize {
        self.marks
            .as_ref()
            .map_or(0, |marks| self.pending() - marks.last().map_or(0, |&mark| mark as usize))
    }

    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        memory::extend(&mut self.bytes, bytes)
    }

    pub fn push_symbols(&mut self, symbols: &[u32]) -> Result<()> {
        memory::extend(&mut self.symbols, symbols)
    }

    pub fn push_counted(&mut self, count: usize) {
        self.counted += count;
    }

    /// Takes tokens until they make `wanted` bytes, and returns how many that was.
    pub fn push_tokens(&mut self, tokens: &[Token], wanted: usize) -> Result<usize> {
        let (start, mut taken) = (self.pending(), 0);
        let mut end = start;
        memory::reserve(&mut self.token_ends, tokens.len().min(wanted))?;
        for token in tokens {
            if end - start >= wanted {
                break;
            }
            if !token.is_valid(self.offset + end as u64) {
                return Err(Error::Token);
            }
            end += token.length();
            self.token_ends.push(end as u32);
            taken += 1;
        }
        memory::extend(&mut self.tokens, &tokens[..taken])?;
        expand(&tokens[..taken], &mut self.bytes)?;
        Ok(taken)
    }

    pub fn mark(&mut self) -> Result<()> {
        let here = self.pending() as u32;
        let marks = self.marks.get_or_insert_default();
        if here > marks.last().copied().unwrap_or(0) { memory::push(marks, here) } else { Ok(()) }
    }

    /// The pending input up to the last site within `horizon`, or all of it if there is no horizon.
    pub fn view(&self, settings: &Settings, horizon: Option<usize>) -> View<'_> {
        let step = settings.granularity;
        let sites = match (&self.marks, self.kind) {
            (Some(marks), _) => Sites::List(marks),
            (None, Some(Kind::Tokens)) => Sites::List(&self.token_ends),
            (None, _) => Sites::Grid { step, phase: (self.offset % step as u64) as usize },
        };
        View {
            nodes: Nodes::new(sites, self.pending(), settings.min_block, settings.max_block),
            bytes: &self.bytes,
            history: self.history,
            symbols: &self.symbols,
            tokens: &self.tokens,
            token_ends: &self.token_ends,
            offset: self.offset,
        }
        .until(horizon.map_or(self.pending(), |horizon| sites.floor(horizon)))
    }

    /// Forgets the input before `cut`, except for the last `history` bytes or deflate's window.
    pub fn drop_before(&mut self, cut: usize, history: usize) {
        self.offset += cut as u64;
        if let Some(marks) = &mut self.marks {
            shift(marks, cut);
        }
        match self.kind {
            Some(Kind::Symbols) => return drop(self.symbols.drain(..cut)),
            Some(Kind::Counted) => return self.counted -= cut,
            _ => {}
        }
        self.tokens.drain(..shift(&mut self.token_ends, cut));
        let kept = (self.history + cut).min(history.max(WINDOW));
        self.bytes.drain(..self.history + cut - kept);
        self.history = kept;
    }
}

impl Kind {
    /// The least `MAX_BLOCK` that any input of this kind can be cut to.
    pub fn longest_unit(self) -> usize {
        if self == Self::Tokens { MAX_MATCH } else { 1 }
    }
}
