//! What the engines that stream a shortest path have in common: how far the search can go with the input
//! in view, and which cuts are then *settled*. A cut is settled once no later input can change it.

use super::Round;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, Kernel, Vectors};
use crate::planner::host::Host;
use optpart_partition::search::graph::Tree;
use optpart_partition::search::pruned::{self, PrunedSearch};
use optpart_partition::search::{Cost, Cut, Node, Nodes};

/// A round's new input is this many times the longest block. Each round fills its windows anew, and cannot
/// search the last block's length of its input, so shorter rounds would waste more time.
const BLOCKS_PER_ROUND: usize = 3;
const LEAST_STRIDE: usize = 64 << 10;

pub fn stride(max_block: usize) -> usize {
    (BLOCKS_PER_ROUND * max_block).max(LEAST_STRIDE)
}

/// The first node that cannot be searched yet, because its longest block is not all in view. It is `None` if
/// that is node 0.
pub fn first_unknown(nodes: &Nodes, round: Round) -> Option<Node> {
    match nodes.end().checked_sub(nodes.max_block + 1) {
        _ if round == Round::Final => Some(nodes.last()),
        position => Some(nodes.at_or_before(position?) + 1),
    }
}

/// Whether a cut must be forced, when the input is settled only up to this node. A round with a full
/// lookahead has to emit an eighth of it at least, or the same input would be searched over and over.
pub fn must_force(nodes: &Nodes, round: Round, settled: Node) -> bool {
    round == Round::Full && nodes.position(settled) < (nodes.end() / 8).max(1)
}

/// A pruned search that uses this CPU's widest vectors.
pub fn new_search() -> Result<PrunedSearch> {
    struct Scan<'a>(&'a [Cost], Cost);
    impl Kernel for Scan<'_> {
        type Output = Option<usize>;

        #[inline(always)]
        fn run(self, _: impl Vectors) -> Option<usize> {
            pruned::first_as_cheap(self.0, self.1)
        }
    }
    let mut search = PrunedSearch::new()?;
    search.scan = |distances, here| simd::run(Scan(distances, here));
    Ok(search)
}

/// One round of a pruned search. It has `follow` add the edges of the nodes that are new, and returns the
/// blocks that are then settled. The search goes on from their end, which becomes node 0.
pub fn advance(
    search: &mut PrunedSearch,
    nodes: &Nodes,
    round: Round,
    follow: impl FnMut(Node, &mut Tree),
    host: &mut Host,
) -> Result<Vec<Cut>> {
    search.extend(nodes, first_unknown(nodes, round).unwrap_or(0), follow, &mut || host.poll())?;
    host.poll()?;
    let mut cuts = match round {
        Round::Final => search.take_through(nodes.last())?,
        _ => search.take_shared()?,
    };
    if must_force(nodes, round, cuts.last().map_or(0, |cut| cut.end)) {
        host.stats.forced_cuts += 1;
        memory::extend(&mut cuts, &search.take_forced(nodes)?)?;
    }
    search.rebase();
    Ok(cuts)
}
