//! The counts of one block whose two ends both move, for trying a cut in nearby places.

use super::formula::Sums;
use super::tally::Tally;
use crate::error::Result;
use crate::memory;
use std::ops::Range;

pub struct Mover {
    held: Range<usize>,
    counts: Vec<u32>,
    sums: Sums,
}

impl Mover {
    pub fn new(alphabet: usize) -> Result<Self> {
        Ok(Self { held: 0..0, counts: memory::filled(0, alphabet)?, sums: Sums::default() })
    }

    /// How many symbols a move to `wanted` touches.
    pub fn distance(&self, wanted: &Range<usize>) -> usize {
        let sliding = self.held.start.abs_diff(wanted.start) + self.held.end.abs_diff(wanted.end);
        sliding.min(self.held.len() + wanted.len())
    }

    pub fn move_to(&mut self, wanted: Range<usize>, tally: &impl Tally, steps: &[u32]) -> Sums {
        let outside = |a: &Range<usize>, b: &Range<usize>| {
            [a.start..a.end.min(b.start), a.start.max(b.end)..a.end]
        };
        let mut sums = self.sums;
        for part in outside(&self.held, &wanted) {
            for index in part {
                let count = &mut self.counts[tally.symbol(index)];
                sums.total -= i64::from(steps[*count as usize]);
                *count -= 1;
                sums.distinct -= u32::from(*count == 0);
            }
        }
        for part in outside(&wanted, &self.held) {
            for index in part {
                let count = &mut self.counts[tally.symbol(index)];
                sums.distinct += u32::from(*count == 0);
                *count += 1;
                sums.total += i64::from(steps[*count as usize]);
            }
        }
        (self.held, self.sums) = (wanted, sums);
        sums
    }
}
