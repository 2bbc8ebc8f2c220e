//! Encodes one chunk: parses it, has the planner cut the tokens into blocks, and finds each block's
//! codes.
//!
//! From level 10 the parse and the cuts then improve each other in rounds. The blocks give the
//! prices for the next parse, and that parse gives the tokens for the next cuts.

use super::graph::{Buffers, Graph, Parse};
use super::level::{Level, Parser};
use super::prices::{Frequencies, Prices};
use super::strategy::{self, Strategy};
use super::{first_pass, quick, rounds, tiny};
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::{self, Coding, Effort, Histograms};
use crate::deflate::format::codes::{self, Counts};
use crate::deflate::format::{Token, WINDOW};
use crate::deflate::matches::{ChainStore, Text, dense, per_code};
use optpart_partition::search::{self, BIT};
use std::ops::Range;

/// The tokens in one of GNU gzip's longest blocks. The statistics compare our cuts with blocks this
/// long.
const UNPLANNED_TOKENS: usize = 32768;
/// The tokens that a long text has room for from the start. Only those that are used get touched.
/// Once glibc has freed this much at a time, it stops giving our memory back to the system after
/// each stream and faulting it in again for the next.
const RESERVED_TOKENS: usize = 1 << 19;

/// With no more bytes than this, history included, every chain is short. Hash lengths of 3 and 4
/// then miss the fewest matches, which gains 0.03% on small files and 1% on tiny sparse ones.
const FEW_POSITIONS: usize = 2 << 10;

/// Says where the blocks end, counted in tokens. It is given where they ended in the round before.
pub type Splitter<'a> = &'a dyn Fn(&mut Histograms, &[usize], &Effort) -> Result<Vec<usize>>;

pub struct PlannedBlock {
    pub tokens: Range<usize>,
    pub bytes: Range<usize>,
    pub counts: Counts,
}

/// A chunk that is ready to be written.
#[derive(Default)]
pub struct Encoded {
    pub tokens: Vec<Token>,
    pub blocks: Vec<PlannedBlock>,
    /// One for each block, once they are final.
    pub codings: Vec<Coding>,
    /// What the same tokens take when each block has as many as GNU gzip's.
    pub unplanned_bits: u64,
}

impl Encoded {
    fn one_block(tokens: Vec<Token>, length: usize, &counts: &Counts) -> Result<Self> {
        let block = PlannedBlock { tokens: 0..tokens.len(), bytes: 0..length, counts };
        Ok(Self { blocks: memory::collect([block])?, tokens, ..Self::default() })
    }
}

/// One thread's tables and buffers, which last from chunk to chunk.
#[derive(Default)]
pub struct Workspace<'a> {
    pub chains: ChainStore<'a>,
    buffers: Buffers,
}

impl Workspace<'_> {
    /// Frees all but what saves the next short chunk from hashing its history again.
    pub fn release(&mut self) {
        self.buffers = Buffers::default();
        self.chains.release();
    }

    pub fn encode(&mut self, text: &Text, level: &Level, split: Splitter) -> Result<Encoded> {
        debug_assert!(text.len() > 0 && level.strategy != Strategy::Stored);
        let chunk = Chunk { text, level, split, is_short: level.is_short(text) };
        let mut encoded = match level.strategy {
            Strategy::HuffmanOnly => chunk.plan(strategy::literals(text)?, &[], 0)?,
            Strategy::Rle => chunk.plan(strategy::runs(text)?, &[], 0)?,
            _ => chunk.parse_and_plan(self)?,
        };
        memory::reserve(&mut encoded.codings, encoded.blocks.len())?;
        for block in &encoded.blocks[encoded.codings.len()..] {
            encoded.codings.push(chunk.coding(&block.counts)?);
        }
        debug_assert_eq!(encoded.blocks.last().map(|block| block.bytes.end), Some(text.len()));
        // A chunk that was too short to plan is one block either way.
        if encoded.unplanned_bits == 0 {
            encoded.unplanned_bits = encoded.codings[0].bits;
        }
        Ok(encoded)
    }
}

struct Chunk<'a> {
    text: &'a Text,
    level: &'a Level,
    split: Splitter<'a>,
    is_short: bool,
}

impl Chunk<'_> {
    #[inline(never)]
    fn parse_and_plan(&self, Workspace { chains, buffers }: &mut Workspace) -> Result<Encoded> {
        let Self { text, level, .. } = *self;
        let (parser, params, retries) = match self.is_short || level.strategy == Strategy::Fixed {
            true => (Parser::Sparse, level.short.search, level.short.retries),
            false => (level.parser, level.search, level.retries),
        };
        let chains = if text.len() > WINDOW || parser == Parser::Dense {
            chains.start(text, params.hash_lengths)?
        } else if self.is_short && text.with_history().len() <= FEW_POSITIONS {
            chains.resume(text, &[3, 4])?
        } else {
            chains.resume(text, params.hash_lengths)?
        };
        buffers.listed.clear();
        let dense = (parser == Parser::Dense).then(|| dense::Finder::new(params)).transpose()?;
        let graph = &mut Graph {
            text,
            chains,
            buffers,
            params,
            keeps_matches: level.rounds.count > 0,
            dense,
            selected: 0..0,
            horizon: 0,
        };
        if self.is_short && text.len() < tiny::LENGTH && level.strategy != Strategy::Fixed {
            return self.encode_tiny(graph);
        }
        let encoded = self.first_pass(graph, parser, retries)?;
        if parser == Parser::Dense { self.run_rounds(graph, encoded) } else { Ok(encoded) }
    }

    #[inline(never)]
    fn encode_tiny(&self, graph: &mut Graph) -> Result<Encoded> {
        let (parse, coding) = tiny::encode(graph, &self.level.short)?;
        let encoded = Encoded::one_block(parse.tokens, parse.length, &parse.counts)?;
        Ok(Encoded { codings: memory::collect([coding])?, ..encoded })
    }

    #[inline(never)]
    fn first_pass(&self, graph: &mut Graph, parser: Parser, retries: usize) -> Result<Encoded> {
        let Self { text, level, .. } = *self;
        let mut tokens =
            memory::with_capacity(if text.len() > WINDOW { RESERVED_TOKENS } else { 0 })?;
        let mut ends = Vec::new();
        match parser {
            _ if level.strategy == Strategy::Fixed => {
                ends = strategy::for_fixed_codes(graph, &mut tokens)?
            }
            Parser::Quick => quick::parse(graph, &mut tokens)?,
            _ => first_pass::parse(graph, retries, &mut tokens)?,
        }
        // The next text may go on in the same chains, and expects them to hold all of this one.
        graph.chains.advance(text, text.len());
        self.plan(tokens, &ends, 0)
    }

    /// Parses the blocks under their own prices and plans them again, for the level's rounds.
    #[inline(never)]
    fn run_rounds(&self, graph: &mut Graph, mut encoded: Encoded) -> Result<Encoded> {
        let rounds = &self.level.rounds;
        debug_assert_eq!(graph.horizon, graph.text.len(), "the first pass finds all matches");
        if rounds.per_code_depth > 0 {
            // The blocks' prices say which distance codes are cheap. Finding those gains 0.24%.
            let Graph { text, chains, buffers, .. } = graph;
            chains.restart(text);
            let mut finder = per_code::Finder::new(rounds.per_code_depth);
            for block in &encoded.blocks {
                let prices = Prices::new(&Frequencies::of(&block.counts).bits(1.0)).distances;
                finder.find(text, block.bytes.clone(), chains, &prices, &mut buffers.table);
            }
        }
        for round in 0..rounds.count {
            let (mut tokens, mut ends) = (Vec::new(), Vec::new());
            for block in &encoded.blocks {
                let own = memory::copied(&encoded.tokens[block.tokens.clone()])?;
                (graph.selected, graph.horizon) = (block.bytes.clone(), block.bytes.end);
                let best =
                    rounds::reparse(graph, Parse::new(own, block.bytes.len())?, rounds, round)?;
                memory::extend(&mut tokens, &best.tokens)?;
                memory::push(&mut ends, tokens.len())?;
            }
            encoded = self.plan(tokens, &ends, round + 1)?;
        }
        Ok(encoded)
    }

    /// Cuts tokens into blocks, no worse than at `ends` if there are any.
    #[inline(never)]
    fn plan(&self, tokens: Vec<Token>, ends: &[usize], rounds_done: usize) -> Result<Encoded> {
        let effort = self.level.cuts(rounds_done);
        let has_rounds = self.level.rounds.count > 0 && !self.is_short;
        // So few tokens have too few places to cut at to be worth the planner's setup.
        if tokens.len() < 4 * effort.token_step && ends.len() <= 1 && !has_rounds {
            let counts = codes::count(&tokens);
            return Encoded::one_block(tokens, self.text.len(), &counts);
        }
        let histograms = &mut Histograms::spaced(&tokens, effort.token_step)?;
        let ends = match self.level.strategy {
            Strategy::Fixed => memory::copied(ends)?,
            _ if has_rounds && rounds_done == 0 => {
                // On tables of numbers, a higher effort alone can cut 3% worse than a lower one.
                let quick = (self.split)(histograms, ends, Level::cuts_without_rounds())?;
                (self.split)(histograms, &quick, effort)?
            }
            _ => (self.split)(histograms, ends, effort)?,
        };
        let unplanned = (0..tokens.len())
            .step_by(UNPLANNED_TOKENS)
            .map(|from| histograms.block(from, tokens.len().min(from + UNPLANNED_TOKENS)).exact());
        let unplanned_bits = (unplanned.sum::<i64>() / BIT) as u64;
        let blocks = blocks_ending_at(&ends, histograms)?;
        Ok(Encoded { tokens, blocks, codings: Vec::new(), unplanned_bits })
    }

    #[inline(never)]
    fn coding(&self, counts: &Counts) -> Result<Coding> {
        let has_no_use_for_table = self.text.len() <= WINDOW && !blocks::may_be_dynamic(counts);
        if has_no_use_for_table || self.level.strategy == Strategy::Fixed {
            Ok(Coding::fixed(counts))
        } else if self.is_short {
            Coding::new(counts, self.level.short.smoothing)
        } else {
            self.level.coding(counts)
        }
    }
}

#[inline(never)]
fn blocks_ending_at(ends: &[usize], histograms: &mut Histograms) -> Result<Vec<PlannedBlock>> {
    let mut offset = 0;
    memory::collect(search::blocks(ends).map(|(from, to)| {
        let block = histograms.block(from, to);
        let bytes = offset..offset + block.bytes();
        offset = bytes.end;
        PlannedBlock { tokens: from..to, bytes, counts: block.counts() }
    }))
}
