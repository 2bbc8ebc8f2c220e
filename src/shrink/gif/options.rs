//! How hard a GIF's frames are worked on, and whether they may keep a full table.

use super::encoder::LeastGain;
use crate::shrink::settings::Settings;

/// For each effort at level 12: `slots`, `tries`, and how many of [`GAINS`] are used. The time grows with
/// each, and at effort 5 it is about one and a half times that of `gifsicle -O3`.
const EFFORTS: [(usize, usize, usize); 9] = [
    (2, 4, 0),
    (3, 4, 0),
    (4, 8, 1),
    (5, 8, 1),
    (6, 16, 2),
    (8, 32, 3),
    (12, 64, 4),
    (16, 128, 5),
    (32, 256, 6),
];
/// Which rule for a growing table gives the shortest block differs from image to image, so several are
/// tried. Those that win most often come first.
const GAINS: [LeastGain; 6] = [
    LeastGain(2, 4),
    LeastGain(2, 0),
    LeastGain(5, 0),
    LeastGain(2, 2),
    LeastGain(1, 8),
    LeastGain(8, 0),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Deferring {
    Never,
    /// Only because the file already does.
    AsTheFileDoes,
    Asked,
}

#[derive(Clone, Copy)]
pub struct Options {
    /// How many coders the partitioner may keep.
    pub slots: usize,
    /// How many shorter strings the parse tries before each code.
    pub tries: usize,
    /// Each block is parsed with each of these, and once with no look ahead while its table grows.
    pub gains: &'static [LeastGain],
    pub deferring: Deferring,
}

impl Options {
    pub fn new(settings: &Settings, file_defers: bool) -> Self {
        let deferring = match (settings.deferred_clear, file_defers) {
            (true, _) => Deferring::Asked,
            (false, true) => Deferring::AsTheFileDoes,
            (false, false) => Deferring::Never,
        };
        // A lower level stands for a lower effort in proportion.
        let (slots, tries, gains) = EFFORTS[(settings.effort * settings.level).div_ceil(12) - 1];
        let (tries, gains) = if settings.recut_passes == 0 { (tries, gains) } else { (0, 0) };
        Self { slots, tries, gains: &GAINS[..gains], deferring }
    }
}
