//! A dynamic block's table: its code lengths, run-length coded, under a Huffman code of their own.
//! No run crosses from the literal table to the distance table, which some decoders reject.

use super::bits::{Appender, low};
use super::huffman::{self, Limiting};
use super::symbols::{DISTANCE_CODES, DISTANCES, LITERAL_CODES, Lengths};
use arrayvec::ArrayVec;

/// The table's alphabet, whose symbols are called *steps* here: the lengths 0 to 15, and the three
/// kinds of run.
pub const STEPS: usize = 19;
pub const REPEAT: usize = 16;
/// The step for a run of 3 to 10 zeros. The next one is for 11 to 138.
pub const FEW_ZEROS: usize = 17;
/// For each kind of run: its shortest length, its longest, and the bits that tell them apart.
pub const RUNS: [(usize, usize, usize); 3] = [(3, 6, 2), (3, 10, 3), (11, 138, 7)];
pub const STEP_ORDER: [usize; STEPS] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MAX_STEP_LENGTH: usize = 7;
/// A guess at what a step costs if the table's code has no word for it yet.
const NEW_STEP_BITS: u8 = 9;

/// Bits for each step, its extra bits included.
pub type StepPrices = [u32; STEPS];

#[derive(Clone, Copy)]
pub struct Header {
    pub bits: u64,
    step_lengths: [u8; STEPS],
    /// What the runs were chosen by; without prices, each run is as long as it can be.
    prices: Option<StepPrices>,
}

/// The parts of the two tables that have to be written.
pub fn tables(lengths: &Lengths) -> [&[u8]; 2] {
    [&lengths[..LITERAL_CODES], &lengths[DISTANCES..][..DISTANCE_CODES]].map(|table| {
        &table[..table.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1)]
    })
}

impl Header {
    /// The table as zlib and gzip write it.
    pub fn greedy(lengths: &Lengths) -> Self {
        Self::with_prices(lengths, None)
    }

    /// Chooses the best runs for `self`'s code, then the best code for those runs, and so on while that
    /// helps.
    pub fn improved(mut self, lengths: &Lengths) -> Self {
        loop {
            let next = Self::with_prices(lengths, Some(self.step_prices()));
            if next.bits >= self.bits {
                return self;
            }
            self = next;
        }
    }

    /// The shortest table that is found from several starting points, since a kind of run that is
    /// seldom used may cost more than it saves.
    pub fn optimal(lengths: &Lengths) -> Self {
        let plain = Self::greedy(lengths).improved(lengths);
        let without = |step: usize| {
            let mut prices = plain.step_prices();
            prices[step] = 1000;
            Self::with_prices(lengths, Some(prices)).improved(lengths)
        };
        let others = (REPEAT..STEPS).filter(|&step| plain.step_lengths[step] > 0).map(without);
        others.fold(plain, |best, other| if other.bits < best.bits { other } else { best })
    }

    pub fn step_prices(&self) -> StepPrices {
        std::array::from_fn(|step| {
            let word =
                Some(self.step_lengths[step]).filter(|&length| length > 0).unwrap_or(NEW_STEP_BITS);
            u32::from(word) + extra_bits(step) as u32
        })
    }

    fn with_prices(lengths: &Lengths, prices: Option<StepPrices>) -> Self {
        let mut counts = [0; STEPS];
        let mut header = Self { bits: 0, step_lengths: [0; STEPS], prices };
        header.for_each_step(lengths, |step, covered| {
            counts[step] += if step < REPEAT { covered as u32 } else { 1 }
        });
        let limiting = if prices.is_some() { Limiting::Optimal } else { Limiting::Quick };
        huffman::build(&counts, MAX_STEP_LENGTH, limiting, &mut header.step_lengths);
        let extra: usize =
            (REPEAT..STEPS).map(|step| counts[step] as usize * extra_bits(step)).sum();
        header.bits = (14 + 3 * header.listed_steps() + extra) as u64
            + huffman::coded_bits(&counts, &header.step_lengths);
        header
    }

    fn listed_steps(&self) -> usize {
        STEP_ORDER
            .iter()
            .rposition(|&step| self.step_lengths[step] > 0)
            .map_or(0, |last| last + 1)
            .max(4)
    }

    /// Calls `visit(step, lengths covered)` for each step. A length's own step may cover none or two,
    /// and is then written that many times.
    #[inline]
    fn for_each_step(&self, lengths: &Lengths, mut visit: impl FnMut(usize, usize)) {
        for table in tables(lengths) {
            for_each_run(table, |length, count| match &self.prices {
                _ if count < 3 => visit(length, count),
                Some(prices) => cheapest_steps(length, count, prices, &mut visit),
                None => longest_steps(length, count, &mut visit),
            });
        }
    }

    pub fn write(&self, lengths: &Lengths, out: &mut Appender) {
        let [literals, distances] = tables(lengths);
        out.put(literals.len() as u64 - 257, 5);
        out.put(distances.len() as u64 - 1, 5);
        out.put(self.listed_steps() as u64 - 4, 4);
        for &step in &STEP_ORDER[..self.listed_steps()] {
            out.put(self.step_lengths[step].into(), 3);
        }
        let mut words = [0; STEPS];
        huffman::for_each_word(&self.step_lengths, |step, word, _| words[step] = word);
        self.for_each_step(lengths, |step, covered| {
            let (word, length) = (u64::from(words[step]), usize::from(self.step_lengths[step]));
            match step.checked_sub(REPEAT) {
                Some(run) => {
                    out.put(word | ((covered - RUNS[run].0) as u64) << length, length + RUNS[run].2)
                }
                None => out.put(low(word | word << length, covered * length), covered * length),
            }
        });
    }
}

/// Calls `visit(length, count)` for each run of equal lengths. Their ends are listed first, without a
/// branch.
#[inline]
fn for_each_run(table: &[u8], mut visit: impl FnMut(usize, usize)) {
    let (mut ends, mut runs) = ([0u16; LITERAL_CODES], 0);
    for (end, pair) in (1..).zip(table.windows(2)) {
        ends[runs] = end;
        runs += usize::from(pair[0] != pair[1]);
    }
    ends[runs] = table.len() as u16;
    let mut start = 0;
    for end in ends[..runs + usize::from(!table.is_empty())].iter().map(|&end| usize::from(end)) {
        visit(table[start].into(), end - start);
        start = end;
    }
}

fn extra_bits(step: usize) -> usize {
    step.checked_sub(REPEAT).map_or(0, |run| RUNS[run].2)
}

#[inline]
fn longest_steps(length: usize, mut left: usize, visit: &mut impl FnMut(usize, usize)) {
    if length > 0 {
        visit(length, 1);
        left -= 1;
    }
    while left >= 3 {
        let step = if length > 0 { REPEAT } else { FEW_ZEROS + usize::from(left > 10) };
        let covered = left.min(RUNS[step - REPEAT].1);
        visit(step, covered);
        left -= covered;
    }
    visit(length, left);
}

/// The cheapest way to write `count` equal lengths.
#[inline(never)]
fn cheapest_steps(
    length: usize,
    count: usize,
    prices: &StepPrices,
    visit: &mut impl FnMut(usize, usize),
) {
    /// With more than this many nonzero lengths to write, a shortest table takes the longest repeat
    /// next, or else no repeat at all.
    const MANY: usize = 4 * RUNS[0].1;
    // For each number of lengths still to write: the cost, the next step and what it covers.
    let mut rest = ArrayVec::<(u32, u8, u8), { LITERAL_CODES + 1 }>::new();
    rest.push((0, 0, 0));
    for left in 1..=count {
        let mut best = (rest[left - 1].0 + prices[length]) << 16 | (length as u32) << 8 | 1;
        let first_kind = if left < count { REPEAT } else { FEW_ZEROS };
        for step in first_kind..if length == 0 { STEPS } else { FEW_ZEROS } {
            let (shortest, longest, _) = RUNS[step - REPEAT];
            // Only the four longest choices can be best: leaving more than three further lengths for
            // later is never cheaper.
            let choices = if length > 0 && left > MANY { 1 } else { 4 };
            for covered in (shortest..=longest.min(left)).rev().take(choices) {
                let cost = rest[left - covered].0 + prices[step];
                best = best.min(cost << 16 | (step << 8 | covered) as u32);
            }
        }
        rest.push((best >> 16, (best >> 8) as u8, best as u8));
    }
    let mut left = count;
    while left > 0 {
        let (_, step, covered) = rest[left];
        visit(step.into(), covered.into());
        left -= usize::from(covered);
    }
}
