//! The counts of one block whose two ends both move, for trying a cut in nearby places.

use super::formula::Sums;
use super::ranked::Occurrence;
use crate::base::error::Result;
use crate::base::memory;
use std::ops::Range;

/// Zeroing this many counts takes about as long as removing one symbol.
const WIPED_PER_STEP: usize = 16;

pub struct Mover {
    held: Range<usize>,
    /// The last one stands for all symbols that occur once, and stays 0.
    counts: Vec<u32>,
    sums: Sums,
}

impl Mover {
    pub fn new(single: usize) -> Result<Self> {
        Ok(Self { held: 0..0, counts: memory::filled(0, single + 1)?, sums: Sums::default() })
    }

    /// The most symbols that a move to `wanted` touches.
    pub fn distance(&self, wanted: &Range<usize>) -> usize {
        let sliding = self.held.start.abs_diff(wanted.start) + self.held.end.abs_diff(wanted.end);
        sliding.min(self.held.len() + wanted.len())
    }

    pub fn move_to(&mut self, wanted: Range<usize>, text: &[Occurrence], steps: &[u32]) -> Sums {
        // Wiping the counts is far quicker than taking a long block out symbol by symbol.
        let shared =
            self.held.end.min(wanted.end).saturating_sub(self.held.start.max(wanted.start));
        if self.held.len() > 2 * shared + self.counts.len() / WIPED_PER_STEP {
            self.counts.fill(0);
            (self.held, self.sums) = (0..0, Sums::default());
        }
        let outside = |a: &Range<usize>, b: &Range<usize>| {
            [a.start..a.end.min(b.start), a.start.max(b.end)..a.end]
                .map(|part| text.get(part).unwrap_or_default())
        };
        let (mut sums, single) = (self.sums, self.counts.len() as u32 - 1);
        for part in outside(&self.held, &wanted) {
            for &Occurrence { symbol, .. } in part {
                let count = &mut self.counts[symbol as usize];
                *count -= u32::from(symbol != single);
                sums.total -= i64::from(steps[*count as usize + 1]);
                sums.distinct -= u32::from(*count == 0);
            }
        }
        for part in outside(&wanted, &self.held) {
            for &Occurrence { symbol, .. } in part {
                let count = &mut self.counts[symbol as usize];
                sums.distinct += u32::from(*count == 0);
                sums.total += i64::from(steps[*count as usize + 1]);
                *count += u32::from(symbol != single);
            }
        }
        (self.held, self.sums) = (wanted, sums);
        sums
    }
}
