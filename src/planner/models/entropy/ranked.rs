//! Windows over a large alphabet, in space that is linear in the text (the second structure in the
//! paper's Section 4).
//!
//! All positions are listed by symbol. How often a symbol occurs in a window is then the difference of
//! two places in that list. Only frequent symbols have a counter for each window. A rare one's counts
//! are worked out when it is removed.

use super::formula::Sums;
use super::grams::Numbered;
use super::lanes::Lanes;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, LANES};

const PREFETCH_DISTANCE: usize = 4;

#[derive(Clone, Copy)]
pub struct Occurrence {
    /// Frequent symbols have the lowest numbers, and those that occur once share the highest.
    pub symbol: u32,
    /// Its place in `positions`.
    rank: u32,
}

impl From<Occurrence> for u32 {
    fn from(occurrence: Occurrence) -> Self {
        occurrence.symbol
    }
}

pub struct Ranked {
    pub text: Vec<Occurrence>,
    /// The text's positions, by symbol and then rising.
    positions: Vec<u32>,
    /// For each symbol, two indices in `positions`: that of its first occurrence that the windows' start has
    /// not passed, and the one after its last occurrence.
    next: Vec<u32>,
    limits: Vec<u32>,
    /// How many symbols are frequent. The rest share the next row of counters, as scratch.
    frequent: u32,
    lanes: Lanes,
}

impl Ranked {
    pub fn new(
        Numbered { text, alphabet }: Numbered,
        windows: usize,
        start: usize,
    ) -> Result<Self> {
        // With this threshold, the counters take at most two words for each symbol of the text.
        let least_frequent = (windows as u32).div_ceil(2).max(2);
        let mut counts = memory::filled(0u32, alphabet)?;
        text.iter().for_each(|&symbol| counts[symbol as usize] += 1);
        // Symbols of like frequency get neighbouring numbers, so the common ones share cache lines.
        let tier = |count: u32| (count / least_frequent).leading_zeros() as usize;
        let mut free = [0; 33];
        counts.iter().filter(|&&count| count > 1).for_each(|&count| free[tier(count)] += 1);
        let single = free.iter_mut().fold(0, |sum, size| sum + std::mem::replace(size, sum));
        let frequent = free[tier(0)];
        let (mut next, mut place) = (memory::filled(0, single as usize + 1)?, 0);
        let mut numbers = counts;
        for slot in &mut numbers {
            let count = std::mem::replace(slot, single);
            if count > 1 {
                let free = &mut free[tier(count)];
                (*slot, next[*free as usize]) = (*free, place);
                *free += 1;
                place += count;
            }
        }
        next[single as usize] = place;
        let (mut limits, mut positions) =
            (memory::collect(next.iter().copied())?, memory::filled(0, place as usize + 1)?);
        let text = memory::collect(text.iter().enumerate().map(|(index, &symbol)| {
            let symbol = numbers[symbol as usize];
            let rank = limits[symbol as usize];
            positions[rank as usize] = index as u32;
            limits[symbol as usize] += u32::from(symbol != single);
            next[symbol as usize] += u32::from(symbol != single && index < start);
            Occurrence { symbol, rank }
        }))?;
        Ok(Self {
            text,
            positions,
            next,
            limits,
            frequent,
            lanes: Lanes::new(windows, frequent as usize + 1, start)?,
        })
    }

    /// The number that the symbols which occur only once share.
    pub fn single(&self) -> usize {
        self.next.len() - 1
    }

    pub fn remove(&mut self, start: usize, steps: &[u32]) {
        for index in self.lanes.start..start.min(self.text.len()) {
            let Occurrence { symbol, rank } = self.text[index];
            if let Some(soon) = self.text.get(index + PREFETCH_DISTANCE) {
                self.lanes.prefetch(soon.symbol.min(self.frequent) as usize);
                simd::prefetch(&self.positions[soon.rank as usize]);
                simd::prefetch(&self.limits[soon.symbol as usize]);
            }
            let row = symbol.min(self.frequent) as usize;
            if symbol as usize == self.single() {
                self.lanes.count(row, &[index as u32]);
            } else {
                if symbol >= self.frequent {
                    self.lanes.count(
                        row,
                        &self.positions[rank as usize..self.limits[symbol as usize] as usize],
                    );
                }
                self.next[symbol as usize] = rank + 1;
            }
            self.lanes.remove(row, steps);
        }
        self.lanes.start = start;
    }

    pub fn size(&mut self, window: usize, end: usize, steps: &[u32]) -> Sums {
        let (next, frequent) = (&self.next[..], self.frequent);
        self.lanes.slide(
            window,
            end,
            &self.text,
            steps,
            |Occurrence { symbol, rank }, counters, adding| {
                let before = rank - next[symbol as usize];
                counters[symbol.min(frequent) as usize][window % LANES] =
                    before + u32::from(adding);
                before + 1
            },
            |soon| simd::prefetch(&next[soon.symbol as usize]),
        )
    }
}
