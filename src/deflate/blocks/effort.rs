//! What each level of `EFFORT` spends on deflate's blocks.

pub struct Effort {
    /// Earlier places that the model's parse tries for each match.
    pub chain: usize,
    /// Tokens between the coarse search's candidates.
    pub token_step: usize,
    /// Block starts that the coarse search keeps alive.
    pub beam_width: usize,
    /// Passes that move cuts by exact size, at some 50 times the price of the estimate.
    pub exact_passes: usize,
    /// Rounds of smoothing a block's code lengths against its table's own code.
    pub smoothing_rounds: usize,
    pub(super) care: Care,
}

/// What is done with the coarse search's cuts.
#[derive(PartialEq, PartialOrd)]
pub(super) enum Care {
    /// They are moved to within [`Care::ROUGH_STEP`] tokens of their best places, by the estimate
    /// alone. That loses 0.006% on the corpus, and saves two thirds of the time where blocks are many.
    Least,
    /// The same, but the search is repeated if the estimate was far too high. That gains 3% on
    /// tables of counters, and doubles their time.
    Rough,
    /// They are moved to their best places, and confirmed by exact sizes.
    Full,
}

impl Care {
    pub const ROUGH_STEP: usize = 16;
}

#[rustfmt::skip]
static LEVELS: [Effort; 9] = [
    Effort { chain:   1, token_step: 1024, beam_width:  4, exact_passes: 0, smoothing_rounds: 0, care: Care::Least },
    Effort { chain:   2, token_step:  512, beam_width:  6, exact_passes: 0, smoothing_rounds: 0, care: Care::Rough },
    Effort { chain:   4, token_step:  512, beam_width:  8, exact_passes: 0, smoothing_rounds: 1, care: Care::Rough },
    Effort { chain:   8, token_step:  256, beam_width:  8, exact_passes: 0, smoothing_rounds: 1, care: Care::Full },
    Effort { chain:  16, token_step:  256, beam_width: 11, exact_passes: 0, smoothing_rounds: 1, care: Care::Full },
    Effort { chain:  32, token_step:  128, beam_width: 24, exact_passes: 0, smoothing_rounds: 2, care: Care::Full },
    Effort { chain:  64, token_step:  128, beam_width: 32, exact_passes: 1, smoothing_rounds: 2, care: Care::Full },
    Effort { chain: 128, token_step:   64, beam_width: 48, exact_passes: 2, smoothing_rounds: 3, care: Care::Full },
    Effort { chain: 256, token_step:   32, beam_width: 64, exact_passes: 3, smoothing_rounds: 4, care: Care::Full },
];

impl Effort {
    pub fn level(level: usize) -> &'static Self {
        &LEVELS[level - 1]
    }
}
