//! Prices any block of a numbered text, by moving the ends of a block whose counts are known.
//!
//! Searches ask about blocks that are near those before. So a few blocks' counts are kept, and the
//! one that has the least way to go is moved.

use super::formula::Sums;
use crate::base::error::Result;
use crate::base::memory;
use std::ops::Range;

/// Zeroing this many neighbouring counts takes about as long as looking up one symbol to zero its count.
const WIPED_PER_STEP: usize = 8;

pub struct Movers {
    movers: Vec<Mover>,
    /// How many blocks have been priced.
    uses: u64,
}

struct Mover {
    held: Range<usize>,
    /// A count for each symbol. The last is shared by all symbols that occur only once, and stays 0.
    counts: Vec<u32>,
    sums: Sums,
    last_used: u64,
}

impl Movers {
    /// `count` blocks, for a text whose symbols are at most `single`.
    pub fn new(count: usize, single: usize) -> Result<Self> {
        let mut movers = memory::with_capacity(count)?;
        for _ in 0..count {
            let counts = memory::zeroed(single + 1)?;
            movers.push(Mover { held: 0..0, counts, sums: Sums::default(), last_used: 0 });
        }
        Ok(Self { movers, uses: 0 })
    }

    pub fn sums<T: Copy + Into<u32>>(
        &mut self,
        wanted: Range<usize>,
        text: &[T],
        steps: &[u32],
    ) -> Sums {
        // A block that is far from all of them takes the one that has been idle the longest.
        let key = |Mover { held, last_used, .. }: &Mover| {
            let sliding = held.start.abs_diff(wanted.start) + held.end.abs_diff(wanted.end);
            (sliding.min(wanted.len()), *last_used)
        };
        self.uses += 1;
        let mover = self.movers.iter_mut().min_by_key(|mover| key(mover)).expect("there is one");
        mover.last_used = self.uses;
        mover.move_to(wanted, text, steps)
    }
}

impl Mover {
    fn move_to<T: Copy + Into<u32>>(
        &mut self,
        wanted: Range<usize>,
        text: &[T],
        steps: &[u32],
    ) -> Sums {
        // Zeroing a count is far quicker than taking a symbol out of the sums, so a block that
        // shares little with the wanted one is cleared.
        let shared =
            self.held.end.min(wanted.end).saturating_sub(self.held.start.max(wanted.start));
        if self.held.len() > 2 * shared {
            if self.held.len() > self.counts.len() / WIPED_PER_STEP {
                self.counts.fill(0);
            } else {
                let held = text.get(self.held.clone()).unwrap_or_default();
                held.iter().for_each(|&symbol| self.counts[symbol.into() as usize] = 0);
            }
            (self.held, self.sums) = (0..0, Sums::default());
        }
        let outside = |a: &Range<usize>, b: &Range<usize>| {
            [a.start..a.end.min(b.start), a.start.max(b.end)..a.end]
                .map(|part| text.get(part).unwrap_or_default())
        };
        let (mut sums, single) = (self.sums, self.counts.len() as u32 - 1);
        for part in outside(&self.held, &wanted) {
            for symbol in part.iter().map(|&symbol| symbol.into()) {
                let count = &mut self.counts[symbol as usize];
                *count -= u32::from(symbol != single);
                sums.total -= i64::from(steps[*count as usize + 1]);
                sums.distinct -= u32::from(*count == 0);
            }
        }
        for part in outside(&wanted, &self.held) {
            for symbol in part.iter().map(|&symbol| symbol.into()) {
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
