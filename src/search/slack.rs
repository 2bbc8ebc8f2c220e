//! How far the lazy search's lower bounds may overstate a block's cost.
//!
//! More slack means fewer prices and a dearer plan. The caller sets the most. The search uses less
//! where that matters, or is cheap:
//!
//! - It matters under a cost that rises in stairs, as with groups or padding. The choice of a start
//!   then decides much, which shows when the lead loses to another start by a large part of a block.
//!   Less slack there takes `FAST` from 3% over the optimum to 0.5%.
//! - It is cheap where the search takes long steps, as under a long header. Blocks are then few, and
//!   one too many can cost several percent.

use super::Cost;

/// The slack shrinks to no less than its most divided by this.
const MOST_TIGHTENING: u64 = 16;
/// The part of the slack that is given up when the lead loses by the cost of a whole block.
const TIGHTENING_FOR_A_LOSS: f32 = 0.4;
/// Steps of more nodes than this shrink the slack in proportion, to a quarter at most.
const LONG_STEP: u64 = 20;
/// At each step, the slack regains what it lacks divided by this.
const RECOVERY_DIVISOR: u64 = 128;
/// The slack shrinks only while the search's prices for a node stay under this divided by the most
/// slack, and under `MOST_ALLOWANCE`. By default that is 5 for `FAST`, and 20 for `BOUNDED`.
const ALLOWANCE_PPM: i64 = 3_600_000;
const MOST_ALLOWANCE: i64 = 64;

#[derive(Clone, Copy)]
pub struct Slack {
    /// The share of a block's cost that is in use, and the most, in units of 2^-32.
    share: u64,
    most: u64,
    /// How many prices for a node the search may average and still shrink the slack.
    allowance: i64,
    /// How many of those it has left over so far.
    credit: i64,
}

impl Slack {
    /// The most is in millionths of a block's cost, up to 1,500,000.
    pub fn new(most_ppm: i64) -> Self {
        let most = ((most_ppm as u64) << 32) / 1_000_000;
        let allowance = (ALLOWANCE_PPM / most_ppm.max(1)).min(MOST_ALLOWANCE);
        Self { share: most, most, allowance, credit: MOST_ALLOWANCE }
    }

    /// It rounds down, so that the most holds for the smallest costs too.
    #[inline]
    pub fn of(&self, cost: Cost) -> Cost {
        // Scaled so, the result is just the high word of the product.
        ((u128::from((cost as u64) << 2) * u128::from(self.share << 30)) >> 64) as Cost
    }

    /// Follows a step of this many nodes, which has taken this many prices. If the lead has lost to
    /// another start, `loss` is by how much, as a part of the winner's block.
    #[inline(always)]
    pub fn adapt(&mut self, step: usize, prices: i64, loss: Option<f32>) {
        let Self { share, most, .. } = self;
        *share += (*most - *share) / RECOVERY_DIVISOR;
        self.credit += step as i64 * self.allowance - prices;
        if self.credit < 0 {
            return;
        }
        if let Some(loss) = loss.map(|loss| loss.min(1.0)) {
            // Squaring leaves out the small losses that any change in the data brings.
            *share -= (*share as i64 as f32 * TIGHTENING_FOR_A_LOSS * loss * loss) as i64 as u64;
        }
        if step as u64 > LONG_STEP {
            *share = (*share).min(*most * LONG_STEP / (step as u64).min(4 * LONG_STEP));
        }
        *share = (*share).max(*most / MOST_TIGHTENING);
    }
}
