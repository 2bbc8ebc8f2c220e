//! Counts of symbols in windows that share their start (the paper's Section 4).
//!
//! A symbol's counts in all windows lie side by side, so one vector loop removes it from them all.

use super::formula::Sums;
use crate::error::Result;
use crate::{memory, simd};

/// What both kinds of tally keep for each window.
struct Lanes {
    start: usize,
    ends: Vec<u32>,
    totals: Vec<i64>,
    distinct: Vec<u32>,
}

impl Lanes {
    fn new(windows: usize, start: usize) -> Result<Self> {
        let lanes = windows.next_multiple_of(simd::LANES);
        let (ends, totals, distinct) =
            (memory::filled(0, lanes)?, memory::filled(0, lanes)?, memory::filled(0, lanes)?);
        Ok(Self { start, ends, totals, distinct })
    }

    /// Moves a window's end. `count(index, adding)` updates the counters, and gives the count of
    /// the symbol at `index` in the window that ends with it.
    #[inline]
    fn slide(
        &mut self,
        window: usize,
        end: usize,
        steps: &[u32],
        mut count: impl FnMut(usize, bool) -> u32,
    ) -> Sums {
        // A window that the start has overtaken is empty.
        let (old, end) = ((self.ends[window] as usize).max(self.start), end.max(self.start));
        let (mut total, mut distinct) = (self.totals[window], self.distinct[window]);
        for index in old..end {
            let count = count(index, true);
            total += i64::from(steps[count as usize]);
            distinct += u32::from(count == 1);
        }
        for index in (end..old).rev() {
            let count = count(index, false);
            total -= i64::from(steps[count as usize]);
            distinct -= u32::from(count == 1);
        }
        (self.ends[window], self.totals[window], self.distinct[window]) =
            (end as u32, total, distinct);
        Sums { total, distinct }
    }
}

pub trait Tally {
    fn remove(&mut self, start: usize, steps: &[u32]);
    fn size(&mut self, window: usize, end: usize, steps: &[u32]) -> Sums;
    fn symbol(&self, index: usize) -> usize;
    fn alphabet(&self) -> usize;
}

/// A counter for every byte in every window.
pub struct Dense<'a> {
    bytes: &'a [u8],
    counts: Vec<u32>,
    lanes: Lanes,
}

impl<'a> Dense<'a> {
    pub fn new(bytes: &'a [u8], windows: usize, start: usize) -> Result<Self> {
        let lanes = Lanes::new(windows, start)?;
        Ok(Self { bytes, counts: memory::filled(0, 256 * lanes.ends.len())?, lanes })
    }
}

impl Tally for Dense<'_> {
    #[inline]
    fn remove(&mut self, start: usize, steps: &[u32]) {
        let Lanes { start: old, totals, distinct, .. } = &mut self.lanes;
        let width = totals.len();
        for &byte in &self.bytes[*old..start] {
            simd::remove(
                &mut self.counts[usize::from(byte) * width..][..width],
                steps,
                totals,
                distinct,
            );
        }
        self.lanes.start = start;
    }

    #[inline]
    fn size(&mut self, window: usize, end: usize, steps: &[u32]) -> Sums {
        let (width, bytes, counts) =
            (self.lanes.ends.len(), self.bytes, &mut self.counts[window..]);
        self.lanes.slide(window, end, steps, |index, adding| {
            let counter = &mut counts[usize::from(bytes[index]) * width];
            let with = *counter + u32::from(adding);
            *counter = with - u32::from(!adding);
            with
        })
    }

    #[inline]
    fn symbol(&self, index: usize) -> usize {
        self.bytes[index].into()
    }

    fn alphabet(&self) -> usize {
        256
    }
}

#[derive(Clone, Copy)]
struct Occurrence {
    symbol: u32,
    /// Its place in `positions`.
    rank: u32,
}

#[derive(Clone, Copy, Default)]
struct Symbol {
    /// The place in `positions` of its first occurrence from the start on.
    next: u32,
    /// Where its counters begin; 0, a row of scratch, for a rare symbol.
    row: u32,
}

/// For large alphabets, in space linear in the text. A window's count of the symbol at its end is a
/// difference of two ranks. Only frequent symbols have counters; a rare one is counted when removed.
pub struct Ranked {
    text: Vec<Occurrence>,
    symbols: Vec<Symbol>,
    /// The text's positions, by symbol and then rising.
    positions: Vec<u32>,
    /// Where each symbol's positions end.
    limits: Vec<u32>,
    counts: Vec<u32>,
    lanes: Lanes,
}

impl Ranked {
    /// `text` holds numbers below `alphabet`.
    pub fn new(text: &[u32], alphabet: usize, windows: usize, start: usize) -> Result<Self> {
        let lanes = Lanes::new(windows, start)?;
        let width = lanes.ends.len();
        let mut places = memory::filled(0u32, alphabet)?;
        text.iter().for_each(|&symbol| places[symbol as usize] += 1);
        let mut symbols = memory::with_capacity(alphabet)?;
        let (mut next, mut counters) = (0, width);
        for place in &mut places {
            // So the counters take at most four words for each symbol of the text.
            let frequent = *place as usize >= width / 4;
            symbols.push(Symbol { next, row: if frequent { counters as u32 } else { 0 } });
            counters += if frequent { width } else { 0 };
            next += std::mem::replace(place, next);
        }
        let mut positions = memory::filled(0, text.len())?;
        let text = memory::collect(text.iter().enumerate().map(|(index, &symbol)| {
            let rank = places[symbol as usize];
            places[symbol as usize] += 1;
            positions[rank as usize] = index as u32;
            symbols[symbol as usize].next += u32::from(index < start);
            Occurrence { symbol, rank }
        }))?;
        Ok(Self {
            text,
            symbols,
            positions,
            limits: places,
            counts: memory::filled(0, counters)?,
            lanes,
        })
    }
}

impl Tally for Ranked {
    #[inline]
    fn remove(&mut self, start: usize, steps: &[u32]) {
        let Lanes { start: old, ends, totals, distinct } = &mut self.lanes;
        for index in *old..start.min(self.text.len()) {
            let number = self.text[index].symbol as usize;
            let symbol = &mut self.symbols[number];
            let counts = &mut self.counts[symbol.row as usize..][..ends.len()];
            if symbol.row == 0 {
                counts.fill(0);
                for &position in &self.positions[symbol.next as usize..self.limits[number] as usize]
                {
                    counts
                        .iter_mut()
                        .zip(&*ends)
                        .for_each(|(count, &end)| *count += u32::from(position < end));
                }
            }
            symbol.next += 1;
            simd::remove(counts, steps, totals, distinct);
        }
        self.lanes.start = start;
    }

    #[inline]
    fn size(&mut self, window: usize, end: usize, steps: &[u32]) -> Sums {
        let (text, symbols, counts) =
            (&self.text[..], &self.symbols[..], &mut self.counts[window..]);
        self.lanes.slide(window, end, steps, |index, adding| {
            let Occurrence { symbol, rank } = text[index];
            let Symbol { next, row } = symbols[symbol as usize];
            counts[row as usize] = rank - next + u32::from(adding);
            rank - next + 1
        })
    }

    #[inline]
    fn symbol(&self, index: usize) -> usize {
        self.text[index].symbol as usize
    }

    fn alphabet(&self) -> usize {
        self.symbols.len()
    }
}
