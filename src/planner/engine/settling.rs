//! What the engines that stream a shortest path share: how far it can go, and what is then settled.

use super::Round;
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::host::Host;
use crate::search::pruned::Search;
use crate::search::{Node, Nodes};

/// Each round starts afresh and cannot use the last block's worth, so it takes several.
const BLOCKS_PER_ROUND: usize = 3;
const LEAST_STRIDE: usize = 64 << 10;

pub fn stride(max_block: usize) -> usize {
    (BLOCKS_PER_ROUND * max_block).max(LEAST_STRIDE)
}

/// The first node whose edges are not known: those are once its longest block is in view.
pub fn first_unknown(nodes: &Nodes, round: Round) -> Option<Node> {
    match nodes.end().checked_sub(nodes.max_block + 1) {
        _ if round == Round::Final => Some(nodes.last()),
        position => Some(nodes.at_or_before(position?) + 1),
    }
}

pub fn settle(
    search: &mut Search,
    nodes: &Nodes,
    round: Round,
    host: &mut Host,
) -> Result<Vec<Node>> {
    if round == Round::Final {
        return search.take_through(nodes.last());
    }
    let mut ends = search.take_shared()?;
    // Freeing only a little would have the same input searched over and over.
    if round == Round::Full
        && ends.last().is_none_or(|&last| nodes.position(last) < nodes.end() / 8)
    {
        host.stats.forced_cuts += 1;
        memory::extend(&mut ends, &search.take_forced(nodes)?)?;
    }
    Ok(ends)
}
