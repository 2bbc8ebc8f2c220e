//! Streams the search for the `LZ` model. Cuts are tried only on a coarse grid, whose steps are called
//! cells. So few candidates remain that every block between them is priced, which is the paper's search
//! with an epsilon of 0.

use super::settling::{first_unknown, settle, stride};
use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::host::Host;
use crate::planner::models::lz::Novelty;
use crate::planner::settings::Settings;
use crate::search::graph::Tree;
use crate::search::pruned::PrunedSearch;
use crate::search::{self, BIT, Cost, Cut, Node, Nodes, Sites};

/// The least and the most cells in the longest block. Within those limits, a cell is `SHORTEST_CELL`
/// bytes.
const CELLS: (usize, usize) = (64, 256);
const SHORTEST_CELL: usize = 2048;

/// What the search takes off the price of the host's own blocks. The model can be wrong by a percent or
/// two, most on repetitive input, so the plan leaves those blocks only for a clear gain.
#[derive(Clone, Copy)]
struct Discount {
    per_byte: Cost,
}

impl Discount {
    /// The discount is at most 1/32 of a block's cost.
    const LIMIT: Cost = 32;

    /// It is one bit for each 48 bytes where blocks are 1 MiB or more. Shorter blocks get less, since a
    /// file has many of them and their errors even out.
    fn new(max_block: usize) -> Self {
        const BYTES_PER_BIT: Cost = 48;
        const FULL_FROM: usize = 1 << 20;
        Self {
            per_byte: BIT / BYTES_PER_BIT * max_block.min(FULL_FROM) as Cost / FULL_FROM as Cost,
        }
    }

    fn apply(self, cost: Cost, length: usize) -> Cost {
        cost - (cost / Self::LIMIT).min(self.per_byte * length as Cost)
    }

    fn undo(self, cost: Cost, length: usize) -> Cost {
        cost + (cost / (Self::LIMIT - 1)).min(self.per_byte * length as Cost)
    }
}

pub struct CellSearch {
    settings: Settings,
    search: PrunedSearch,
    /// How much input this search has emitted. Once it has emitted any, position 0 lies on its grid.
    emitted: u64,
}

impl CellSearch {
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self { settings: *settings, search: PrunedSearch::new()?, emitted: 0 })
    }

    /// Chooses the sites at which cuts are tried. The choice does not depend on where a round starts,
    /// so neither does the plan.
    fn candidates<'a>(&self, view: &View, kept: &'a mut Vec<u32>) -> Result<Nodes<'a>> {
        let Nodes { sites, min_block, max_block, .. } = view.nodes;
        let cell = (max_block / (max_block / SHORTEST_CELL).clamp(CELLS.0, CELLS.1)).max(1);
        let sites = match sites {
            Sites::Grid { step, phase } => {
                let coarse = step * (cell / step).max(1);
                let leaves_a_length = min_block.next_multiple_of(coarse) <= max_block;
                let coarse = if leaves_a_length { coarse } else { max_block / step * step };
                // The first block makes up for a start that is off the grid.
                let phase = if self.emitted > 0 { 0 } else { phase };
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

    /// Returns a test of whether the host would cut at a node unaided, by making each block as long as
    /// it can be. With marks, the test is never true.
    fn own_cuts<'a>(&self, nodes: &'a Nodes, round: Round) -> impl Fn(Node) -> bool + use<'a> {
        let emitted = self.emitted;
        let longest = match nodes.sites {
            Sites::Grid { step, .. } => Some((nodes.max_block / step * step) as u64),
            Sites::List(_) => None,
        };
        move |node| {
            longest.is_some_and(|longest| {
                (emitted + nodes.position(node) as u64).is_multiple_of(longest)
                    || (round == Round::Final && node == nodes.last())
            })
        }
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
        let mut novelty = Novelty::new(
            view.bytes,
            view.history,
            nodes,
            self.search.cursor(),
            overhead_bits * BIT,
            threads,
        )?;
        let is_own = self.own_cuts(nodes, round);
        let discount = Discount::new(max_block);
        let length = |from, to| nodes.position(to) - nodes.position(from);
        let follow = |node, tree: &mut Tree| {
            novelty.blocks(node, nodes.nearest(node)..=nodes.furthest(node), |end, cost| {
                tree.relax(
                    node,
                    end,
                    if is_own(node) && is_own(end) {
                        discount.apply(cost, length(node, end))
                    } else {
                        cost
                    },
                )
            });
        };
        self.search.extend(nodes, stop, follow, &mut || host.poll())?;
        let ends = settle(&mut self.search, nodes, round, host)?;
        let cut = |(from, to)| {
            let cost = self.search.between(from, to);
            let cost = if is_own(from) && is_own(to) {
                discount.undo(cost, length(from, to))
            } else {
                cost
            };
            Cut { end: nodes.position(to), cost }
        };
        let cuts = memory::collect(search::blocks(&ends).map(cut))?;
        self.search.rebase(ends.last().copied().unwrap_or(0));
        self.emitted += cuts.last().map_or(0, |cut| cut.end as u64);
        Ok(cuts)
    }
}
