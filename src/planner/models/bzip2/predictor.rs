//! The search of the `BZIP2` model. It prices the blocks between some likely cuts, tries shorter blocks
//! too, and then moves the best plan's cuts.

use super::coder::Coder;
use super::packing::{self, CELL, Packed, fits, longest_fit};
use super::tiles::{self, Tiles};
use crate::base::error::Result;
use crate::base::{memory, workers};
use crate::planner::settings::Settings;
use optpart_partition::search::Poll;
use optpart_partition::search::ledger::{Edge, Ledger, Oracle, Spending};
use optpart_partition::search::{self, BIT, Cost, Nodes};
use std::sync::Mutex;

/// A block is priced as whole cells. Its real packed length can differ from theirs by up to this many
/// cells.
const CELL_ERROR: usize = 2;
/// For each effort, how many candidate cuts lie in a block of full length.
const GRID: [usize; 9] = [3, 4, 5, 6, 6, 9, 12, 14, 16];
/// For each effort, the budget for moving cuts, as a multiple of the input's length.
const PASSES: [usize; 9] = [0, 0, 0, 0, 4, 16, 32, 48, 48];
/// Costs come from a sample of the rows only if blocks are at least this long, and only up to this
/// effort.
const LEAST_SAMPLED: usize = 450_000;
const MOST_SAMPLED_EFFORT: usize = 5;
/// Data counts as regular, and is searched more closely, if very short blocks save over 1/25 of its
/// size, or if any cuts save over 1/8.
const SHORT_BLOCKS_GAIN_DIVISOR: Cost = 25;
const ANY_GAIN_DIVISOR: Cost = 8;
/// The levels of libbz2 whose block sizes are searched too, on regular data.
const LOWER_LEVELS: [usize; 3] = [1, 2, 4];

struct Predictor<'a> {
    bytes: &'a [u8],
    nodes: &'a Nodes<'a>,
    settings: &'a Settings,
    packed: Packed,
    tiles: Tiles,
    /// How many rows of the real transform each row of the tiles stands for. It is 1 unless they are
    /// sampled.
    share: u32,
    coders: Vec<Mutex<Coder>>,
    poll: Poll<'a>,
}

impl Oracle for Predictor<'_> {
    fn allows(&self, (from, to): Edge) -> bool {
        let (limit, cells) = (
            packing::limit(self.settings),
            self.packed.cells_before(to) - self.packed.cells_before(from),
        );
        let borderline =
            || cells <= limit / CELL + CELL_ERROR && fits(&self.bytes[from..to], limit);
        self.nodes.allow_positions((from, to))
            && (cells + CELL_ERROR <= limit / CELL || borderline())
    }

    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
        let Self { settings, packed, tiles, share, coders, .. } = self;
        workers::map_longest_first(settings.threads, edges, self.poll, |worker, (from, to)| {
            let first = packed.cells_before(from);
            let end = packed.cells_before(to).max(first + 1);
            let mut coder = workers::own(&coders[worker])?;
            let cost = coder.price((end - first) * CELL, *share, |output| {
                tiles.transform(first, end, *share > 1, output)
            })?;
            Ok(cost + settings.overhead_bits * BIT)
        })
    }
}

/// The candidate cuts: the host's present ones, and the best boundary in each stretch of `step` cells.
fn candidates(
    packed: &Packed,
    tiles: &Tiles,
    nodes: &Nodes,
    present: &[usize],
    step: usize,
) -> Result<Vec<usize>> {
    let cells = packed.cell_ends.len();
    let stretches = (step.div_ceil(2)..cells.saturating_sub(step / 2)).step_by(step);
    let boundaries = stretches
        .filter_map(|first| tiles.boundary(first..cells.min(first + step), step.div_ceil(4)));
    let sites = boundaries.map(|border| nodes.sites.floor(packed.cell_ends[border - 1] as usize));
    let mut candidates =
        memory::collect([0].into_iter().chain(sites).chain(present.iter().copied()))?;
    candidates.sort_unstable();
    candidates.dedup();
    Ok(candidates)
}

/// Whether sampled costs agree with full ones, on one long and one short block. They do not on data
/// that has few contexts, or very regular ones.
fn sample_is_fair(present: &[usize], predictor: &mut Predictor) -> Result<bool> {
    let (from, to) = search::blocks(present).nth((present.len() - 1) / 2).unwrap_or_default();
    let probes = [(from, to), (from + (to - from) * 4 / 9, from + (to - from) * 5 / 9)];
    let sampled = predictor.price(&probes)?;
    let share = std::mem::replace(&mut predictor.share, 1);
    let whole = predictor.price(&probes)?;
    predictor.share = share;
    let [long, short] = [0, 1].map(|probe| sampled[probe] as f32 / whole[probe] as f32);
    Ok((0.7..1.4).contains(&long) && (0.9..1.1).contains(&(short / long)))
}

/// Some data, such as counters, compresses best in blocks that are far shorter than the distance
/// between candidates. So each block of the plan is divided into equal parts, and its middle part is
/// priced. If that costs less than its share, all parts are priced. The parts are then divided again in
/// the same way.
fn try_short_blocks(ledger: &mut Ledger, predictor: &mut Predictor) -> Result<()> {
    const PARTS: [usize; 4] = [9, 3, 2, 2];
    const SHORTEST: usize = 8 << 10;
    let (end, sites) = (predictor.bytes.len(), predictor.nodes.sites);
    let settled = ledger.best_ends(end)?;
    let mut open = memory::collect(search::blocks(&settled))?;
    ledger.budget = i64::MAX;
    for (round, parts) in PARTS.into_iter().enumerate() {
        let part = |(from, to): Edge, index: usize| {
            let border = |index: usize| {
                if index == parts {
                    to
                } else {
                    sites.floor(from + (to - from) / parts * index).max(from)
                }
            };
            (border(index), border(index + 1))
        };
        open.retain(|(from, to)| to - from >= parts * SHORTEST);
        ledger.consider(
            &memory::collect(open.iter().map(|&block| [part(block, parts / 2)]))?,
            predictor,
        )?;
        let promising = open.iter().filter(|&&block| {
            ledger.cost(part(block, parts / 2)) < ledger.cost(block) / parts as Cost
        });
        let all = memory::collect(
            promising.flat_map(|&block| (0..parts).map(move |index| [part(block, index)])),
        )?;
        ledger.consider(&all, predictor)?;
        // Ninths and thirds are tried on every block. Halves are tried only on the blocks that those
        // have changed.
        let ends = ledger.best_ends(end)?;
        if round > 0 {
            let is_new = |&(from, to): &Edge| {
                settled.binary_search(&to).is_err()
                    || (from > 0 && settled.binary_search(&from).is_err())
            };
            open = memory::collect(search::blocks(&ends).filter(is_new))?;
        } else {
            open = memory::collect(search::blocks(&settled).chain(search::blocks(&ends)))?;
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Full,
    /// The costs need only rank the plans, so they may come from a sample.
    Rough,
}

/// Prices the host's `present` blocks and the blocks between candidates, and then moves the best plan's cuts
/// by ever smaller steps.
///
/// Also returns whether the data is so regular that a closer search would pay. In that case a sampled
/// search may have given up, and returns an empty ledger.
fn search_once(
    bytes: &[u8],
    nodes: &Nodes,
    present: &[usize],
    settings: &Settings,
    precision: Precision,
    poll: Poll,
) -> Result<(Ledger, bool)> {
    let sampled = precision == Precision::Rough;
    let (limit, Settings { effort, threads, .. }) = (packing::limit(settings), *settings);
    let packed =
        Packed::new(bytes, present.len().saturating_mul(limit).min(bytes.len()) + 4 * CELL)?;
    let tiles = Tiles::new(&packed.bytes, limit / CELL + 2 * CELL_ERROR, sampled, threads)?;
    let coders = memory::collect((0..threads).map(|_| Mutex::default()))?;
    let step = (limit.min(packed.bytes.len()) / CELL / GRID[effort - 1]).max(1);
    let candidates = candidates(&packed, &tiles, nodes, present, step)?;
    let share = if sampled { tiles::SAMPLING } else { 1 };
    let mut predictor = Predictor { bytes, nodes, settings, packed, tiles, share, coders, poll };

    if sampled && !sample_is_fair(present, &mut predictor)? {
        return Ok((Ledger::default(), true));
    }

    let mut ledger = Ledger::default();
    let mut edges = memory::collect(search::blocks(present))?;
    for (index, &from) in candidates.iter().enumerate() {
        let blocks =
            candidates[index + 1..].iter().take(GRID[effort - 1] + 4).map(|&to| (from, to));
        blocks
            .filter(|&edge| predictor.allows(edge))
            .try_for_each(|edge| memory::push(&mut edges, edge))?;
    }
    ledger.require(edges, &mut predictor)?;

    let coarse = ledger.total(&ledger.best_ends(bytes.len())?);
    try_short_blocks(&mut ledger, &mut predictor)?;
    let best = ledger.total(&ledger.best_ends(bytes.len())?);
    let is_regular = coarse - best > coarse / SHORT_BLOCKS_GAIN_DIVISOR
        || ledger.total(present) - best > best / ANY_GAIN_DIVISOR;
    ledger.budget = PASSES[effort - 1] as i64 * bytes.len() as i64;
    let steps =
        std::iter::successors(Some(bytes.len() / candidates.len() / 2), |step| Some(step / 2));
    for step in steps.take_while(|&step| step >= CELL) {
        Spending { ledger: &mut ledger, nodes, oracle: &mut predictor }.nudge(|_| step)?;
    }
    Ok((ledger, is_regular))
}

/// The costs of many blocks, with the `present` ones among them.
///
/// On very regular data, the searches of smaller block sizes are made too, so that a higher
/// level does no worse than a lower one.
pub fn search(
    bytes: &[u8],
    nodes: &Nodes,
    present: &[usize],
    settings: &Settings,
    precision: Precision,
    poll: Poll,
) -> Result<Ledger> {
    let sampled = precision == Precision::Rough
        && settings.effort <= MOST_SAMPLED_EFFORT
        && packing::limit(settings).min(bytes.len()) >= LEAST_SAMPLED;
    let precision = if sampled { Precision::Rough } else { Precision::Full };
    let (mut ledger, is_regular) = search_once(bytes, nodes, present, settings, precision, poll)?;
    if !is_regular {
        return Ok(ledger);
    }
    if sampled {
        ledger = search_once(bytes, nodes, present, settings, Precision::Full, poll)?.0;
    }
    for smaller in LOWER_LEVELS.map(|bzip2_level| Settings { bzip2_level, ..*settings }) {
        let limit = packing::limit(&smaller);
        if limit >= packing::limit(settings) {
            break;
        }
        let reach = |from| {
            let from = nodes.position(from);
            let ahead = &bytes[from..bytes.len().min(from + nodes.max_block)];
            nodes.at_or_before(from + longest_fit(ahead, limit))
        };
        let ends = nodes.longest_blocks(nodes.last(), reach)?;
        if nodes.allow_plan(&ends, nodes.last()) {
            let present = memory::collect(ends.iter().map(|&end| nodes.position(end)))?;
            ledger
                .absorb(search_once(bytes, nodes, &present, &smaller, Precision::Full, poll)?.0)?;
        }
    }
    Ok(ledger)
}
