//! Has the library measure two orders, and weighs the sizes that come out.

use crate::failure::Failure;
use optpart::{Error, Orderer};
use std::sync::Mutex;

/// A saving of this much is not turned into a loss by a like compressor, or by the rest of the input.
const CLEAR_SAVING: f64 = 0.03;
/// Unless so little is at stake that this many bytes for each item could turn it.
const CLEAR_BYTES_PER_ITEM: u64 = 4;
/// How much one compressor may lose where another gains.
const TOLERATED_LOSS: f64 = 0.001;

pub struct Measurement {
    /// What was measured, and with which compressor.
    pub label: String,
    pub given: u64,
    pub reordered: u64,
    items: usize,
}

impl Measurement {
    /// `size` is asked about `order`, and about the order 0, 1, 2 and so on.
    pub fn take(
        label: String,
        orderer: &Orderer,
        order: &[usize],
        size: impl Fn(&[usize]) -> Result<u64, Failure> + Sync,
    ) -> Result<Self, Failure> {
        let cause = Mutex::new(None);
        let sizes = orderer.check(order, |order| {
            // The library only learns that it failed. The reason is kept for the message.
            size(order).map_err(|failure| {
                cause.lock().expect("nothing panics with it").get_or_insert(failure);
                Error::Callback
            })
        });
        let cause = cause.into_inner().expect("nothing panics with it");
        let sizes = sizes.map_err(|error| cause.unwrap_or(error.into()))?;
        Ok(Self { label, given: sizes.given, reordered: sizes.reordered, items: order.len() })
    }

    /// The two as one, under this one's label.
    pub fn plus(self, other: &Self) -> Self {
        let (given, reordered) = (self.given + other.given, self.reordered + other.reordered);
        Self { given, reordered, items: self.items + other.items, ..self }
    }

    pub fn saving(&self) -> f64 {
        1.0 - self.reordered as f64 / self.given as f64
    }

    /// Whether the new order gains so much that a slower check would only say the same.
    pub fn is_clear_gain(&self) -> bool {
        self.saving() >= CLEAR_SAVING
            && self.given - self.reordered >= CLEAR_BYTES_PER_ITEM * self.items as u64
    }
}

/// The order that is written, and the sizes that decided for it, with the most telling first.
pub struct Choice {
    pub order: Vec<usize>,
    pub measurements: Vec<Measurement>,
}

impl Choice {
    /// Takes `order` if the measurements favour it, and otherwise the given order.
    pub fn new(mut order: Vec<usize>, measurements: Vec<Measurement>) -> Self {
        let savings = || measurements.iter().map(Measurement::saving);
        if !(savings().sum::<f64>() > 0.0 && savings().all(|saving| saving >= -TOLERATED_LOSS)) {
            order.sort_unstable();
        }
        Self { order, measurements }
    }

    /// The given order of this many items, with nothing measured.
    pub fn given(count: usize) -> Self {
        Self { order: (0..count).collect(), measurements: Vec::new() }
    }
}
