//! What a compressor remembers, and what a repeat is worth to it at each distance.

use super::settings::Settings;
use crate::base::params::Model;
use crate::base::simd::log2;

/// Distances are rounded to this many steps in a window.
pub const STEPS: usize = 256;
/// The window's length in *units*. Ordering counts all lengths in such units, so that they fit in 16
/// bits whatever the window.
pub const WINDOW: u32 = 1 << 15;
pub const STEP: u32 = WINDOW / STEPS as u32;
/// The worth of a repeat at the least distance. Farther ones are worth a share of this.
const WHOLE: i32 = 256;
/// The share of its worth that a repeat loses each time its distance doubles. A farther match takes
/// more bits to code, and compressors miss it more often.
const LOSS_PER_DOUBLING: f32 = 0.05;

#[derive(Clone)]
pub struct Reach {
    pub model: Model,
    /// In bytes.
    pub window: u64,
    /// One n-gram in 2 to this power is sampled, unless memory asks for fewer.
    pub sampling_shift: u32,
    /// The worth of a repeat at each step of distance. It is 0 from the window's end on.
    pub worths: [i32; 2 * STEPS],
}

impl Reach {
    pub fn new(settings: &Settings) -> Self {
        let (model, window) = (settings.model, settings.window());
        // Wider windows hold more n-grams than are needed to tell items apart.
        let sampling_shift = window.ilog2().saturating_sub(18).max(3);
        let worths = std::array::from_fn(|step| match step {
            ..STEPS => (WHOLE as f32 * (1.0 - LOSS_PER_DOUBLING * log2(step as f32 + 1.0))) as i32,
            _ => 0,
        });
        Self { model, window, sampling_shift, worths }
    }

    /// The share of its bytes that a repeat at this distance saves. Unlike [`Self::worth`], this also
    /// tells apart distances that are far shorter than one step.
    pub fn share_saved(&self, units: u32) -> f32 {
        let doublings =
            log2((u64::from(units) * self.window / u64::from(WINDOW)) as f32 / 128.0 + 1.0);
        if units < WINDOW { (1.0 - 1.1 * LOSS_PER_DOUBLING * doublings).max(0.1) } else { 0.0 }
    }

    /// A length in units, rounded up. Anything over two windows counts as two.
    pub fn units(&self, bytes: u64) -> u16 {
        (bytes.min(2 * self.window) * u64::from(WINDOW)).div_ceil(self.window).min(u16::MAX.into())
            as u16
    }

    #[inline]
    pub fn worth(&self, units: u32) -> i32 {
        self.worths[(units / STEP).min(STEPS as u32) as usize]
    }
}
