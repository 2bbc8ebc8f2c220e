//! What each level and effort spends.

use super::reparse::{Opening, Passes};
use super::starting_prices::Start;
use crate::deflate::blocks::Effort;
use crate::deflate::matches::{Table, greedy, nearest};

#[derive(Clone, Copy)]
pub enum Parse {
    Greedy(greedy::Search),
    NearOptimal(nearest::Search),
}

#[derive(Clone, Copy)]
pub struct Level {
    pub parse: Parse,
    /// Times that the blocks are parsed under their own prices and then planned again.
    pub rounds: usize,
    /// In each round; the exact ones only in the last few.
    passes: (usize, usize),
    /// Chain depth in the search for matches for each distance code; 0 for no such search.
    pub per_code_depth: usize,
    /// For the last cuts. Earlier ones take less.
    cut_effort: usize,
}

const fn greedy(min_search_length: usize, depth: usize) -> Parse {
    Parse::Greedy(greedy::Search { min_search_length, depth })
}

const fn near_optimal(
    hash_lengths: &'static [usize],
    min_search_length: usize,
    depth: usize,
) -> Parse {
    let slots = if hash_lengths.len() < 6 { Table::NARROW } else { Table::WIDE };
    Parse::NearOptimal(nearest::Search { hash_lengths, slots, min_search_length, depth })
}

const FEW: &[usize] = &[3, 5, 8];
const SOME: &[usize] = &[3, 5, 8, 16, 32];
const ALL: &[usize] = &[3, 4, 5, 6, 8, 16, 32];
const ONCE: Level =
    Level { parse: greedy(0, 0), rounds: 0, passes: (0, 0), per_code_depth: 0, cut_effort: 0 };

#[rustfmt::skip]
static LEVELS: [Level; 12] = [
    Level { parse: greedy(32, 4),         cut_effort: 1, ..ONCE },
    Level { parse: greedy(8, 8),          cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW, 16, 12),   cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW, 16, 16),   cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW, 16, 20),   cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(FEW, 14, 24),   cut_effort: 1, ..ONCE },
    Level { parse: near_optimal(SOME, 10, 32),  cut_effort: 2, ..ONCE },
    Level { parse: near_optimal(SOME, 7, 64),   cut_effort: 3, ..ONCE },
    Level { parse: near_optimal(ALL, 7, 96),    cut_effort: 3, ..ONCE },
    Level { parse: near_optimal(ALL, 7, 256),   cut_effort: 4, rounds: 1, passes: (1, 0), ..ONCE },
    Level { parse: near_optimal(ALL, 7, 256),   cut_effort: 5, rounds: 1, passes: (2, 1), per_code_depth: 1 },
    Level { parse: near_optimal(ALL, 7, 256),   cut_effort: 7, rounds: 3, passes: (3, 1), per_code_depth: 3 },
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
