//! What each level and effort spends.

use super::reparse::{Opening, Passes};
use super::starting_prices::Start;
use crate::deflate::blocks::Effort;
use crate::deflate::matches::{Table, greedy, nearest};

#[derive(Clone, Copy)]
pub enum Parse {
    Greedy(greedy::Search),
    Priced(nearest::Search),
}

#[derive(Clone, Copy)]
pub struct Level {
    pub parse: Parse,
    /// Times that the blocks are parsed under their own prices and then planned again.
    pub rounds: usize,
    /// In each round; the exact ones only in the last few.
    passes: (usize, usize),
    /// Links followed for matches at other distances, before the first round; 0 for none.
    pub varied_depth: usize,
    /// For the last cuts. Earlier ones take less.
    cut_effort: usize,
    /// In bytes. Blocks of this length take the place of planned ones, to measure what those gain.
    pub equal_blocks: Option<usize>,
}

const fn greedy(shortest_followed: usize, depth: usize) -> Parse {
    Parse::Greedy(greedy::Search { shortest_followed, depth })
}

const fn priced(grams: &'static [usize], shortest_followed: usize, depth: usize) -> Parse {
    let slots = if grams.len() < 6 { Table::NARROW } else { Table::WIDE };
    Parse::Priced(nearest::Search { grams, slots, shortest_followed, depth })
}

const FEW: &[usize] = &[3, 5, 8];
const SOME: &[usize] = &[3, 5, 8, 16, 32];
const ALL: &[usize] = &[3, 4, 5, 6, 8, 16, 32];
const ONCE: Level = Level {
    parse: greedy(0, 0),
    rounds: 0,
    passes: (0, 0),
    varied_depth: 0,
    cut_effort: 0,
    equal_blocks: None,
};

#[rustfmt::skip]
static LEVELS: [Level; 12] = [
    Level { parse: greedy(32, 4),         cut_effort: 1, ..ONCE },
    Level { parse: greedy(8, 8),          cut_effort: 1, ..ONCE },
    Level { parse: priced(FEW, 16, 12),   cut_effort: 1, ..ONCE },
    Level { parse: priced(FEW, 16, 16),   cut_effort: 1, ..ONCE },
    Level { parse: priced(FEW, 16, 20),   cut_effort: 1, ..ONCE },
    Level { parse: priced(FEW, 14, 24),   cut_effort: 1, ..ONCE },
    Level { parse: priced(SOME, 10, 32),  cut_effort: 2, ..ONCE },
    Level { parse: priced(SOME, 7, 64),   cut_effort: 3, ..ONCE },
    Level { parse: priced(ALL, 7, 96),    cut_effort: 3, ..ONCE },
    Level { parse: priced(ALL, 7, 256),   cut_effort: 4, rounds: 1, passes: (1, 0), ..ONCE },
    Level { parse: priced(ALL, 7, 256),   cut_effort: 5, rounds: 1, passes: (2, 1), varied_depth: 1, ..ONCE },
    Level { parse: priced(ALL, 7, 256),   cut_effort: 7, rounds: 3, passes: (3, 1), varied_depth: 3, ..ONCE },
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
    pub fn new(level: usize, effort: usize, equal_blocks: Option<usize>) -> Self {
        let usual = LEVELS[level - 1];
        let scaled = |amount: usize| (amount * SCALES[effort - 1]).div_ceil(4);
        let more = effort.saturating_sub(USUAL_EFFORT);
        Self {
            rounds: scaled(usual.rounds),
            passes: (usual.passes.0 + more / 2, usual.passes.1 + more),
            varied_depth: scaled(usual.varied_depth),
            cut_effort: (usual.cut_effort + effort).saturating_sub(USUAL_EFFORT).clamp(1, 9),
            equal_blocks,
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
