//! Picks some of an archive's entries, so that two orders can be compared in less time.
//!
//! What an order gains is in each entry's neighbours, so a sample is a few long stretches of one order.
//! It favours that order, since in the other its entries lose the neighbours that are outside it.

/// They are evenly spaced.
const STRETCHES: u64 = 4;
/// A stretch is this many windows long, so that the compressor's memory is full for half of it.
const WINDOWS_IN_A_STRETCH: u64 = 2;
const SHORTEST_STRETCH: u64 = 1 << 20;

/// The entries in some stretches of `order`, rising. `lengths` has every entry's bytes. It is `None` if
/// they would be over a quarter of the archive, and so save too little time.
pub fn stretches(order: &[usize], lengths: &[u64], window: u64) -> Option<Vec<usize>> {
    let total: u64 = lengths.iter().sum();
    let stretch = SHORTEST_STRETCH.max(WINDOWS_IN_A_STRETCH * window);
    let (period, mut offset) = (total.div_ceil(STRETCHES), 0);
    let mut sample = Vec::from_iter(order.iter().copied().filter(|&entry| {
        let is_taken = (offset % period).abs_diff(period / 2) < stretch / 2;
        offset += lengths[entry];
        is_taken
    }));
    sample.sort_unstable();
    let sampled: u64 = sample.iter().map(|&entry| lengths[entry]).sum();
    // Very long entries can leave the stretches nearly empty.
    (STRETCHES * stretch / 2..total / 4).contains(&sampled).then_some(sample)
}
