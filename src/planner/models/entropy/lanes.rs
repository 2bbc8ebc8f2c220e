//! The counts of symbols in several windows that share their start (the paper's Section 4).
//!
//! A symbol's counters for eight windows lie side by side, so one vector operation removes it from all
//! eight. Each group of eight windows has its own table, called a plane. That keeps the counters of one
//! window close together in memory.

use super::formula::Sums;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, LANES};

/// How many symbols ahead a counter is prefetched. That many steps take about as long as a cache miss.
const NOTICE: usize = 24;

pub struct Lanes {
    pub start: usize,
    /// How many windows have been used, rounded up to whole planes.
    width: usize,
    ends: Vec<u32>,
    totals: Vec<i64>,
    distinct: Vec<u32>,
    counters: Vec<[u32; LANES]>,
    /// How many symbols have counters.
    rows: usize,
}

impl Lanes {
    pub fn new(windows: usize, rows: usize, start: usize) -> Result<Self> {
        let lanes = windows.next_multiple_of(LANES);
        let (ends, totals, distinct) =
            (memory::filled(0, lanes)?, memory::filled(0, lanes)?, memory::filled(0, lanes)?);
        // With an odd number of rows, the planes do not all map to the same sets of the cache.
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

    /// Sets each window's counter in `row` to the number of `positions` that lie before the window's end.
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

    /// Spending a window's end over `text`. For each symbol, `count(symbol, counters, adding)` updates its
    /// counter, and returns its count in the window that ends with it. `expect` is called some steps
    /// before a symbol is added, so that it can prefetch.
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
        // The CPU's own prefetcher follows only a few streams, and there are more windows than that.
        text.get(end + NOTICE + 128 / size_of::<T>()).inspect(|&next| simd::prefetch(next));
        (self.ends[window], self.totals[window], self.distinct[window]) =
            (end as u32, total, distinct);
        Sums { total, distinct }
    }
}
