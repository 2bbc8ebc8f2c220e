//! Counters of symbols in windows that share their start (the paper's Section 4).
//!
//! A symbol's counters in eight windows lie side by side, so a few vector steps remove it from them
//! all. Each eight have a plane of their own, which keeps one window's counters close together.

use super::formula::Sums;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, LANES};

/// Steps that take about as long as a miss in the cache.
const NOTICE: usize = 24;

pub struct Lanes {
    pub start: usize,
    /// The windows that have been used, in whole planes.
    width: usize,
    ends: Vec<u32>,
    totals: Vec<i64>,
    distinct: Vec<u32>,
    counters: Vec<[u32; LANES]>,
    /// The symbols that have counters.
    rows: usize,
}

impl Lanes {
    pub fn new(windows: usize, rows: usize, start: usize) -> Result<Self> {
        let lanes = windows.next_multiple_of(LANES);
        let (ends, totals, distinct) =
            (memory::filled(0, lanes)?, memory::filled(0, lanes)?, memory::filled(0, lanes)?);
        // An odd number of rows keeps the planes from crowding the same sets of the cache.
        let rows = rows | 1;
        Ok(Self {
            start,
            width: 0,
            ends,
            totals,
            distinct,
            counters: memory::filled([0; LANES], rows.saturating_mul(lanes / LANES))?,
            rows,
        })
    }

    /// Takes the symbol at the start, whose counters are in `row`, out of every window that has it.
    #[inline]
    pub fn remove(&mut self, row: usize, steps: &[u32]) {
        let (totals, distinct) = (&mut self.totals[..self.width], &mut self.distinct[..self.width]);
        simd::remove(&mut self.counters[row..], self.rows, steps, totals, distinct);
    }

    #[inline]
    pub fn prefetch(&self, row: usize) {
        (0..self.width / LANES)
            .for_each(|plane| simd::prefetch(&self.counters[plane * self.rows + row]));
    }

    /// Sets `row` to how many of `positions` each window has reached.
    #[inline]
    pub fn count(&mut self, row: usize, positions: &[u32]) {
        for (plane, ends) in self.ends[..self.width].as_chunks::<LANES>().0.iter().enumerate() {
            let add = |counts: [u32; LANES], &position: &u32| {
                std::array::from_fn(|lane| {
                    counts[lane] + u32::from((position as i32) < ends[lane] as i32)
                })
            };
            self.counters[plane * self.rows + row] = positions.iter().fold([0; LANES], add);
        }
    }

    /// Moves a window's end over `text`. `count(symbol, counters, adding)` updates the symbol's
    /// counter, and gives its count in the window that ends with it. `expect` hears of a symbol
    /// some steps before it is added.
    #[inline]
    pub fn slide<T: Copy>(
        &mut self,
        window: usize,
        end: usize,
        text: &[T],
        steps: &[u32],
        count: impl Fn(T, &mut [[u32; LANES]], bool) -> u32,
        expect: impl Fn(T),
    ) -> Sums {
        self.width = self.width.max((window + 1).next_multiple_of(LANES));
        // A window that the start has overtaken is empty.
        let (old, end) = ((self.ends[window] as usize).max(self.start), end.max(self.start));
        let (mut total, mut distinct) = (self.totals[window], self.distinct[window]);
        let plane = &mut self.counters[window / LANES * self.rows..][..self.rows];
        if old < end {
            for (index, &symbol) in (old..).zip(&text[old..end]) {
                text.get(index + NOTICE).inspect(|&&soon| expect(soon));
                let count = count(symbol, plane, true);
                total += i64::from(steps[count as usize]);
                distinct += u32::from(count == 1);
            }
        } else if end < old {
            for &symbol in text[end..old].iter().rev() {
                let count = count(symbol, plane, false);
                total -= i64::from(steps[count as usize]);
                distinct -= u32::from(count == 1);
            }
        }
        // There are more windows than streams that the CPU follows unasked.
        text.get(end + NOTICE + 128 / size_of::<T>()).inspect(|&next| simd::prefetch(next));
        (self.ends[window], self.totals[window], self.distinct[window]) =
            (end as u32, total, distinct);
        Sums { total, distinct }
    }
}
