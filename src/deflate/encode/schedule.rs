//! When a rival parse is tried: on the next slice while it does well, and ever more rarely while it
//! does not.

/// In slices.
const LONGEST_INTERVAL: usize = 32;
const GROWTH: usize = 4;

pub struct Schedule {
    wait: usize,
    interval: usize,
}

impl Schedule {
    /// The first trial comes after `wait` slices, and if that fails, the second `interval` later.
    pub fn new(wait: usize, interval: usize) -> Self {
        Self { wait: wait + 1, interval }
    }

    /// To be asked once for each slice.
    pub fn is_due(&mut self) -> bool {
        self.wait = self.wait.saturating_sub(1);
        self.wait == 0
    }

    pub fn record(&mut self, did_well: bool) {
        self.wait = if did_well { 1 } else { self.interval };
        self.interval = if did_well { 1 } else { LONGEST_INTERVAL.min(GROWTH * self.interval) };
    }
}
