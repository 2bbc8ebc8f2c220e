//! Finds natural boundaries in the input, such as the place between two files.
//!
//! If two neighbouring rows of the Burrows-Wheeler transform hold the same byte, the second is nearly
//! free, but only if both lie in one block. Such a pair is a *tie* between two places in the input. A
//! cut loses the ties that cross it, so a good boundary is one that fewer ties cross than the places
//! around it.

use crate::base::error::Result;
use crate::base::memory;

/// For each border between cells, how many ties cross it. Ties that are longer than `longest` cells fit
/// in no block, and are left out.
pub fn crossings(symbols: &[u8], cells: &[u16], length: usize, longest: usize) -> Result<Vec<i32>> {
    let mut changes = memory::filled(0i32, 1 << 16)?;
    for (symbols, cells) in symbols.windows(2).zip(cells.windows(2)) {
        let (first, last) = (cells[0].min(cells[1]), cells[0].max(cells[1]));
        let tie = i32::from((symbols[0] == symbols[1]) & (usize::from(last - first) < longest));
        changes[usize::from(first)] += tie;
        changes[usize::from(last)] -= tie;
    }
    changes.truncate(length.div_ceil(super::packing::CELL) + 1);
    let mut sum = 0;
    changes.iter_mut().for_each(|change| sum += std::mem::replace(change, sum));
    Ok(changes)
}

/// How good a boundary `border` is: the share by which the ties that cross it are fewer than those that
/// cross the borders `reach` cells to either side. The unit is 2^-20.
pub fn depth(crossings: &[i32], border: usize, reach: usize) -> i64 {
    let reach = reach.min(border).min(crossings.len() - 1 - border);
    let [before, here, after] =
        [border - reach, border, border + reach].map(|at| i64::from(crossings[at]));
    /// Added to the divisor, so that a difference of a few ties does not look large in data that has
    /// hardly any.
    const NOISE: i64 = 100;
    ((before + after - 2 * here) << 20) / (before + after + NOISE)
}
