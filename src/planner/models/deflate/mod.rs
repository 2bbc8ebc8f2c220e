//! The `DEFLATE` model: what the tokens between two places in the input cost as one block.

pub mod parse;
mod spans;

use super::{CostModel, Search, TokenModel, TokenPlanner};
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::Effort;
use crate::deflate::blocks::beam::Outcome;
use crate::planner::settings::Settings;
use crate::planner::view::{Kind, View};
use optpart_partition::search::ledger::Edge;
use optpart_partition::search::{BIT, Cut, Node, Nodes, refine};
pub use spans::Parse;
use spans::TokenCosts;

/// If we parse the input ourselves, a block has at most this share of the host's limit on tokens, because
/// the host's own parse will have a slightly different count. If a block is too long for the host, the
/// host ends it early, and the few tokens left over need a table of their own.
const LIMIT_PERCENT: usize = 97;

pub struct Deflate;

impl CostModel for Deflate {
    fn search(&self, settings: &Settings) -> Result<Search> {
        Ok(Search::Tokens(memory::boxed(Tokens { settings: *settings, parse: Parse::default() })?))
    }

    fn takes(&self, kind: Kind) -> bool {
        matches!(kind, Kind::Bytes | Kind::Tokens)
    }

    /// The limit on tokens applies only if the host feeds its own tokens. Otherwise their number is not
    /// known.
    fn longest_block(&self, view: &View, (from, to): Edge, settings: &Settings) -> usize {
        let last_token = view.tokens_before(from) + settings.max_tokens - 1;
        view.token_ends.get(last_token).map_or(to, |&end| to.min(end as usize))
    }
}

struct Tokens {
    settings: Settings,
    /// It stays empty if the host feeds its own tokens.
    parse: Parse,
}

impl TokenModel for Tokens {
    fn planner<'a>(&'a mut self, view: &View<'a>) -> Result<Box<dyn TokenPlanner + 'a>> {
        let Settings { effort, threads, max_tokens, overhead_bits, .. } = self.settings;
        let effort = Effort::level(effort);
        let mut costs = if view.tokens.is_empty() {
            self.parse.extend(view.bytes, view.history, effort.chain, threads)?;
            self.parse.costs(view.nodes, max_tokens * LIMIT_PERCENT / 100)?
        } else {
            TokenCosts::of_host(view.tokens, view.token_ends, view.nodes, max_tokens)?
        };
        costs.overhead = overhead_bits * BIT;
        Ok(memory::boxed(RoundPlanner { costs, effort })?)
    }

    fn drop_before(&mut self, cut: usize) {
        self.parse.drop_before(cut);
    }
}

struct RoundPlanner<'a> {
    costs: TokenCosts<'a>,
    effort: &'static Effort,
}

impl TokenPlanner for RoundPlanner<'_> {
    fn nodes(&self) -> Nodes<'_> {
        self.costs.nodes
    }

    fn tokens(&self) -> usize {
        self.costs.tokens()
    }

    fn rough_plan(&mut self) -> Result<Outcome> {
        let candidates = self.costs.candidates(self.effort.token_step)?;
        self.costs.search(&candidates, self.effort)
    }

    fn refine(&mut self, ends: &[Node]) -> Result<Vec<Cut>> {
        let Self { costs, effort } = self;
        let (nodes, radius) = (costs.nodes, costs.radius(effort.token_step));
        let present = costs.present_cuts(ends.last().copied().unwrap_or(0))?;
        refine::confirm(&nodes, ends, &present, radius, effort.exact_passes, costs)
    }
}
