//! What each level and effort spends.

use super::first_pass::Rivalry;
use super::reparse::{Opening, Passes};
use super::starting_prices::Start;
use super::{first_pass, quick};
use crate::deflate::blocks::Effort;
use crate::deflate::format::MAX_MATCH;
use crate::deflate::matches::lazy::Lookahead;
use crate::deflate::matches::{Table, lazy, nearest};

#[derive(Clone, Copy)]
pub enum Parse {
    Quick(quick::Search),
    NearOptimal(first_pass::Search),
}

#[derive(Clone, Copy)]
pub struct Level {
    pub parse: Parse,
    /// Times that the blocks are parsed under their own prices and then planned again.
    pub rounds: usize,
    /// In each round; the exact ones only in the last few.
    passes: (usize, usize),
    /// Chain depth in the search for matches for each distance code; 0 for no such search. It
    /// needs a table in which no position is skipped.
    pub per_code_depth: usize,
    /// For the last cuts. Earlier ones take less.
    cut_effort: usize,
}

const fn quick(
    hash_lengths: &'static [usize],
    min_search_length: usize,
    near: usize,
    depth: usize,
    lookahead: Lookahead,
) -> Parse {
    let matches = lazy::Search { min_search_length, near, depth, lookahead };
    Parse::Quick(quick::Search { hash_lengths, matches })
}

const fn near_optimal(
    hash_lengths: &'static [usize],
    min_search_length: usize,
    depth: usize,
    nice_length: usize,
    rivalry: Rivalry,
) -> Parse {
    let slots = if hash_lengths.len() < 6 { Table::NARROW } else { Table::WIDE };
    let matches = nearest::Search { hash_lengths, slots, min_search_length, depth, nice_length };
    Parse::NearOptimal(first_pass::Search { matches, rivalry })
}

const USUAL: Rivalry = Rivalry { follow_up: 1.015, again: 0.997, thorough: (0.99, 1.04) };
const KEEN: Rivalry = Rivalry { follow_up: 1.025, again: 1.005, thorough: (1.0, 1.05) };
/// Nice lengths: positions are skipped only where two longest matches' worth repeats, or nowhere.
const RUNS: usize = 2 * MAX_MATCH;
const NONE: usize = usize::MAX;
const FEW: &[usize] = &[3, 5, 8];
const SOME: &[usize] = &[3, 5, 8, 16, 32];
const ALL: &[usize] = &[3, 4, 5, 6, 8, 16, 32];
const ONCE: Level = Level {
    parse: quick(&[], 0, 0, 0, Lookahead::Glance),
    rounds: 0,
    passes: (0, 0),
    per_code_depth: 0,
    cut_effort: 0,
};

#[rustfmt::skip]
static LEVELS: [Level; 12] = [
    Level { parse: quick(&[3, 6], 16, 32, 4, Lookahead::Glance), cut_effort: 1, ..ONCE },
    Level { parse: quick(FEW,      7, 64, 12, Lookahead::Search), cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW,  12,   6,   12, USUAL), cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW,  14,   8,   16, USUAL), cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW,  14,  16,   24, USUAL), cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW,  14,  24,   28, USUAL), cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(SOME, 10,  32,   48, KEEN),  cut_effort: 2, ..ONCE },
    Level { parse: near_optimal(SOME,  7,  64, RUNS, KEEN),  cut_effort: 3, ..ONCE },
    Level { parse: near_optimal(ALL,   7,  96, RUNS, KEEN),  cut_effort: 3, ..ONCE },
    Level { parse: near_optimal(ALL,   7, 256, RUNS, KEEN),  cut_effort: 4, rounds: 1, passes: (1, 0), ..ONCE },
    Level { parse: near_optimal(ALL,   7, 256, NONE, KEEN),  cut_effort: 5, rounds: 1, passes: (2, 1), per_code_depth: 1 },
    Level { parse: near_optimal(ALL,   7, 256, NONE, KEEN),  cut_effort: 7, rounds: 3, passes: (3, 1), per_code_depth: 3 },
];

/// By effort, in quarters: what the rounds and the search for other distances are multiplied by.
const SCALES: [usize; 9] = [1, 2, 3, 3, 4, 6, 8, 12, 20];
/// The effort that leaves a level as it is.
const USUAL_EFFORT: usize = 5;
/// The most effort spent on cuts that a later round will move.
const ROUGH_EFFORT: usize = 4;

/// How the rounds begin, in turn.
const OPENINGS: [Opening; 12] = [
    Opening::Flattened,
    Opening::Fresh(Start::Even),
    Opening::Settled,
    Opening::Fresh(Start::Near),
    Opening::Flattened,
    Opening::Settled,
    Opening::Fresh(Start::Literals),
    Opening::Fresh(Start::Long),
    Opening::Flattened,
    Opening::Fresh(Start::Matches),
    Opening::Settled,
    Opening::Settled,
];

impl Level {
    pub fn new(level: usize, effort: usize) -> Self {
        let usual = LEVELS[level - 1];
        let scaled = |amount: usize| (amount * SCALES[effort - 1]).div_ceil(4);
        let more = effort.saturating_sub(USUAL_EFFORT);
        Self {
            rounds: scaled(usual.rounds),
            passes: (usual.passes.0 + more / 2, usual.passes.1 + more),
            per_code_depth: scaled(usual.per_code_depth),
            cut_effort: (usual.cut_effort + effort).saturating_sub(USUAL_EFFORT).clamp(1, 9),
            ..usual
        }
    }

    pub fn passes(&self, round: usize) -> Passes {
        let exact = if round + 1 + self.rounds / 5 >= self.rounds { self.passes.1 } else { 0 };
        // One pass is too few to settle again.
        let opening =
            if self.passes.0 > 1 { OPENINGS[round % OPENINGS.len()] } else { Opening::Settled };
        Passes { opening, loose: self.passes.0, exact }
    }

    /// For the cuts that are planned after this many rounds.
    pub fn cuts(&self, rounds: usize) -> &'static Effort {
        let rough = self.cut_effort.min(ROUGH_EFFORT + self.cut_effort.saturating_sub(7));
        Effort::level(if rounds < self.rounds { rough } else { self.cut_effort })
    }

    /// `None` if tables are written as an ordinary compressor would.
    pub fn smoothing_rounds(&self) -> Option<usize> {
        (self.cut_effort > 1).then(|| Effort::level(self.cut_effort).smoothing_rounds)
    }
}
