//! The entropy models' costs, from sums over a block's counts.
//!
//! With F(n) = n log n, or log n! for the adaptive model, a block's entropy in bits is the sum of F
//! over its contexts' counts less the sum of F over its (k+1)-grams' counts.

use crate::base::error::Result;
use crate::base::params::Model;
use crate::base::{memory, simd};
use crate::planner::settings::Settings;
use optpart_partition::search::adaptive::AdaptiveBeam;
use optpart_partition::search::pruned::CostShape;
use optpart_partition::search::{BIT, Cost, Nodes};
use std::f64::consts::LOG2_E;

/// The tables need only this many entries if no window slides. Large counts are then rare, and are worked
/// out when they come.
const SMALL_TABLES: usize = 1 << 15;

/// log2 from exactly rounded operations alone, so that every platform agrees on it.
#[inline]
fn log2(value: usize) -> f64 {
    const SERIES: [f64; 9] =
        [1. / 17., 1. / 15., 1. / 13., 1. / 11., 1. / 9., 1. / 7., 1. / 5., 1. / 3., 1.];
    let exponent = (value + value / 2).ilog2();
    let (value, power) = (value as i64 as f64, (1i64 << exponent) as f64);
    let z = (value - power) / (value + power);
    let square = z * z;
    f64::from(exponent)
        + 2.0 * z * SERIES.iter().fold(0.0, |sum, term| sum * square + term) * LOG2_E
}

/// log2(n!), from Stirling's series once that is exact to the last place kept.
fn log2_factorial(count: usize, log: f64) -> f64 {
    const HALF_LOG2_TAU: f64 = 1.325_748_064_736_159_3;
    let n = count as f64;
    match count {
        ..16 => (1..=count).map(log2).sum(),
        _ => {
            (n + 0.5) * log
                + HALF_LOG2_TAU
                + LOG2_E * (1.0 / (12.0 * n) - 1.0 / (360.0 * n * n * n) - n)
        }
    }
}

fn fixed(bits: f64) -> Cost {
    (bits * BIT as f64 + 0.5) as Cost
}

/// What is kept of a block's counts.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    /// The sum of F over the counts.
    pub total: Cost,
    /// How many counts are not 0.
    pub distinct: u32,
}

pub struct Formula {
    model: Model,
    pub order: usize,
    /// How many blocks `FAST` prices side by side.
    pub beam_width: usize,
    overhead: Cost,
    /// The tables, by n: F(n), then F(n) - F(n - 1), then log2(n).
    values: Vec<Cost>,
    pub steps: Vec<u32>,
    logs: Vec<u32>,
}

impl Formula {
    pub(crate) fn new(settings: &Settings) -> Result<Self> {
        let order = if settings.model == Model::BwtPages { 0 } else { settings.order };
        let overhead = settings.overhead_bits * BIT;
        Ok(Self {
            model: settings.model,
            order,
            beam_width: AdaptiveBeam::new(settings.effort).width,
            overhead,
            values: memory::copied(&[0])?,
            steps: memory::copied(&[0])?,
            logs: memory::copied(&[0])?,
        })
    }

    /// Makes the tables cover blocks of up to `longest` symbols.
    pub fn prepare(&mut self, longest: usize) -> Result<()> {
        let more = (longest + 1).saturating_sub(self.values.len());
        memory::reserve(&mut self.values, more)?;
        memory::reserve(&mut self.logs, more)?;
        for n in self.values.len()..=longest {
            let (value, log) = self.work_out(n);
            self.values.push(value);
            self.logs.push(log as u32);
        }
        self.prepare_steps(longest)
    }

    /// Makes tables that are quick to fill, for a search that prices few blocks for each node.
    pub fn prepare_small(&mut self, nodes: &Nodes) -> Result<()> {
        let small = SMALL_TABLES.min(nodes.last().saturating_mul(64));
        self.prepare(nodes.max_block.min(nodes.end()).min(small))
    }

    /// Like `prepare` for `steps` alone, which is all that counting symbols needs.
    pub fn prepare_steps(&mut self, longest: usize) -> Result<()> {
        let (known, mut before) = (self.steps.len(), self.look_up(self.steps.len() - 1).0);
        memory::reserve(&mut self.steps, (longest + 1).saturating_sub(known))?;
        for n in known..=longest {
            let value = self.look_up(n).0;
            self.steps.push((value - std::mem::replace(&mut before, value)) as u32);
        }
        Ok(())
    }

    /// F(n) and log2(n).
    fn work_out(&self, n: usize) -> (Cost, Cost) {
        let log = log2(n);
        (
            fixed(if self.model == Model::Adaptive {
                log2_factorial(n, log)
            } else {
                n as f64 * log
            }),
            fixed(log),
        )
    }

    #[inline]
    fn look_up(&self, n: usize) -> (Cost, Cost) {
        self.values
            .get(n)
            .zip(self.logs.get(n))
            .map_or_else(|| self.work_out(n), |(&value, &log)| (value, log.into()))
    }

    /// Starts loading the table entries that `cost` needs for a block of this length, so that they
    /// arrive while its window slides.
    #[inline]
    pub fn prefetch(&self, length: usize) {
        self.values.get(length).inspect(|&value| simd::prefetch(value));
        self.logs.get(length).inspect(|&log| simd::prefetch(log));
    }

    /// The range of the costs of blocks of up to `longest` symbols, which may be known to be `bytes`.
    pub fn shape(&self, longest: usize, bytes: bool) -> CostShape {
        let log = self.look_up(longest).1 + 1;
        let (per_symbol, grams) =
            if bytes { (8 * BIT, 1 << (8 * self.order + 8).min(32)) } else { (log, Cost::MAX) };
        let most =
            self.overhead + longest as Cost * (per_symbol + BIT) + grams.min(longest as Cost) * log;
        CostShape { least: self.overhead, unit: BIT, most, gradual: false, cut: None }
    }

    /// At order 0 over bytes, a cut adds at most a table and an overhead.
    pub fn most_for_a_cut(&self, longest: usize) -> Cost {
        self.overhead
            + if self.model == Model::Adaptive { 0 } else { 256 * self.look_up(longest).1 }
    }

    /// A block's entropy at order 0, without its table.
    pub fn entropy(&self, length: usize, symbols: Sums) -> Cost {
        self.look_up(length).0 - symbols.total
    }

    /// `contexts` is the sum of F over the contexts' counts; at order 0 it is not used.
    #[inline]
    pub fn cost(&self, length: usize, grams: Sums, contexts: Cost) -> Cost {
        let (whole, log) = self.look_up(length);
        let entropy = if self.order == 0 { whole } else { contexts } - grams.total;
        let distinct = Cost::from(grams.distinct);
        let table = match self.model {
            Model::Huffman => {
                distinct * self.look_up(grams.distinct as usize).1 + length as Cost * BIT
            }
            Model::Adaptive => 0,
            _ => distinct * log,
        };
        self.overhead + entropy.max(0) + table
    }

    /// The sums of the histogram `after - before`. Both have a whole number of vectors' lanes.
    #[inline]
    pub fn sums(&self, before: &[u32], after: &[u32]) -> Sums {
        let simd::Lookups { mut total, used, mut beyond } =
            simd::look_up(before, after, &self.values);
        while beyond != 0 {
            let first = simd::LANES * beyond.trailing_zeros() as usize;
            let counts =
                (first..first + simd::LANES).map(|lane| (after[lane] - before[lane]) as usize);
            total += counts
                .filter(|&count| count >= self.values.len())
                .map(|count| self.work_out(count).0)
                .sum::<Cost>();
            beyond &= beyond - 1;
        }
        Sums { total, distinct: used }
    }
}

#[test]
fn log2_agrees_with_the_standard_library() {
    for value in (1..5000).chain([1 << 20, (1 << 28) - 1]) {
        assert!((log2(value) - (value as f64).log2()).abs() < 1e-12);
    }
}

#[test]
fn factorials_agree_with_their_products() {
    let mut sum = 0.0;
    for count in 1..5000 {
        sum += (count as f64).log2();
        assert!((log2_factorial(count, log2(count)) - sum).abs() < 1e-7);
    }
}
