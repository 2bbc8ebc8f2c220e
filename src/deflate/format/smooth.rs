//! Smooths a code: changes some codeword lengths so that the table has longer runs, where that saves
//! more bits than the block's body loses.
//!
//! A shortest path over the symbols chooses each one's length and the table's runs together. By itself
//! it would make every codeword short. So each length is charged for the code space that it takes, at a
//! rate that is found by bisection so that the result is just a prefix code.

use super::header::{FEW_ZEROS, REPEAT, StepPrices};
use super::huffman::slack;
use super::symbols::{LITERAL_CODES, MAX_LENGTH};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, Kernel, Vectors};
use std::hint::select_unpredictable;

const CHOICES: usize = MAX_LENGTH + 1;
/// The places before, between and after the symbols.
const ENDS: usize = LITERAL_CODES + 1;
type Row = [f32; CHOICES];

/// Symbols this frequent keep their length. Changing it moves so much code space that bisection could
/// not balance it.
const SETTLED_COUNT: u32 = 160;
/// Only this many unused symbols in a row are given to the search. A longer gap is one run of zeros in
/// any case.
const LONGEST_GAP: usize = 13;
/// The cost of a length that must not be chosen. It is small enough for sums of floats to stay exact to
/// a fraction of a bit.
const BARRED: f32 = 400.0;
const NO_PATH: f32 = f32::MAX / 2.0;
/// About what the table grows by when a run is broken in the middle.
const BROKEN_RUN_BITS: i64 = 6;

/// Offers complete codes for `counts` that may be cheaper than `start` once the table is paid for.
pub fn candidates(
    counts: &[u32],
    start: &[u8],
    prices: &StepPrices,
    bisections: usize,
    mut offer: impl FnMut(&[u8]),
) -> Result<()> {
    let (mut places, mut kept_counts, mut kept_start) = ([0; ENDS], [0; ENDS], [0; ENDS]);
    let (mut kept, mut unused) = (0, 0);
    for (symbol, (&count, &length)) in counts.iter().zip(start).enumerate() {
        unused = select_unpredictable(count == 0, unused + 1, 0);
        (places[kept], kept_counts[kept], kept_start[kept]) = (symbol as u16, count, length);
        kept += usize::from(unused <= LONGEST_GAP);
    }
    let (mut all, symbols) = ([0; LITERAL_CODES], counts.len());
    let (counts, start) = (&kept_counts[..kept], &kept_start[..kept]);
    let total = counts.iter().sum::<u32>().max(1) as f32;
    let mut lattice = Lattice {
        sums: memory::with_capacity(kept + 1)?,
        paths: memory::with_capacity(kept + 1)?,
        cheapest: memory::with_capacity(kept + 1)?,
    };
    let mut lengths = [0; LITERAL_CODES];
    let lengths = &mut lengths[..kept];
    // In an optimal code, the whole code space is worth total / ln 2 bits, or 1.44 times the total. A
    // slightly lower first guess does better.
    let (mut penalty, mut factor) = (1.4 * total, 1.3f32);
    for _ in 0..bisections {
        simd::run(Attempt { lattice: &mut lattice, counts, start, prices, penalty, lengths });
        let unused_space = slack(lengths);
        if complete(counts, lengths) {
            places
                .iter()
                .zip(&*lengths)
                .for_each(|(&place, &length)| all[usize::from(place)] = length);
            offer(&all[..symbols]);
        }
        match unused_space {
            0 => break,
            ..0 => penalty *= factor,
            _ => penalty /= factor,
        }
        factor = factor.sqrt();
    }
    Ok(())
}

/// One search under one penalty, which fills in `lengths`.
struct Attempt<'a> {
    lattice: &'a mut Lattice,
    counts: &'a [u32],
    start: &'a [u8],
    prices: &'a StepPrices,
    penalty: f32,
    lengths: &'a mut [u8],
}

impl Kernel for Attempt<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Vectors) {
        self.lattice.run(self.counts, self.start, self.prices, self.penalty);
        self.lattice.trace(self.counts, self.prices, self.lengths);
    }
}

/// The shortest path's tables, with an entry for each place between symbols. They are on the heap,
/// being too large for a small thread's stack.
struct Lattice {
    /// For each length, the cost of giving it to all symbols so far.
    sums: Vec<Row>,
    /// For each length, the least cost of a path that ends with it, minus `sums`. With that subtracted,
    /// a run of any number of symbols is priced in one step.
    paths: Vec<Row>,
    cheapest: Vec<f32>,
}

#[inline(always)]
fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn least(row: Row) -> f32 {
    let quarter: [f32; 4] =
        std::array::from_fn(|i| lower(lower(row[i], row[i + 4]), lower(row[i + 8], row[i + 12])));
    lower(lower(quarter[0], quarter[1]), lower(quarter[2], quarter[3]))
}

/// What each length costs a symbol, over the cheapest. `start` is its length in the plain code.
#[inline(always)]
fn own_costs(count: u32, start: u8, penalties: &Row) -> Row {
    if count >= SETTLED_COUNT {
        return std::array::from_fn(|length| if length == start.into() { 0.0 } else { BARRED });
    }
    let mut own: Row =
        std::array::from_fn(|length| count as f32 * length as f32 + penalties[length]);
    own[0] = if count == 0 { 0.0 } else { f32::MAX };
    let floor = least(own);
    own.map(|cost| lower(cost - floor, BARRED))
}

/// The runs of zeros worth trying at the end of `unused` unused symbols, each with its price. One that
/// does not fit is empty, and priced out.
#[inline(always)]
fn zero_runs(unused: usize, prices: &StepPrices) -> [(usize, f32); 4] {
    [unused, unused.wrapping_sub(1), unused.wrapping_sub(2), 10].map(
        #[inline(always)]
        |run| {
            let fits = (run >= 3) & (run <= unused);
            let price = prices[FEW_ZEROS + usize::from(run > 10)] as f32;
            select_unpredictable(fits, (run, price), (1, NO_PATH))
        },
    )
}

impl Lattice {
    #[inline(always)]
    fn run(&mut self, counts: &[u32], start: &[u8], prices: &StepPrices, penalty: f32) {
        let penalties: Row = std::array::from_fn(|length| penalty / (1 << length) as f32);
        let steps: Row = std::array::from_fn(|length| prices[length] as f32);
        let repeat = prices[REPEAT] as f32;
        let common_rows: [Row; 8] =
            std::array::from_fn(|count| own_costs(count as u32, 0, &penalties));
        self.sums.clear();
        self.sums.push([0.0; CHOICES]);
        self.paths.clear();
        self.paths.push([NO_PATH; CHOICES]);
        self.cheapest.clear();
        self.cheapest.push(0.0);
        let mut unused = 0;
        for (symbol, &count) in counts.iter().enumerate() {
            let own = match common_rows.get(count as usize) {
                Some(&row) => row,
                None => own_costs(count, start[symbol], &penalties),
            };
            let (before, end) = (self.sums[symbol], symbol + 1);
            let sums: Row = std::array::from_fn(|length| before[length] + own[length]);
            let mut paths: Row = std::array::from_fn(|length| {
                self.cheapest[symbol] + steps[length] - before[length]
            });
            for earlier in &self.paths[end.saturating_sub(6)..end.saturating_sub(2)] {
                paths =
                    std::array::from_fn(|length| lower(paths[length], earlier[length] + repeat));
            }
            unused = select_unpredictable(count == 0, unused + 1, 0);
            for (run, price) in zero_runs(unused, prices) {
                paths[0] = lower(paths[0], self.cheapest[end - run] + price - sums[0]);
            }
            self.sums.push(sums);
            self.paths.push(paths);
            self.cheapest.push(least(std::array::from_fn(|length| paths[length] + sums[length])));
        }
    }

    /// Walks back along the steps that `run` took, telling them by their exact costs.
    #[inline(always)]
    fn trace(&self, counts: &[u32], prices: &StepPrices, lengths: &mut [u8]) {
        let mut end = counts.len();
        let mut repeated = None;
        while end > 0 {
            let (paths, sums, cheapest) = (&self.paths[end], &self.sums[end], self.cheapest[end]);
            let found = (0..CHOICES).fold(1 << MAX_LENGTH, |found, length| {
                found | u32::from(paths[length] + sums[length] == cheapest) << length
            });
            let length = repeated.take().unwrap_or(found.trailing_zeros() as usize);
            let cost = self.paths[end][length];
            let (mut repeat, mut covered) = (false, 1);
            if length == 0 {
                let unused = counts[..end].iter().rev().take_while(|&&count| count == 0).count();
                for (run, price) in zero_runs(unused, prices).into_iter().rev() {
                    let gives = self.cheapest[end - run] + price - self.sums[end][0] == cost;
                    covered = select_unpredictable(gives, run, covered);
                }
            }
            for run in [6, 5, 4, 3] {
                let earlier = self.paths[end.saturating_sub(run)][length];
                let gives = earlier + prices[REPEAT] as f32 == cost;
                (repeat, covered) = select_unpredictable(gives, (true, run), (repeat, covered));
            }
            lengths[end - covered..end].fill(length as u8);
            repeated = repeat.then_some(length);
            end -= covered;
        }
    }
}

/// Changes single lengths until the code space is used exactly, and says whether that worked.
fn complete(counts: &[u32], lengths: &mut [u8]) -> bool {
    const MOST_CHANGES: usize = 12;
    let mut unused_space = slack(lengths);
    for _ in 0..MOST_CHANGES {
        if unused_space == 0 {
            return counts.iter().zip(&*lengths).all(|(&count, &length)| count == 0 || length > 0);
        }
        let change = if unused_space > 0 { -1 } else { 1 };
        // The largest change of space that does not overshoot, by the symbol that it suits best.
        let space = |length: u8| 1 << MAX_LENGTH >> length.max(length.wrapping_add_signed(change));
        let present = lengths.iter().fold(0u32, |present, &length| present | 1 << length);
        let mut changeable =
            if change < 0 { 2..=MAX_LENGTH as u8 } else { 1..=MAX_LENGTH as u8 - 1 };
        let fits = |&length: &u8| present >> length & 1 == 1 && space(length) <= unused_space.abs();
        let Some(length) = changeable.find(fits) else { return false };
        let new = length.wrapping_add_signed(change);
        let cost = |&symbol: &usize| {
            let beside = |length: u8| {
                i64::from(symbol > 0 && lengths[symbol - 1] == length)
                    + i64::from(lengths.get(symbol + 1) == Some(&length))
            };
            (beside(length) - beside(new).min(1)) * BROKEN_RUN_BITS / 2
                + i64::from(change) * i64::from(counts[symbol])
        };
        let symbols = (0..lengths.len()).filter(|&symbol| lengths[symbol] == length);
        let Some(symbol) = symbols.min_by_key(cost) else { return false };
        lengths[symbol] = new;
        unused_space += space(length) * i32::from(change);
    }
    false
}
