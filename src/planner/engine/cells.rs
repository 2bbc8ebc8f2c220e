//! Streams the search that the `LZ` model asks for. Cuts are tried only on a coarse grid, whose steps are
//! called *cells*. So few candidates remain that every block between them is priced, which is the paper's search
//! with an epsilon of 0.

use super::settling::{self, first_unknown, stride};
use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::host::Host;
use crate::planner::models::CellModel;
use crate::planner::settings::Settings;
use optpart_partition::search::graph::Tree;
use optpart_partition::search::pruned::PrunedSearch;
use optpart_partition::search::{BIT, Cost, Cut, Node, Nodes, Sites};

/// The least and the most cells in the longest block. As far as those limits allow, a cell is
/// `USUAL_CELL` bytes long.
const CELLS: (usize, usize) = (64, 256);
const USUAL_CELL: usize = 2048;

/// What the search takes off the cost of the host's present blocks. The model can be wrong by a percent or
/// two, so the plan should differ from the present cuts only where it gains more than that.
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

    /// `length` is the block's, or 0 for a block that gets no discount.
    fn apply(self, cost: Cost, length: usize) -> Cost {
        cost - (cost / Self::LIMIT).min(self.per_byte * length as Cost)
    }

    fn undo(self, cost: Cost, length: usize) -> Cost {
        cost + (cost / (Self::LIMIT - 1)).min(self.per_byte * length as Cost)
    }
}

pub struct CellSearch {
    settings: Settings,
    model: CellModel,
    search: PrunedSearch,
    /// How much input this search has emitted. Once it has emitted any, position 0 lies on its grid.
    emitted: u64,
}

impl CellSearch {
    pub fn new(settings: &Settings, model: CellModel) -> Result<Self> {
        Ok(Self { settings: *settings, model, search: settling::new_search()?, emitted: 0 })
    }

    /// Chooses the sites at which cuts are tried. The choice does not depend on where a round starts,
    /// so neither does the plan.
    fn candidates<'a>(&self, view: &View, kept: &'a mut Vec<u32>) -> Result<Nodes<'a>> {
        let Nodes { sites, min_block, max_block, .. } = view.nodes;
        let cell = (max_block / (max_block / USUAL_CELL).clamp(CELLS.0, CELLS.1)).max(1);
        let sites = match sites {
            Sites::Grid { step, phase } => {
                let coarse = step * (cell / step).max(1);
                let leaves_a_length = min_block.next_multiple_of(coarse) <= max_block;
                let coarse = if leaves_a_length { coarse } else { max_block / step * step };
                // After a flush, the input may start between two of the host's sites. The first cell is
                // then shorter, so that all later ones start on sites.
                let phase = if self.emitted > 0 { 0 } else { phase };
                Sites::Grid { step: coarse, phase }
            }
            // Of the marks in each cell, the first and the last are kept. The gap from one cell's to the
            // next's is then a single page, which always fits in a block.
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

    /// Returns a test of whether a node is one of the host's present cuts. On a grid those are the multiples
    /// of the longest block. With marks they would depend on pages that have been emitted, so none counts.
    fn is_present<'a>(&self, nodes: &'a Nodes, round: Round) -> impl Fn(Node) -> bool + use<'a> {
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
        if first_unknown(nodes, round).is_none() {
            return Ok(Vec::new());
        }
        let mut costs = (self.model)(view, nodes, self.search.cursor(), &self.settings)?;
        let (is_present, discount) =
            (self.is_present(nodes, round), Discount::new(nodes.max_block));
        let present_length = |from, to| match is_present(from) && is_present(to) {
            true => nodes.position(to) - nodes.position(from),
            false => 0,
        };
        let follow = |node, tree: &mut Tree| {
            costs.blocks(node, nodes.nearest(node)..=nodes.furthest(node), &mut |end, cost| {
                tree.relax(node, end, discount.apply(cost, present_length(node, end)));
            });
        };
        let mut cuts = settling::advance(&mut self.search, nodes, round, follow, host)?;
        let mut from = 0;
        for cut in &mut cuts {
            cut.cost = discount.undo(cut.cost, present_length(from, cut.end));
            (from, cut.end) = (cut.end, nodes.position(cut.end));
        }
        self.emitted += nodes.position(from) as u64;
        Ok(cuts)
    }
}
