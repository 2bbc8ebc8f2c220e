//! Replaces the nearest matches at each position by those that are cheapest under a block's prices.
//!
//! A nearer match is not always cheaper. In records of 20 bytes, say, the code for distance 20 may
//! be far shorter than that for distance 5. So this keeps the longest match known for each of the
//! 30 distance codes, walks the chains for more, and lists those that no cheaper code matches in
//! length. It takes a third of the time of levels 11 and 12, and makes text, code and images 0.2 to
//! 0.3% smaller.

use super::candidate::Candidate;
use super::hash_chains::{self, Prev};
use super::table::SLOTS;
use super::text::View;
use super::{HashChains, Table, Text};
use crate::base::simd::{self, COMPARED, Kernel, ROW, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH};
use std::hint::select_unpredictable;
use std::ops::Range;

/// The distance codes, rounded up to two vectors.
const CODES: usize = 2 * ROW;
/// The chains of this many hash lengths, the shortest ones, are walked side by side.
const WALKED: usize = 6;

/// For each code, all ones at the codes that are dearer.
type Dearer = [[u16; CODES]; CODES];

pub struct Finder {
    /// The entries that are visited in each chain.
    depth: usize,
    /// For each code, the longest match known at the next position.
    longest: [Candidate; CODES],
}

impl Finder {
    pub fn new(depth: usize) -> Self {
        Self { depth, longest: [Candidate::default(); CODES] }
    }

    /// Rewrites the table's rows for a block, given the price of each distance code. Blocks must
    /// come in order, and the table must have no skips.
    #[inline(never)]
    pub fn find(
        &mut self,
        text: &Text,
        block: Range<usize>,
        chains: &mut HashChains,
        prices: &[u32],
        table: &mut Table,
    ) {
        debug_assert!(table.skips(block.clone()).is_empty());
        let dearer = &std::array::from_fn(|code| {
            std::array::from_fn(|other| u16::MAX * u16::from(prices[code] < prices[other]))
        });
        for start in block.clone().step_by(chains.strip()) {
            let positions = start..block.end.min(start + chains.strip());
            chains.advance(text, positions.end);
            simd::run(Strip { finder: self, text, positions, chains, dearer, table });
        }
    }
}

struct Strip<'a> {
    finder: &'a mut Finder,
    text: &'a Text,
    positions: Range<usize>,
    chains: &'a HashChains<'a>,
    dearer: &'a Dearer,
    table: &'a mut Table,
}

impl Kernel for Strip<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, vectors: impl Vectors) {
        let Self { finder: Finder { depth, longest }, text, positions, chains, dearer, table } =
            self;
        let prevs: &[Prev; WALKED] = chains.prevs();
        for at in positions {
            let (view, row) = (text.view(at), table.rows(at)[0]);
            for found in row {
                let known = &mut longest[found.code() % CODES];
                *known = found.candidate().max(*known);
            }
            let mut dists = [0; WALKED];
            for (dist, prev) in dists.iter_mut().zip(prevs) {
                *dist = hash_chains::distance_minus_1(prev, at);
            }
            // Deep in a run or a short period, every entry gives the same match at a farther distance.
            let best = row[SLOTS - 1];
            let is_in_run = best.length() == MAX_MATCH && best.distance_minus_1() < MAX_MATCH;
            for _ in 0..if is_in_run { 0 } else { *depth } {
                let mut nearest = usize::MAX;
                for (dist, prev) in dists.iter_mut().zip(prevs) {
                    *dist = hash_chains::farther(prev, at, *dist);
                    nearest = nearest.min(*dist);
                }
                if nearest >= view.reach {
                    break;
                }
                try_distances(vectors, view, dists, longest);
            }
            table.store(at, &[choose(vectors, longest, dearer)]);
            longest.iter_mut().for_each(|known| *known = known.shortened());
        }
    }
}

/// Keeps the match at each of `dists` if it is the longest for its code.
#[inline(always)]
fn try_distances(
    v: impl Vectors,
    view: View,
    dists: [usize; WALKED],
    longest: &mut [Candidate; CODES],
) {
    // All comparisons come first, so that none waits for the store after the one before.
    let mut found = [(0, Candidate::default()); WALKED];
    for (found, dist) in found.iter_mut().zip(dists) {
        let dist = view.within_reach(dist);
        *found = (Candidate::new(0, dist).code(), Candidate::new(view.common(v, dist, 0), dist));
    }
    for (code, mut found) in found {
        let (known, dist) = (&mut longest[code], found.distance_minus_1());
        if found.length() == COMPARED {
            // Most long matches fail where the known one does, which one comparison tells.
            let last = known.length().saturating_sub(COMPARED - 1);
            if known.length() < MAX_MATCH && view.common(v, dist, last) == COMPARED {
                let sure = if dist == known.distance_minus_1() { known.length() } else { COMPARED };
                found = Candidate::new(view.extend(v, dist, sure, MAX_MATCH), dist);
            }
        }
        *known = found.max(*known);
    }
}

/// A row of the matches that are longer than all with a cheaper code. The longest of all comes last.
#[inline(always)]
fn choose(v: impl Vectors, longest: &[Candidate; CODES], dearer: &Dearer) -> [Candidate; SLOTS] {
    let lengths = longest.map(|found| found.length() as u16);
    let halves: &[[u16; ROW]] = lengths.as_chunks().0;
    let own = [v.load(&halves[0]), v.load(&halves[1])];
    // For each code, the longest match at a cheaper one.
    let mut to_beat = [v.splat(MIN_MATCH as u16 - 1); 2];
    let mut present = v.above(own, to_beat);
    while present != 0 {
        let code = present.trailing_zeros() as usize % CODES;
        for (to_beat, dearer) in to_beat.iter_mut().zip(dearer[code].as_chunks().0) {
            *to_beat = v.max(*to_beat, v.min(v.splat(lengths[code]), v.load(dearer)));
        }
        present &= present - 1;
    }
    let best = longest.iter().copied().fold(Candidate::default(), Candidate::max);
    let (mut left, mut row) = (v.above(own, to_beat) & !(1 << best.code()), [best; SLOTS]);
    for slot in &mut row[..SLOTS - 1] {
        let next = &longest[left.trailing_zeros() as usize % CODES];
        *slot = *select_unpredictable(left == 0, &best, next);
        left &= left.wrapping_sub(1);
    }
    row
}
