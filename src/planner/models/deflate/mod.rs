//! The `DEFLATE` model: what the tokens between two places in the input cost as one block.

pub mod parse;
mod spans;

use super::{CostModel, Strategy};
use crate::base::error::Result;
use crate::planner::settings::Settings;
use crate::planner::view::{Kind, View};
use crate::search::ledger::Edge;
pub use spans::{Parse, TokenCosts};

pub struct Deflate;

impl CostModel for Deflate {
    fn strategy(&self) -> Result<Strategy> {
        Ok(Strategy::Tokens)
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
