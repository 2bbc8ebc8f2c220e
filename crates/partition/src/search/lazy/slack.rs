//! How far the lazy search's lower bounds may overstate a block's cost.
//!
//! With more slack, fewer blocks are priced and the plan is dearer. The caller sets the most that may be
//! used. The search uses less in two cases, where the full slack would cost several percent:
//!
//! - The cost rises in stairs, as with groups or padding, so the exact start of a block matters. The sign
//!   of this is that another start beats the lead by a large part of a block's cost.
//! - The steps are long, as under a long header. Blocks are then few, so one too many matters. Long steps
//!   also price so few blocks that more can be afforded.

use crate::search::Cost;

/// The slack shrinks to no less than its most divided by this.
const MOST_TIGHTENING: u64 = 16;
/// The share of the slack that is given up when the lead is beaten by the cost of a whole block.
const TIGHTENING_FOR_A_LOSS: f32 = 0.4;
/// Steps of more nodes than this shrink the slack in proportion, to a quarter at most.
const LONG_STEP: u64 = 20;
/// At each step, the slack grows back by its distance from the most, divided by this.
const RECOVERY_DIVISOR: u64 = 128;
/// The *allowance* keeps the search quick. The slack shrinks only while the search has priced no more than
/// that many blocks for each node, on average. The allowance is this constant divided by the most slack,
/// up to `MOST_ALLOWANCE`. By default it is 5 for `FAST`, and 20 for `BOUNDED`.
const ALLOWANCE_PPM: i64 = 3_600_000;
const MOST_ALLOWANCE: i64 = 64;

#[derive(Clone, Copy)]
pub struct Slack {
    /// The slack now and at its most, as shares of a block's cost in units of 2^-32.
    share: u64,
    most: u64,
    allowance: i64,
    /// How many more blocks the search could have priced so far within its allowance.
    credit: i64,
}

impl Slack {
    /// `most_ppm` is in millionths of a block's cost, up to 1,500,000.
    pub fn new(most_ppm: i64) -> Self {
        let most = ((most_ppm as u64) << 32) / 1_000_000;
        let allowance = (ALLOWANCE_PPM / most_ppm.max(1)).min(MOST_ALLOWANCE);
        Self { share: most, most, allowance, credit: MOST_ALLOWANCE }
    }

    /// The slack for a block of this cost. It is rounded down, so that even a tiny cost keeps the bound.
    #[inline]
    pub fn of(&self, cost: Cost) -> Cost {
        // This is cost * share >> 32, scaled to be the high word of one multiplication.
        ((u128::from((cost as u64) << 2) * u128::from(self.share << 30)) >> 64) as Cost
    }

    /// Adjusts the slack after a step of `step` nodes that has priced `prices` blocks. If another start
    /// has beaten the lead, `loss` is by how much, as a share of the cost of that start's block.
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
