//! Streams the `DEFLATE` search, over the host's tokens or a parse of our own.

use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::deflate::blocks::Effort;
use crate::planner::host::Host;
use crate::planner::models::deflate::{Parse, TokenCosts};
use crate::planner::settings::Settings;
use crate::search::refine;
use crate::search::{BIT, Cut};

const STRIDE: usize = 1 << 20;
/// Tokens held undecided before a cut is forced, which bounds memory and repeated searching.
const MOST_PENDING: usize = 1 << 19;
/// Our blocks have at most 97% of the host's limit on tokens, because our parse only guesses the host's
/// count. If a block is too long for the host, the host ends it early, and the few tokens left over
/// need a table of their own.
const LIMIT_PERCENT: usize = 97;

pub struct TokenSearch {
    settings: Settings,
    parse: Parse,
}

impl TokenSearch {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: *settings, parse: Parse::default() }
    }
}

impl Engine for TokenSearch {
    fn stride(&self) -> usize {
        STRIDE
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let Settings { effort, threads, max_tokens, overhead_bits, .. } = self.settings;
        let effort = Effort::level(effort);
        let mut costs = if view.tokens.is_empty() {
            self.parse.extend(view.bytes, view.history, effort.chain, threads)?;
            self.parse.costs(view.nodes, max_tokens * LIMIT_PERCENT / 100)?
        } else {
            TokenCosts::of_host(view.tokens, view.token_ends, view.nodes, max_tokens)?
        };
        costs.overhead = overhead_bits * BIT;
        let nodes = costs.nodes;
        let candidates = costs.candidates(effort.token_step)?;
        let mut coarse = costs.search(&candidates, effort)?;
        host.poll()?;
        if round != Round::Final {
            let shared = coarse.ends.partition_point(|&end| end <= coarse.shared);
            let crowded = round == Round::Full || costs.tokens() > MOST_PENDING.max(4 * max_tokens);
            if crowded && (shared < 2 || coarse.ends[shared - 2] < nodes.last() / 4) {
                host.stats.forced_cuts += 1;
            } else {
                coarse.ends.truncate(shared);
            }
            if coarse.ends.len() < 2 {
                return Ok(Vec::new());
            }
        }
        let radius = costs.radius(effort.token_step);
        let own = costs.own_plan(coarse.ends.last().copied().unwrap_or(0))?;
        let mut cuts =
            refine::confirm(&nodes, &coarse.ends, &own, radius, effort.exact_passes, &mut costs)?;
        // The last cut has not had its place refined; the next round does that.
        if round != Round::Final && cuts.len() > 1 {
            cuts.pop();
        }
        cuts.iter_mut().for_each(|cut| cut.end = nodes.position(cut.end));
        self.parse.drop_before(cuts.last().map_or(0, |cut| cut.end));
        Ok(cuts)
    }
}
