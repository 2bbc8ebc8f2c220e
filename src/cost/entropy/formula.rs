//! The entropy models' costs, from sums over a block's counts.
//!
//! With F(n) = n log n, or log n! for the adaptive model, a block's entropy in bits is the sum of F
//! over its contexts' counts less the sum of F over its (k+1)-grams' counts.

use crate::error::Result;
use crate::memory;
use crate::params::{Model, Settings};
use crate::search::{BIT, Cost};

/// log2 from exactly rounded operations alone, so that every platform agrees on it.
fn log2(value: usize) -> f64 {
    let exponent = (value + value / 2).ilog2();
    let near_one = value as f64 / (1u64 << exponent) as f64;
    let z = (near_one - 1.0) / (near_one + 1.0);
    let series = (0..11).rev().fold(0.0, |sum, term| sum * z * z + 1.0 / f64::from(2 * term + 1));
    f64::from(exponent) + 2.0 * z * series * std::f64::consts::LOG2_E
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
    overhead: Cost,
    /// F(n), and F(n) - F(n - 1).
    pub values: Vec<Cost>,
    pub steps: Vec<u32>,
    logs: Vec<u32>,
}

impl Formula {
    pub(crate) fn new(settings: &Settings) -> Self {
        let order = if settings.model == Model::BwtPages { 0 } else { settings.order };
        let overhead = settings.overhead_bits * BIT;
        Self {
            model: settings.model,
            order,
            overhead,
            values: vec![0],
            steps: vec![0],
            logs: vec![0],
        }
    }

    /// Makes the tables cover blocks of up to `longest` symbols.
    pub fn prepare(&mut self, longest: usize) -> Result<()> {
        let more = (longest + 1).saturating_sub(self.values.len());
        memory::reserve(&mut self.values, more)?;
        memory::reserve(&mut self.steps, more)?;
        memory::reserve(&mut self.logs, more)?;
        for n in self.values.len()..=longest {
            let (log, before) = (log2(n), self.values[n - 1]);
            let value = if self.model == Model::Adaptive {
                before + fixed(log)
            } else {
                fixed(n as f64 * log)
            };
            self.values.push(value);
            self.steps.push((value - before) as u32);
            self.logs.push(fixed(log) as u32);
        }
        Ok(())
    }

    /// No block of up to `longest` symbols costs more.
    pub fn most(&self, longest: usize, bytes: bool) -> Cost {
        let log = Cost::from(self.logs[longest]) + 1;
        let (per_symbol, grams) =
            if bytes { (8 * BIT, 1 << (8 * self.order + 8).min(32)) } else { (log, Cost::MAX) };
        self.overhead + longest as Cost * (per_symbol + BIT) + grams.min(longest as Cost) * log
    }

    /// `contexts` is the sum of F over the contexts' counts; at order 0 it is not used.
    #[inline]
    pub fn cost(&self, length: usize, grams: Sums, contexts: Cost) -> Cost {
        let entropy = if self.order == 0 { self.values[length] } else { contexts } - grams.total;
        let distinct = Cost::from(grams.distinct);
        let table = match self.model {
            Model::Huffman => {
                distinct * Cost::from(self.logs[grams.distinct as usize]) + length as Cost * BIT
            }
            Model::Adaptive => 0,
            _ => distinct * Cost::from(self.logs[length]),
        };
        self.overhead + entropy.max(0) + table
    }

    /// The sums of a whole histogram.
    #[inline]
    pub fn sums(&self, counts: impl Iterator<Item = u32>) -> Sums {
        counts.fold(Sums::default(), |sums, count| Sums {
            total: sums.total + self.values[count as usize],
            distinct: sums.distinct + u32::from(count > 0),
        })
    }
}

#[test]
fn log2_agrees_with_the_standard_library() {
    for value in (1..5000).chain([1 << 20, (1 << 28) - 1]) {
        assert!((log2(value) - (value as f64).log2()).abs() < 1e-13);
    }
}
