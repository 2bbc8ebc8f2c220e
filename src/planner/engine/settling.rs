//! Shared by the engines that stream a shortest path: how far the search can go with the input at hand,
//! and which cuts are then certain.

use super::Round;
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::host::Host;
use crate::search::pruned::PrunedSearch;
use crate::search::{Node, Nodes};

/// A round takes this many of the longest blocks. It has to set up its windows anew, and cannot search
/// its last block's worth of input, so a shorter round wastes more.
const BLOCKS_PER_ROUND: usize = 3;
const LEAST_STRIDE: usize = 64 << 10;

pub fn stride(max_block: usize) -> usize {
    (BLOCKS_PER_ROUND * max_block).max(LEAST_STRIDE)
}

/// The first node that cannot be searched yet, because its longest block is not all in view.
pub fn first_unknown(nodes: &Nodes, round: Round) -> Option<Node> {
    match nodes.end().checked_sub(nodes.max_block + 1) {
        _ if round == Round::Final => Some(nodes.last()),
        position => Some(nodes.at_or_before(position?) + 1),
    }
}

/// Whether a cut must be forced, if the input is settled up to this node. A full lookahead has to be
/// freed by an eighth at least, or the same input would be searched over and over.
pub fn must_force(nodes: &Nodes, round: Round, settled: Node) -> bool {
    round == Round::Full && nodes.position(settled) < (nodes.end() / 8).max(1)
}

pub fn settle(
    search: &mut PrunedSearch,
    nodes: &Nodes,
    round: Round,
    host: &mut Host,
) -> Result<Vec<Node>> {
    if round == Round::Final {
        return search.take_through(nodes.last());
    }
    let mut ends = search.take_shared()?;
    if must_force(nodes, round, ends.last().copied().unwrap_or(0)) {
        host.stats.forced_cuts += 1;
        memory::extend(&mut ends, &search.take_forced(nodes)?)?;
    }
    Ok(ends)
}
