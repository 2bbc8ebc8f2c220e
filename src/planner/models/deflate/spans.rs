//! Prices blocks between nodes by the tokens that end within them.

use super::parse;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::beam::{Beam, Outcome};
use crate::deflate::blocks::{Effort, Histograms, TokenRange};
use crate::deflate::format::{MAX_MATCH, Token};
use crate::planner::view::shift;
use optpart_partition::search::refine::Estimated;
use optpart_partition::search::{Cost, Node, Nodes, Sites, UNFIT};

/// Our own tokens for the input from position 0 on, with the position at which each ends.
#[derive(Default)]
pub struct Parse {
    tokens: Vec<Token>,
    ends: Vec<u32>,
}

impl Parse {
    /// Parses what is new in `bytes`. Position 0 is at the index `history` in them.
    pub fn extend(
        &mut self,
        bytes: &[u8],
        history: usize,
        chain: usize,
        threads: usize,
    ) -> Result<()> {
        let (known, mut end) = (self.tokens.len(), self.ends.last().copied().unwrap_or(0));
        parse::parse(bytes, history + end as usize, chain, threads, &mut self.tokens)?;
        memory::reserve(&mut self.ends, self.tokens.len() - known)?;
        self.ends.extend(self.tokens[known..].iter().map(|token| {
            end += token.length() as u32;
            end
        }));
        Ok(())
    }

    pub fn drop_before(&mut self, cut: usize) {
        self.tokens.drain(..shift(&mut self.ends, cut));
    }

    /// The costs of blocks of at most `limit` tokens. If the host allows a cut anywhere, their nodes are the
    /// ends of these tokens instead of the given ones.
    pub fn costs<'a>(&'a self, mut nodes: Nodes<'a>, limit: usize) -> Result<TokenCosts<'a>> {
        if nodes.allow_anywhere(2 * MAX_MATCH) {
            nodes = nodes.over(Sites::List(&self.ends), nodes.end());
        }
        Ok(TokenCosts {
            strict: false,
            ..TokenCosts::of_host(&self.tokens, &self.ends, nodes, limit)?
        })
    }
}

pub struct TokenCosts<'a> {
    pub nodes: Nodes<'a>,
    pub overhead: Cost,
    histograms: Histograms<'a>,
    ends: &'a [u32],
    /// Whether node n is the end of the first n tokens.
    direct: bool,
    /// The most tokens in a block.
    limit: usize,
    /// Whether `limit` holds even for a block that cannot be cut.
    strict: bool,
}

impl<'a> TokenCosts<'a> {
    pub fn of_host(
        tokens: &'a [Token],
        ends: &'a [u32],
        nodes: Nodes<'a>,
        limit: usize,
    ) -> Result<Self> {
        let direct = matches!(nodes.sites, Sites::List(sites) if sites.as_ptr() == ends.as_ptr());
        Ok(Self {
            nodes,
            overhead: 0,
            histograms: Histograms::new(tokens)?,
            ends,
            direct,
            limit,
            strict: true,
        })
    }

    pub fn tokens(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    fn tokens_before(&self, node: Node) -> usize {
        if self.direct {
            return node;
        }
        let position = self.nodes.position(node);
        self.ends.partition_point(|&end| end as usize <= position)
    }

    /// Nodes about `step` tokens apart.
    pub fn candidates(&mut self, step: usize) -> Result<Vec<Node>> {
        let step = step.min(self.limit / 4).max(1);
        let nodes = self.nodes;
        nodes.thinned(|node| {
            match self.histograms.next_candidate(self.tokens_before(node), step, self.limit / 4) {
                token if self.direct => token,
                token => self
                    .ends
                    .get(token - 1)
                    .map_or(Node::MAX, |&end| self.nodes.at_or_before(end as usize)),
            }
        })
    }

    /// How many nodes `step` tokens span on average. A cut is moved up to that far from its candidate.
    pub fn radius(&self, step: usize) -> usize {
        let nodes = (step as u64 * self.nodes.last() as u64).div_ceil(self.tokens() as u64);
        nodes.try_into().unwrap_or(usize::MAX).max(2)
    }

    /// The host's present cuts up to `end`. They are empty if they are not known, or not legal.
    pub fn present_cuts(&self, end: Node) -> Result<Vec<Node>> {
        if !self.direct {
            return Ok(Vec::new());
        }
        let ends = self.nodes.longest_blocks(end, |from| from.saturating_add(self.limit))?;
        Ok(if self.nodes.allow_plan(&ends, end) { ends } else { Vec::new() })
    }

    pub fn search(&mut self, candidates: &[Node], effort: &Effort) -> Result<Outcome> {
        let nodes = self.nodes;
        let nodes_in = |amount: usize, all: usize| {
            (amount as u64).saturating_mul(nodes.last() as u64) / all.max(1) as u64
        };
        let lifetime =
            nodes_in(self.limit, self.tokens()).min(nodes_in(nodes.max_block, nodes.end()));
        Beam::new(effort, lifetime.try_into().unwrap_or(usize::MAX), self.overhead).search(
            &nodes,
            candidates,
            |from, to| self.estimate(from, to),
        )
    }

    #[inline]
    fn price(&mut self, from: Node, to: Node, cost: impl Fn(&TokenRange) -> Cost) -> Cost {
        let (first, end) = (self.tokens_before(from), self.tokens_before(to));
        if end - first > self.limit && (self.strict || to > from + 1) {
            return UNFIT;
        }
        self.overhead + cost(&self.histograms.block(first, end))
    }
}

impl Estimated for TokenCosts<'_> {
    fn estimate(&mut self, from: Node, to: Node) -> Cost {
        self.price(from, to, |block| block.estimate())
    }

    fn exact(&mut self, from: Node, to: Node) -> Cost {
        /// The Huffman builder holds a count in 23 bits, so longer blocks get the estimate.
        const MOST_EXACT: u32 = 1 << 22;
        self.price(from, to, |block| {
            if block.tokens < MOST_EXACT { block.exact() } else { block.estimate() }
        })
    }
}
