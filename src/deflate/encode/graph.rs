//! A text's matches, seen as the edges of a graph whose shortest path is the parse.
//!
//! This joins each of the two near-optimal match finders to its parser, so that the callers need not
//! tell them apart. A *dense* graph has matches at every position. A *sparse* graph has them only
//! where a token is likely to start.

use super::prices::{Prices, SymbolBits};
use super::{dense_parse, sparse_parse};
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::codes::{self, Counts};
use crate::deflate::format::{MAX_MATCH, Token};
use crate::deflate::matches::lazy::{self, MeanPrices};
use crate::deflate::matches::{HashChains, MOST_AHEAD, SearchParams, Table, Text, dense, sparse};
use std::ops::Range;

/// How many bytes past its slice a parse looks. Without them, the path would be bent to end exactly
/// where the slice does.
const OVERLAP: usize = 30;

/// The memory of a graph, which is used again for the next text.
#[derive(Default)]
pub struct Buffers {
    pub table: Table,
    dense: dense_parse::Scratch,
    pub listed: Vec<sparse::Listed>,
    sparse: sparse_parse::Scratch,
}

pub struct Graph<'a> {
    pub text: &'a Text,
    pub chains: HashChains<'a>,
    pub buffers: &'a mut Buffers,
    pub params: SearchParams,
    /// Whether a dense graph keeps the matches of earlier slices, to parse them again.
    pub keeps_matches: bool,
    /// `None` if the graph is sparse.
    pub dense: Option<dense::Finder>,
    /// The stretch that is parsed. A parse ends with the first token that reaches its end.
    pub selected: Range<usize>,
    /// How far that token may reach.
    pub horizon: usize,
}

/// The tokens for a stretch of text.
pub struct Parse {
    pub tokens: Vec<Token>,
    pub counts: Box<Counts>,
    /// The bytes that the tokens stand for.
    pub length: usize,
}

impl Parse {
    #[inline(never)]
    pub fn new(tokens: Vec<Token>, length: usize) -> Result<Self> {
        debug_assert_eq!(tokens.iter().map(|token| token.length()).sum::<usize>(), length);
        Ok(Self { counts: memory::boxed(codes::count(&tokens))?, tokens, length })
    }
}

impl<'a> Graph<'a> {
    pub fn selected_bytes(&self) -> &'a [u8] {
        &self.text.content()[self.selected.clone()]
    }

    /// Finds the matches of a slice, and selects it. Slices must come in order.
    pub fn search(&mut self, slice: Range<usize>) -> Result<()> {
        let (text, chains) = (self.text, &mut self.chains);
        let end = text.len().min(slice.end + OVERLAP);
        self.horizon = if let Some(finder) = &mut self.dense {
            // The dense finder's tables do not all fit in the cache. Inserting twice as much at a time
            // fetches each of them half as often.
            let ahead = end.next_multiple_of(chains.strip()) + 2 * MAX_MATCH;
            chains.advance(text, ahead.min(slice.start + MOST_AHEAD));
            let first = if self.keeps_matches { 0 } else { slice.start };
            finder.find(text, first..end + MAX_MATCH, chains, &mut self.buffers.table)?
        } else {
            sparse::find(text, chains, self.params, slice.start..end, &mut self.buffers.listed)?
        };
        // A slice that nearly reaches the text's end takes the rest too.
        self.selected = slice.start..if self.horizon < text.len() { slice.end } else { text.len() };
        Ok(())
    }

    /// The cheapest tokens for the selected stretch.
    pub fn parse(&mut self, prices: &Prices) -> Result<Parse> {
        debug_assert!(!self.selected.is_empty() && self.selected.end <= self.horizon);
        let place = (self.selected.start, self.selected.len());
        let bytes = &self.text.content()[self.selected.start..self.horizon];
        let Buffers { table, dense, listed, sparse } = self.buffers;
        let (tokens, length) = match self.dense {
            Some(_) => dense_parse::parse(bytes, place, table, prices, dense)?,
            None => sparse_parse::parse(bytes, place, listed, prices, sparse)?,
        };
        Parse::new(tokens, length)
    }

    #[inline(never)]
    pub fn parse_under(&mut self, bits: &SymbolBits) -> Result<Parse> {
        self.parse(&Prices::new(bits))
    }

    /// Parses the selected stretch much as zlib does. That takes nearly every match, and searches the
    /// chains afresh at each token and more deeply, so it can find matches that the graph lacks.
    pub fn parse_lazily(&self) -> Result<Parse> {
        let params = SearchParams { depth: 4 * self.params.depth, ..self.params };
        let (text, chains) = (self.text, &self.chains);
        let parser = lazy::Parser { text, chains, params, prices: MeanPrices::UNKNOWN };
        let mut tokens = Vec::new();
        let end = parser.parse(self.selected.clone(), &mut tokens)?;
        Parse::new(tokens, end - self.selected.start)
    }
}
