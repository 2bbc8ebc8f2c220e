//! Streams the search over LZ77 tokens.
//!
//! Each round makes a rough plan for all input in view. It refines and emits only the blocks that more
//! input is unlikely to change: those that the paths through all of the beam's starts share.

use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::planner::host::Host;
use crate::planner::models::TokenModel;
use crate::planner::settings::Settings;
use optpart_partition::search::Cut;

const STRIDE: usize = 1 << 20;
/// A cut is forced once more tokens than this are undecided. That bounds the memory, and the time spent
/// on searching the same tokens in round after round.
const MOST_PENDING: usize = 1 << 19;

pub struct TokenSearch {
    model: Box<dyn TokenModel>,
    most_pending: usize,
}

impl TokenSearch {
    pub fn new(settings: &Settings, model: Box<dyn TokenModel>) -> Self {
        Self { model, most_pending: MOST_PENDING.max(4 * settings.max_tokens) }
    }

    fn settled_blocks(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let mut planner = self.model.planner(view)?;
        let mut rough = planner.rough_plan()?;
        host.poll()?;
        if round != Round::Final {
            let shared = rough.ends.partition_point(|&end| end <= rough.shared);
            let is_crowded = round == Round::Full || planner.tokens() > self.most_pending;
            if is_crowded && (shared < 2 || rough.ends[shared - 2] < planner.nodes().last() / 4) {
                host.stats.forced_cuts += 1;
            } else {
                rough.ends.truncate(shared);
            }
            if rough.ends.len() < 2 {
                return Ok(Vec::new());
            }
        }
        let mut cuts = planner.refine(&rough.ends)?;
        // A cut is moved only between two blocks, so the last one waits for the next round.
        if round != Round::Final && cuts.len() > 1 {
            cuts.pop();
        }
        cuts.iter_mut().for_each(|cut| cut.end = planner.nodes().position(cut.end));
        Ok(cuts)
    }
}

impl Engine for TokenSearch {
    fn stride(&self) -> usize {
        STRIDE
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let cuts = self.settled_blocks(view, round, host)?;
        self.model.drop_before(cuts.last().map_or(0, |cut| cut.end));
        Ok(cuts)
    }
}
