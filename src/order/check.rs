//! Compares a new order with the given one by their real sizes, since the search only predicts them.

use crate::base::error::Result;
use crate::base::{memory, workers};

/// Returns the compressed size of the items in this order.
pub type Measure<'a> = dyn Fn(&[usize]) -> Result<u64> + Sync + 'a;

/// The real sizes of the same items in two orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OrderSizes {
    /// In the order in which they were given.
    pub given: u64,
    /// In the new order.
    pub reordered: u64,
}

/// Measures both orders, at the same time if there are threads for that.
pub fn sizes(
    given: &[usize],
    order: &[usize],
    threads: usize,
    measure: &Measure,
) -> Result<OrderSizes> {
    let sizes = workers::map(threads, &[given, order], |_, order| measure(order))?;
    Ok(OrderSizes { given: sizes[0], reordered: sizes[1] })
}

/// `order` if it is really smaller than `given`, or else `given`. Equal orders are not measured.
pub fn smaller(
    given: &[u32],
    order: &[u32],
    threads: usize,
    measure: Option<&Measure>,
) -> Result<(Vec<usize>, Option<OrderSizes>)> {
    let widened = |order: &[u32]| memory::collect(order.iter().map(|&item| item as usize));
    let Some(measure) = measure.filter(|_| order != given) else {
        return Ok((widened(order)?, None));
    };
    let (given, order) = (widened(given)?, widened(order)?);
    let sizes = sizes(&given, &order, threads, measure)?;
    Ok((if sizes.reordered < sizes.given { order } else { given }, Some(sizes)))
}
