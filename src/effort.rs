//! What each level of `EFFORT` spends, all in one table.

pub struct Effort {
    /// Earlier places that the `DEFLATE` parse tries for each match.
    pub chain: usize,
    /// Tokens between the coarse search's candidates.
    pub token_step: usize,
    /// Block starts that the coarse search keeps alive.
    pub beam_width: usize,
    /// Passes that move cuts by exact size, at some 50 times the price of the estimate.
    pub exact_passes: usize,
    /// Rounds of smoothing a block's code lengths against its table's own code.
    pub smoothing_rounds: usize,
    /// Candidates for each full block in the `BZIP2` model's coarse search.
    pub bwt_grid: usize,
    /// How many times over the `BZIP2` model may price the input when it moves cuts.
    pub bwt_passes: usize,
    /// How many times over the input is measured, in tenths, when a model proposes the cuts.
    pub measured_tenths: usize,
    /// The same for `HOST`, whose proposals are rougher.
    pub host_tenths: usize,
}

const fn row(values: [usize; 9]) -> Effort {
    let [
        chain,
        token_step,
        beam_width,
        exact_passes,
        smoothing_rounds,
        bwt_grid,
        bwt_passes,
        measured_tenths,
        host_tenths,
    ] = values;
    Effort {
        chain,
        token_step,
        beam_width,
        exact_passes,
        smoothing_rounds,
        bwt_grid,
        bwt_passes,
        measured_tenths,
        host_tenths,
    }
}

#[rustfmt::skip]
static LEVELS: [Effort; 9] = [
    //   chain  step  beam  exact  smooth  grid  passes  measured  host
    row([    1, 1024,    4,     0,      0,    3,      0,       22,   30]),
    row([    2,  512,    6,     0,      0,    4,      0,       22,   40]),
    row([    4,  512,    8,     0,      1,    5,      0,       22,   60]),
    row([    8,  256,   10,     0,      1,    6,      0,       22,   80]),
    row([   16,  256,   16,     0,      1,    6,      4,       22,  115]),
    row([   32,  128,   24,     0,      2,    9,     16,       22,  160]),
    row([   64,  128,   32,     1,      2,   12,     32,       60,  240]),
    row([  128,   64,   48,     2,      3,   14,     48,      120,  400]),
    row([  256,   32,   64,     3,      4,   16,     48,      240,  640]),
];

impl Effort {
    pub fn level(level: usize) -> &'static Self {
        &LEVELS[level - 1]
    }
}
