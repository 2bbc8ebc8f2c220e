//! What a block of numbers costs in the kinds of format that hosts have, and seeded columns to cut.
//!
//! Real formats pad to bytes, words, groups and sectors, have runs, and allow only some lengths. The
//! tests and the benchmark hold the searches to the exact optimum under each of these.
#![allow(dead_code)]

use fastrand::Rng;
use optpart::{Method, Model, Param, Partitioner, Planner};
use std::cell::Cell;

/// Numbers, with tables that describe any block of them in constant time.
pub struct Column {
    /// The sum of the numbers before each place, and of their squares.
    sums: Vec<(i64, i128)>,
    /// Row k has the least and the greatest of the 2^k numbers from each place on.
    extremes: Vec<Vec<(i64, i64)>>,
}

/// All that the costs need to know of a block.
pub struct Block {
    length: u64,
    least: i64,
    greatest: i64,
    sum: i64,
    squares: i128,
}

impl Column {
    pub fn new(numbers: &[i64]) -> Self {
        let mut sums = vec![(0, 0)];
        for (at, &number) in numbers.iter().enumerate() {
            sums.push((sums[at].0 + number, sums[at].1 + i128::from(number).pow(2)));
        }
        let mut extremes = vec![Vec::from_iter(numbers.iter().map(|&number| (number, number)))];
        for row in 0..numbers.len().max(1).ilog2() as usize {
            let halves = extremes[row].iter().zip(&extremes[row][1 << row..]);
            extremes.push(halves.map(|(&left, &right)| both(left, right)).collect());
        }
        Self { sums, extremes }
    }

    pub fn len(&self) -> usize {
        self.sums.len() - 1
    }

    pub fn block(&self, from: usize, to: usize) -> Block {
        let row = (to - from).ilog2() as usize;
        let (least, greatest) = both(self.extremes[row][from], self.extremes[row][to - (1 << row)]);
        let (before, through) = (self.sums[from], self.sums[to]);
        let (sum, squares) = (through.0 - before.0, through.1 - before.1);
        Block { length: (to - from) as u64, least, greatest, sum, squares }
    }
}

fn both(left: (i64, i64), right: (i64, i64)) -> (i64, i64) {
    (left.0.min(right.0), left.1.max(right.1))
}

fn bits(number: u64) -> u64 {
    (u64::BITS - number.leading_zeros()).into()
}

impl Block {
    fn is_run(&self) -> bool {
        self.least == self.greatest
    }

    /// The bits for each number, with its sign.
    fn width(&self) -> u64 {
        bits(self.greatest.max(!self.least) as u64) + u64::from(self.least != 0 || !self.is_run())
    }

    /// The bits for each number, once the least is taken off.
    fn spread(&self) -> u64 {
        bits(self.greatest.abs_diff(self.least))
    }

    fn packed(&self) -> u64 {
        self.length * self.spread()
    }

    fn in_groups(&self, group: u64) -> u64 {
        self.length.next_multiple_of(group) * self.spread()
    }

    /// Whole groups are packed, and each number that is left over takes `raw` bits.
    fn with_tail(&self, group: u64, raw: u64) -> u64 {
        let tail = self.length % group;
        (self.length - tail) * self.spread() + tail * raw
    }

    /// How far the numbers lie below the greatest, in all.
    fn shortfall(&self) -> u64 {
        (self.greatest * self.length as i64 - self.sum) as u64
    }

    fn squared_error(&self) -> u64 {
        let length = i128::from(self.length);
        ((self.squares * length - i128::from(self.sum).pow(2)) / length) as u64
    }

    /// Rice codes for what is left once the least is taken off, with the best parameter.
    fn rice(&self) -> u64 {
        let rest = (self.sum - self.least * self.length as i64) as u64;
        let near = bits(rest / self.length);
        let with = |low_bits: u64| self.length * (low_bits + 1) + (rest >> low_bits);
        with(near).min(with(near.saturating_sub(1))).min(with(near.saturating_sub(2)))
    }

    /// One word of 32 bits: a selector, and as many numbers as one of its nine layouts has.
    fn simple9(&self) -> Option<u64> {
        let has_layout = [1, 2, 3, 4, 5, 7, 9, 14, 28].contains(&self.length);
        (has_layout && self.length * self.width() <= 28).then_some(32)
    }
}

pub struct Format {
    pub name: &'static str,
    /// Whether a block's cost never falls as the block grows at either end.
    pub is_monotone: bool,
    pub min_block: usize,
    pub max_block: usize,
    pub cost: fn(Block) -> Option<u64>,
}

const fn monotone(name: &'static str, cost: fn(Block) -> Option<u64>) -> Format {
    Format { name, is_monotone: true, min_block: 1, max_block: 1024, cost }
}

const fn falling(name: &'static str, cost: fn(Block) -> Option<u64>) -> Format {
    Format { is_monotone: false, ..monotone(name, cost) }
}

impl Format {
    const fn lengths(self, min_block: usize, max_block: usize) -> Self {
        Self { min_block, max_block, ..self }
    }

    /// `None` if the block is not legal, or does not fit.
    fn of(&self, column: &Column, from: usize, to: usize) -> Option<u64> {
        let least = if to == column.len() { 1 } else { self.min_block };
        (least..=self.max_block)
            .contains(&(to - from))
            .then(|| (self.cost)(column.block(from, to)))?
    }

    /// What the best plan costs, by the plain dynamic programme.
    pub fn optimum(&self, column: &Column) -> u64 {
        let mut least = vec![Some(0)];
        for to in 1..=column.len() {
            let starts = to.saturating_sub(self.max_block)..to;
            least.push(
                starts.filter_map(|from| Some(least[from]? + self.of(column, from, to)?)).min(),
            );
        }
        least[column.len()].expect("there is a plan")
    }

    /// Plans the column with the library.
    pub fn plan(&self, column: &Column, search: Search) -> Outcome {
        let (calls, mut ends) = (Cell::new(0), Vec::new());
        let cost = |from, to| {
            calls.set(calls.get() + 1);
            Ok((self.cost)(column.block(from, to)))
        };
        let params = [
            (Param::Method, search.method as i64),
            (Param::EpsilonPpm, search.epsilon_ppm),
            (Param::MinBlock, self.min_block as i64),
            (Param::MaxBlock, self.max_block as i64),
        ];
        let not_monotone = if search.streams {
            let mut planner = Planner::new(Model::Host);
            params.into_iter().try_for_each(|(param, value)| planner.set(param, value)).unwrap();
            planner
                .on_cost(|span| cost(span.offset as usize, span.offset as usize + span.length))
                .unwrap();
            planner
                .on_emit(|block| {
                    ends.push(block.offset as usize + block.length);
                    Ok(())
                })
                .unwrap();
            planner.feed_count(column.len()).and_then(|()| planner.finish()).unwrap();
            planner.stats().not_monotone
        } else {
            let mut partitioner = Partitioner::new();
            params
                .into_iter()
                .try_for_each(|(param, value)| partitioner.set(param, value))
                .unwrap();
            ends.extend(partitioner.partition(column.len(), cost).unwrap());
            partitioner.stats().not_monotone
        };
        assert_eq!(ends.last(), Some(&column.len()));
        let blocks = [0].iter().chain(&ends).zip(&ends);
        let total: Option<u64> = blocks.map(|(&from, &to)| self.of(column, from, to)).sum();
        Outcome { total: total.expect("the plan is valid"), calls: calls.get(), not_monotone, ends }
    }

    /// How a search does on these columns, each of which comes with its optimum.
    pub fn score(&self, columns: &[(&Column, u64)], search: Search) -> Score {
        let (mut score, count) = (Score::default(), columns.len() as f64);
        for &(column, optimum) in columns {
            let Outcome { total, calls, not_monotone, .. } = self.plan(column, search);
            assert!(!(self.is_monotone && not_monotone), "{} was taken to fall", self.name);
            let excess = 100.0 * (total - optimum) as f64 / optimum as f64;
            score.mean += excess / count;
            score.worst = score.worst.max(excess);
            score.calls += calls as f64 / column.len() as f64 / count;
        }
        score
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub method: Method,
    pub epsilon_ppm: i64,
    /// Whether it is the planner's, and not the partitioner's.
    pub streams: bool,
}

pub const DEFAULT: Search =
    Search { method: Method::Bounded, epsilon_ppm: 300_000, streams: false };
pub const FAST: Search = Search { method: Method::Fast, ..DEFAULT };
pub const TIGHT: Search = Search { epsilon_ppm: 10_000, ..DEFAULT };
pub const OPTIMAL: Search = Search { epsilon_ppm: 0, ..DEFAULT };

pub struct Outcome {
    pub total: u64,
    pub calls: u64,
    pub not_monotone: bool,
    pub ends: Vec<usize>,
}

/// The mean and the worst excess over the optimum in percent, and the mean calls for an item.
#[derive(Debug, Default)]
pub struct Score {
    pub mean: f64,
    pub worst: f64,
    pub calls: f64,
}

pub const FORMATS: &[Format] = &[
    monotone("bit-packing", |b| Some(16 + b.length * b.width())),
    monotone("frame of reference", |b| Some(48 + b.packed())),
    monotone("the same, with a long header", |b| Some(1000 + b.packed())),
    monotone("the same, of 24 or more", |b| Some(48 + b.packed())).lengths(24, 1024),
    monotone("Rice codes", |b| Some(40 + b.rice())),
    monotone("block-max", |b| Some(300 + b.shortfall())),
    monotone("squared error", |b| Some(5000 + b.squared_error())),
    monotone("the same, of 64 or more", |b| Some(30_000 + b.squared_error())).lengths(64, 1024),
    monotone("a table that pays late", |b| Some(20 + (900 * b.packed()).isqrt() + b.packed() / 2)),
    monotone("bytes", |b| Some(3 + b.packed().div_ceil(8))),
    monotone("words of 32", |b| Some((16 + b.length * b.width()).next_multiple_of(32))),
    monotone("words of 64", |b| Some((40 + b.packed()).next_multiple_of(64))),
    monotone("cache lines", |b| Some((64 + b.packed()).next_multiple_of(512))),
    monotone("sectors", |b| Some((96 + b.packed()).div_ceil(4096))),
    monotone("size classes", |b| Some(64 + (32 + b.packed()).next_power_of_two())),
    monotone("groups of 4", |b| Some(24 + b.in_groups(4))),
    monotone("groups of 32", |b| Some(40 + b.in_groups(32))),
    monotone("groups of 128", |b| Some(64 + b.in_groups(128))),
    monotone("groups, and 3 bits each", |b| Some(32 + b.in_groups(16) + 3 * b.length)),
    monotone("runs or raw numbers", |b| Some(if b.is_run() { 32 } else { 32 + 16 * b.length })),
    monotone("runs or groups of 8", |b| {
        Some(if b.is_run() { 20 } else { 20 + 10 * b.length.next_multiple_of(8) })
    })
    .lengths(1, 504),
    monotone("the least of three codes", |b| {
        let packed = (2 + (b.length * b.width()).div_ceil(8)).min(5 + b.packed().div_ceil(8));
        Some(if b.is_run() && b.length <= 12 { packed.min(3) } else { packed })
    })
    .lengths(1, 512),
    monotone("pages that must fit", |b| (b.packed() <= 1000).then_some(1024)).lengths(3, 1024),
    monotone("packing that must fit", |b| (b.packed() <= 600).then(|| 100 + b.packed())),
    falling("groups of 128 and a tail", |b| Some(32 + b.with_tail(128, 24))),
    falling("groups of 10 and a tail", |b| Some(48 + b.with_tail(10, 32))),
    falling("groups of 4 and a small tail", |b| Some(40 + b.with_tail(4, b.spread() + 6))),
    falling("a header that 64 do not need", |b| {
        Some(b.packed() + if b.length == 64 { 8 } else { 72 })
    }),
    falling("Simple9", |b| b.simple9()).lengths(1, 28),
    falling("runs or multiples of 8", |b| match b.is_run() {
        true => Some(20),
        false => b.length.is_multiple_of(8).then_some(8 + 10 * b.length),
    })
    .lengths(1, 504),
    falling("single numbers or 100", |b| match b.length {
        1 => Some(33),
        100 => Some(40 + b.packed()),
        _ => None,
    })
    .lengths(1, 100),
    falling("powers of two", |b| b.length.is_power_of_two().then(|| 48 + b.packed())),
];

/// A column in stretches of the kinds that tables have: runs, noise, drift, ramps and rare spikes.
pub fn numbers(rng: &mut Rng, count: usize) -> Vec<i64> {
    let (mut numbers, stretch) = (Vec::new(), 8 << rng.u32(..7));
    while numbers.len() < count {
        let (kind, size, mut level) = (rng.u32(..5), 1 << rng.u32(1..11), rng.i64(0..2000));
        for _ in 0..rng.u32(1..2 * stretch) {
            level += match kind {
                2 => rng.i64(-size..=size) / 16,
                3 => size / 64,
                _ => 0,
            };
            let is_noisy = kind == 1 || (kind == 4 && rng.u32(..30) == 0);
            numbers.push(level + if is_noisy { rng.i64(0..size) } else { 0 });
        }
    }
    numbers.truncate(count);
    numbers
}
