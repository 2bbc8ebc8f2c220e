//! Streams the search for the `LZ` model. Its candidates are so few that every block between them
//! is an edge, which is the paper's search with an epsilon of 0.

use super::settling::{first_unknown, settle, stride};
use super::{Engine, Round, View};
use crate::cost::lz::{self, Novelty};
use crate::error::Result;
use crate::host::Host;
use crate::memory;
use crate::params::Settings;
use crate::search::graph::Tree;
use crate::search::pruned::Search;
use crate::search::{self, BIT, Cut, Nodes, Sites};

/// Candidates in the longest block: as many as it has of the shortest cell, within these bounds.
const CELLS: (usize, usize) = (64, 256);
const SHORTEST_CELL: usize = 2048;

pub struct CellSearch {
    settings: Settings,
    search: Search,
    /// Whether position 0 is a cut of this search's own, and so a candidate.
    has_cut: bool,
}

impl CellSearch {
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self { settings: *settings, search: Search::new()?, has_cut: false })
    }

    /// Thins the sites. What is kept of them does not depend on where a round starts.
    fn candidates<'a>(&self, view: &View, kept: &'a mut Vec<u32>) -> Result<Nodes<'a>> {
        let Nodes { sites, min_block, max_block, .. } = view.nodes;
        let cell = (max_block / (max_block / SHORTEST_CELL).clamp(CELLS.0, CELLS.1)).max(1);
        let sites = match sites {
            Sites::Grid { step, phase } => {
                let coarse = step * (cell / step).max(1);
                let leaves_a_length = min_block.next_multiple_of(coarse) <= max_block;
                let coarse = if leaves_a_length { coarse } else { max_block / step * step };
                // The first block makes up for a start that is off the grid.
                let phase = if self.has_cut { 0 } else { phase };
                Sites::Grid { step: coarse, phase }
            }
            // The first and the last mark of each cell, so that no two are further apart than a page.
            Sites::List(marks) => {
                let cell =
                    cell.min((max_block - min_block.min(max_block)) / 4).max(cell.div_ceil(16));
                let cell_of = |mark: &u32| (view.offset + u64::from(*mark)) / cell as u64;
                let marks =
                    &marks[..marks.partition_point(|&mark| mark as usize <= view.nodes.end())];
                for (index, mark) in marks.iter().enumerate() {
                    let (before, after) = (
                        index.checked_sub(1).map_or(&0, |before| &marks[before]),
                        marks.get(index + 1),
                    );
                    let is_first = cell_of(before) != cell_of(mark);
                    if is_first || after.is_none_or(|after| cell_of(after) != cell_of(mark)) {
                        memory::push(kept, *mark)?;
                    }
                }
                Sites::List(kept)
            }
        };
        Ok(view.nodes.over(sites, view.nodes.end()))
    }
}

impl Engine for CellSearch {
    fn stride(&self) -> usize {
        2 * stride(self.settings.max_block)
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let mut kept = Vec::new();
        let nodes = &self.candidates(view, &mut kept)?;
        let Some(stop) = first_unknown(nodes, round) else { return Ok(Vec::new()) };
        let Settings { max_block, overhead_bits, threads, .. } = self.settings;
        let prices = (lz::thinning(max_block), overhead_bits * BIT);
        let mut novelty =
            Novelty::new((view.bytes, view.history), nodes, self.search.cursor(), prices, threads)?;
        let follow = |node, tree: &mut Tree| {
            novelty.blocks(node, nodes.nearest(node)..=nodes.furthest(node), |end, cost| {
                tree.relax(node, end, cost)
            });
        };
        self.search.extend(nodes, stop, follow, &mut || host.poll())?;
        let ends = settle(&mut self.search, nodes, round, host)?;
        let cut = |(from, to)| Cut { end: nodes.position(to), cost: self.search.between(from, to) };
        let cuts = memory::collect(search::blocks(&ends).map(cut))?;
        self.search.rebase(ends.last().copied().unwrap_or(0));
        self.has_cut |= !ends.is_empty();
        Ok(cuts)
    }
}
