//! What a compressor remembers, and what a repeat is worth to it at each distance.

use crate::base::error::{Error, Result};
use crate::base::params::{Config, Model, Param};
use crate::base::simd::log2;

/// Distances are told apart in this many steps to a window.
pub const STEPS: usize = 256;
/// Lengths count in units of which a window has this many, so that they fit in 16 bits.
pub const WINDOW: u32 = 1 << 15;
pub const STEP: u32 = WINDOW / STEPS as u32;
/// The worth of a gram that costs nothing.
const WHOLE: i32 = 256;
/// A farther match takes more bits to name, and is more often missed.
const LOSS_PER_DOUBLING: f32 = 0.05;

#[derive(Clone)]
pub struct Reach {
    pub model: Model,
    /// In bytes.
    pub window: u64,
    /// One gram in 2 to this power is sampled, unless memory asks for fewer.
    pub thinning: u32,
    /// By step, and 0 from the window's end on.
    pub worths: [i32; 2 * STEPS],
}

impl Reach {
    pub fn new(config: &Config) -> Result<Self> {
        let model = config.model;
        let window = match model {
            Model::Bzip2 if !config.is_set(Param::Window) => {
                100_000 * config.get(Param::Bzip2Level)
            }
            Model::Deflate | Model::Bzip2 | Model::Lz => config.get(Param::Window),
            _ => return Err(Error::InputKind),
        } as u64;
        // Wider windows hold more grams than are needed to tell items apart.
        let thinning = window.ilog2().saturating_sub(18).max(3);
        let worths = std::array::from_fn(|step| match step {
            ..STEPS => (WHOLE as f32 * (1.0 - LOSS_PER_DOUBLING * log2(step as f32 + 1.0))) as i32,
            _ => 0,
        });
        Ok(Self { model, window, thinning, worths })
    }

    /// The same as [`Self::worth`], but finer, for distances far below the window too.
    pub fn share_saved(&self, units: u32) -> f32 {
        let doublings =
            log2((u64::from(units) * self.window / u64::from(WINDOW)) as f32 / 128.0 + 1.0);
        if units < WINDOW { (1.0 - 1.1 * LOSS_PER_DOUBLING * doublings).max(0.1) } else { 0.0 }
    }

    /// Rounded up, and at most two windows.
    pub fn units(&self, bytes: u64) -> u16 {
        (bytes.min(2 * self.window) * u64::from(WINDOW)).div_ceil(self.window).min(u16::MAX.into())
            as u16
    }

    #[inline]
    pub fn worth(&self, units: u32) -> i32 {
        self.worths[(units / STEP).min(STEPS as u32) as usize]
    }
}
