//! Picks some of an archive's entries, so that two orders can be compared in less time.
//!
//! The sample is a few long stretches of the given order. There each entry keeps its neighbours. In the
//! new order it loses those that are outside the sample, so the sample tends to understate the gain.

use super::arranging::Contents;

const STRETCHES: u64 = 4;
/// A stretch is this many windows long, so that most of it has a whole window before it.
const WINDOWS_IN_A_STRETCH: u64 = 2;
const SHORTEST_STRETCH: u64 = 1 << 20;
/// A sample of more than one part in this many would save too little time.
const LEAST_REDUCTION: u64 = 3;

/// The entries of the sample, rising, or `None` if the archive is too short to need one.
pub fn entries(contents: &dyn Contents, window: u64) -> Option<Vec<usize>> {
    let all = 0..contents.entries().len();
    let lengths = Vec::from_iter(all.clone().map(|entry| contents.length(entry)));
    let total: u64 = lengths.iter().sum();
    let (stretch, period) =
        (SHORTEST_STRETCH.max(WINDOWS_IN_A_STRETCH * window), total / STRETCHES);
    if period < LEAST_REDUCTION * stretch {
        return None;
    }
    let (mut offset, mut sampled) = (0, 0);
    let sample = Vec::from_iter(all.filter(|&entry| {
        let is_taken = (offset % period).abs_diff(period / 2) < stretch / 2;
        offset += lengths[entry];
        sampled += if is_taken { lengths[entry] } else { 0 };
        is_taken
    }));
    // Very long entries can make the stretches far longer than was meant, or leave them empty.
    (STRETCHES * stretch / 2..total / 2).contains(&sampled).then_some(sample)
}
