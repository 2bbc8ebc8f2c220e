//! The table of levels: which parser each uses, how hard it searches, and how many times it parses
//! again. The `EFFORT` parameter scales a level's rounds and its search for cuts.

use super::{Settings, Strategy};
use crate::base::error::Result;
use crate::deflate::blocks::{Coding, Effort};
use crate::deflate::format::codes::{Counts, Smoothing};
use crate::deflate::format::{MAX_MATCH, WINDOW};
use crate::deflate::matches::{SearchParams, TWO_HASH_LENGTHS, Text};

/// How a text becomes tokens, from the quickest way to the best.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parser {
    /// Token by token, as in zlib.
    Quick,
    /// A shortest path over the matches at the places where a token is likely to start.
    Sparse,
    /// A shortest path over the matches at every position.
    Dense,
}

#[derive(Clone, Copy)]
pub struct Level {
    pub strategy: Strategy,
    pub parser: Parser,
    pub search: SearchParams,
    /// How many more times the first pass parses a slice whose first prices were a guess.
    pub retries: usize,
    pub rounds: Reparsing,
    /// The effort with which the final blocks are planned.
    cut_effort: usize,
    /// What takes the place of all that for a short text.
    pub short: Short,
}

/// The work after the first cuts, which only the dense parser has.
#[derive(Clone, Copy)]
pub struct Reparsing {
    /// How many times the blocks are parsed and cut again.
    pub count: usize,
    /// The most parses of each block in a round.
    pub passes: usize,
    /// The most further parses in a late round, priced by the block's real codeword lengths.
    pub exact_passes: usize,
    /// How deeply to look for matches that are farther, but have a cheaper distance code. 0 is not
    /// at all.
    pub per_code_depth: usize,
}

/// The settings for a small file or a flushed message. It always has the sparse parser, which takes
/// the least time to set up.
#[derive(Clone, Copy)]
pub struct Short {
    /// The longest text that counts as short.
    pub up_to: usize,
    /// This has a greater `first_depth` than a long text's. Flushed prose has many matches of 4 and
    /// 5 bytes, and comes out 2% larger than zlib's without them.
    pub search: SearchParams,
    pub retries: usize,
    /// How hard to look for codes whose table is shorter.
    pub smoothing: Smoothing,
}

/// A length that no match has.
const NEVER: usize = usize::MAX;
// What the rows of the table start from. The searches are named for how many hash lengths they have.
const TWO: SearchParams = SearchParams {
    hash_lengths: TWO_HASH_LENGTHS,
    depth: 4,
    first_depth: 2,
    long_length: NEVER,
    nice_length: 0,
};
const THREE: SearchParams = SearchParams { hash_lengths: &[3, 4, 7], long_length: 8, ..TWO };
const SEVEN: SearchParams = SearchParams {
    hash_lengths: &[3, 4, 5, 6, 8, 16, 32],
    depth: 128,
    long_length: 7,
    nice_length: NEVER,
    ..TWO
};
const SHORT: Short = Short { up_to: WINDOW, search: TWO, retries: 0, smoothing: Smoothing::Quick };
/// From level 10, a small file gets the dense parser too, unless it is tiny. So these settings are
/// mostly for flushed messages.
const MESSAGE: Short = Short {
    up_to: 400,
    search: SearchParams { depth: 256, first_depth: 64, nice_length: 32, ..THREE },
    retries: 2,
    smoothing: Smoothing::Rounds(2),
};
const BASE: Level = Level {
    strategy: Strategy::Default,
    parser: Parser::Sparse,
    search: TWO,
    retries: 0,
    rounds: Reparsing { count: 0, passes: 0, exact_passes: 0, per_code_depth: 0 },
    cut_effort: 1,
    short: SHORT,
};

#[rustfmt::skip]
static LEVELS: [Level; 12] = [
    /* 1 */ Level {
        parser: Parser::Quick,
        search: SearchParams { hash_lengths: &[3, 7], depth: 2, long_length: 32, ..TWO }, ..BASE },
    /* 2 */ Level {
        parser: Parser::Quick,
        search: SearchParams { hash_lengths: &[3, 5, 9], depth: 16, long_length: 5, ..TWO }, ..BASE },
    /* 3 */ Level { search: SearchParams { first_depth: 1, ..TWO }, ..BASE },
    /* 4 */ Level {
        search: SearchParams { depth: 8, first_depth: 2, long_length: 32, ..TWO },
        short: Short { search: SearchParams { depth: 12, first_depth: 4, long_length: 32, ..TWO }, ..SHORT },
        ..BASE },
    /* 5 */ Level {
        search: SearchParams { depth: 16, first_depth: 2, long_length: 16, ..TWO },
        short: Short { search: SearchParams { depth: 20, first_depth: 8, long_length: 16, ..TWO }, ..SHORT },
        ..BASE },
    /* 6 */ Level {
        search: SearchParams { depth: 32, first_depth: 3, long_length: 8, ..TWO },
        short: Short { search: SearchParams { depth: 32, first_depth: 24, long_length: 12, ..TWO }, ..SHORT },
        ..BASE },
    /* 7 */ Level {
        search: SearchParams { depth: 32, first_depth: 6, ..THREE }, cut_effort: 2,
        short: Short { search: SearchParams { depth: 48, first_depth: 24, ..THREE }, retries: 1, ..SHORT },
        ..BASE },
    /* 8 */ Level {
        search: SearchParams { depth: 96, first_depth: 16, nice_length: 4, ..THREE }, cut_effort: 3,
        short: Short { search: SearchParams { depth: 64, first_depth: 24, ..THREE }, retries: 1, ..SHORT },
        ..BASE },
    /* 9 */ Level {
        parser: Parser::Dense, search: SearchParams { depth: 96, nice_length: 64, ..SEVEN }, cut_effort: 3,
        short: Short { search: SearchParams { depth: 128, first_depth: 32, ..THREE }, retries: 2, ..SHORT },
        ..BASE },
    /* 10 */ Level {
        parser: Parser::Dense, search: SearchParams { nice_length: MAX_MATCH, ..SEVEN }, retries: 2,
        rounds: Reparsing { count: 1, passes: 1, exact_passes: 0, per_code_depth: 0 }, cut_effort: 4,
        short: Short { smoothing: Smoothing::Rounds(1), ..MESSAGE }, ..BASE },
    /* 11 */ Level {
        parser: Parser::Dense, search: SEVEN, retries: 2, cut_effort: 5, short: MESSAGE,
        rounds: Reparsing { count: 2, passes: 1, exact_passes: 1, per_code_depth: 1 }, ..BASE },
    /* 12 */ Level {
        parser: Parser::Dense, search: SEVEN, retries: 2, cut_effort: 7,
        short: Short { retries: 3, ..MESSAGE },
        rounds: Reparsing { count: 3, passes: 4, exact_passes: 2, per_code_depth: 2 }, ..BASE },
];

/// For each effort, what the number of rounds and `per_code_depth` are multiplied by, in quarters.
const SCALES: [usize; 9] = [1, 2, 3, 3, 4, 6, 8, 12, 20];
/// The effort that leaves a level as it is.
const USUAL_EFFORT: usize = 5;

impl Level {
    pub fn new(&Settings { level, effort, strategy, .. }: &Settings) -> Self {
        let Self { rounds, cut_effort, .. } = LEVELS[level - 1];
        let scaled = |amount: usize| (amount * SCALES[effort - 1]).div_ceil(4);
        let more = effort.saturating_sub(USUAL_EFFORT);
        let rounds = Reparsing {
            count: scaled(rounds.count),
            passes: rounds.passes + more / 2,
            exact_passes: rounds.exact_passes + more,
            per_code_depth: scaled(rounds.per_code_depth),
        };
        let cut_effort = (cut_effort + effort).saturating_sub(USUAL_EFFORT).clamp(1, 9);
        Self { strategy, rounds, cut_effort, ..LEVELS[level - 1] }
    }

    /// The effort for the cuts that are planned after this many rounds. Those that a later round
    /// will move get less.
    pub fn cuts(&self, rounds_done: usize) -> &'static Effort {
        let rough = self.cut_effort.min(4 + self.cut_effort.saturating_sub(7));
        Effort::level(if rounds_done < self.rounds.count { rough } else { self.cut_effort })
    }

    /// The effort of the highest level that has no rounds.
    pub fn cuts_without_rounds() -> &'static Effort {
        Effort::level(LEVELS[8].cut_effort)
    }

    /// The codes for a block of a long text.
    pub fn coding(&self, counts: &Counts) -> Result<Coding> {
        let rounds = Effort::level(self.cut_effort).smoothing_rounds;
        match (self.strategy, self.cut_effort) {
            (Strategy::Fixed, _) => Ok(Coding::fixed(counts)),
            (_, 1) => Ok(Coding::plain(counts)),
            _ => Coding::new(counts, Smoothing::Rounds(rounds)),
        }
    }

    /// Whether a text gets the [`Short`] settings. It always does if its history is 16 times as
    /// long, since the dense parser would spend most of its time on hashing that history again.
    /// The quick parser needs no such help.
    pub fn is_short(&self, text: &Text) -> bool {
        self.parser != Parser::Quick && text.len() <= self.short.up_to.max(text.history() / 16)
    }
}
