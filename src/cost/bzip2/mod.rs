//! The `BZIP2` model: prices a block from a filtered Burrows-Wheeler transform.

mod coder;
mod packing;
mod seams;
mod tiles;

use crate::error::Result;
use crate::params::Settings;
use crate::search::ledger::{Edge, Ledger, Oracle};
use crate::search::{self, BIT, Cost, Nodes};
use crate::workers::Poll;
use crate::{memory, workers};
use coder::Coder;
use packing::{CELL, Packed};
pub use packing::{fits, longest_fit};
use std::sync::Mutex;
use tiles::Tiles;

/// How far a block's packed length can be from that of its cells, in cells.
const CELL_ERROR: usize = 2;
/// By effort: candidates for each full block in the coarse search.
const GRID: [usize; 9] = [3, 4, 5, 6, 6, 9, 12, 14, 16];
/// By effort: how many times over the input may be priced when cuts are moved.
const PASSES: [usize; 9] = [0, 0, 0, 0, 4, 16, 32, 48, 48];

struct Predictor<'a> {
    bytes: &'a [u8],
    nodes: &'a Nodes<'a>,
    settings: &'a Settings,
    packed: Packed,
    tiles: Tiles,
    coders: Vec<Mutex<Coder>>,
    poll: Poll<'a>,
}

impl Oracle for Predictor<'_> {
    fn allows(&self, (from, to): Edge) -> bool {
        let (limit, cells) = (
            self.settings.bzip2_limit,
            self.packed.cells_before(to) - self.packed.cells_before(from),
        );
        let borderline =
            || cells <= limit / CELL + CELL_ERROR && fits(&self.bytes[from..to], limit);
        self.nodes.allow(self.nodes.at_or_before(from), self.nodes.at_or_before(to))
            && (cells + CELL_ERROR <= limit / CELL || borderline())
    }

    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
        let Self { settings, packed, tiles, coders, .. } = self;
        workers::map_longest_first(settings.threads, edges, self.poll, |worker, (from, to)| {
            let first = packed.cells_before(from);
            let end = packed.cells_before(to).max(first + 1);
            let mut coder = workers::own(&coders[worker])?;
            let cost =
                coder.price((end - first) * CELL, |output| tiles.transform(first, end, output))?;
            Ok(cost + settings.overhead_bits * BIT)
        })
    }
}

/// The host's own cuts, and the best seam in each stretch of `step` cells.
fn candidates(
    packed: &Packed,
    tiles: &Tiles,
    nodes: &Nodes,
    own: &[usize],
    step: usize,
) -> Result<Vec<usize>> {
    let cells = packed.cell_ends.len();
    let stretches = (step.div_ceil(2)..cells.saturating_sub(step / 2)).step_by(step);
    let seams =
        stretches.filter_map(|first| tiles.seam(first..cells.min(first + step), step.div_ceil(4)));
    let sites = seams.map(|border| nodes.sites.floor(packed.cell_ends[border - 1] as usize));
    let mut candidates = memory::collect([0].into_iter().chain(sites).chain(own.iter().copied()))?;
    candidates.sort_unstable();
    candidates.dedup();
    Ok(candidates)
}

/// Prices `own`, which is a legal plan, and the blocks between candidates. Then moves the best
/// plan's cuts by halving steps.
pub fn search(
    bytes: &[u8],
    nodes: &Nodes,
    own: &[usize],
    settings: &Settings,
    poll: Poll,
) -> Result<Ledger> {
    let Settings { bzip2_limit: limit, effort, threads, .. } = *settings;
    let packed = Packed::new(bytes, (own.len() * limit).min(bytes.len()) + 4 * CELL)?;
    let tiles = Tiles::new(&packed.bytes, limit / CELL + 2 * CELL_ERROR, threads)?;
    let coders = memory::collect((0..threads).map(|_| Mutex::default()))?;
    let step = (limit.min(packed.bytes.len()) / CELL / GRID[effort - 1]).max(1);
    let candidates = candidates(&packed, &tiles, nodes, own, step)?;
    let mut predictor = Predictor { bytes, nodes, settings, packed, tiles, coders, poll };

    let mut ledger = Ledger::default();
    let mut edges = memory::collect(search::blocks(own))?;
    for (index, &from) in candidates.iter().enumerate() {
        let blocks =
            candidates[index + 1..].iter().take(GRID[effort - 1] + 4).map(|&to| (from, to));
        blocks
            .filter(|&edge| predictor.allows(edge))
            .try_for_each(|edge| memory::push(&mut edges, edge))?;
    }
    ledger.require(edges, &mut predictor)?;

    ledger.budget = (PASSES[effort - 1] * bytes.len()) as i64;
    let steps =
        std::iter::successors(Some(bytes.len() / candidates.len() / 2), |step| Some(step / 2));
    for step in steps.take_while(|&step| step >= CELL) {
        ledger.nudge(bytes.len(), nodes.sites, |_| step, &mut predictor)?;
    }
    Ok(ledger)
}
