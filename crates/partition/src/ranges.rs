//! Tables that give a block's maximum, minimum or sum in constant time, for hosts to write their costs with.
//! include/optpart_cost.h has the same for C and C++.

use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;
use core::ops::{Add, Sub};

/// The largest of any range of values, in constant time. It takes 5 to 7 times the values' memory.
#[derive(Clone, Debug)]
pub struct RangeMax<T>(Extremes<T, true>);

/// The smallest of any range of values, in constant time. It takes 5 to 7 times the values' memory.
#[derive(Clone, Debug)]
pub struct RangeMin<T>(Extremes<T, false>);

/// The sum of any range of values, in constant time. It takes as much memory as the values.
#[derive(Clone, Debug)]
pub struct RangeSum<T> {
    /// For each place, and for the end, the sum of the values before it.
    before: Vec<T>,
}

impl<T: Copy + PartialOrd> RangeMax<T> {
    /// The values must not be NaN. It fails only if memory runs out.
    pub fn new(values: impl IntoIterator<Item = T>) -> Result<Self> {
        Extremes::new(values).map(Self)
    }

    /// The largest of the values `from..to`. It panics if there are none, or if `to` is past the end.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> T {
        self.0.get(from, to)
    }
}

impl<T: Copy + PartialOrd> RangeMin<T> {
    /// The values must not be NaN. It fails only if memory runs out.
    pub fn new(values: impl IntoIterator<Item = T>) -> Result<Self> {
        Extremes::new(values).map(Self)
    }

    /// The smallest of the values `from..to`. It panics if there are none, or if `to` is past the end.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> T {
        self.0.get(from, to)
    }
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T>> RangeSum<T> {
    /// `T` must hold the sum of all the values, so widen them to `u64`, `i64` or `f64`. It fails only if
    /// memory runs out.
    pub fn new(values: impl IntoIterator<Item = T>) -> Result<Self> {
        let mut sum = T::default();
        let sums = [sum].into_iter().chain(values.into_iter().map(|value| {
            sum = sum + value;
            sum
        }));
        Ok(Self { before: memory::collect(sums)? })
    }

    /// The sum of the values `from..to`. It panics if `from` or `to` is past the end.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> T {
        self.before[to] - self.before[from]
    }
}

/// How many rows of the table are of single values. The last of them spans a group.
const VALUE_ROWS: usize = 5;
const GROUP: usize = 1 << (VALUE_ROWS - 1);

/// A sparse table, in which row r has the answer for the 2^r values from each place. Any range is two such
/// stretches, which may overlap. Rows for all lengths would take n log n cells, so only the first few are of
/// single values, and the rest are of whole groups.
#[derive(Clone, Debug)]
struct Extremes<T, const IS_MAX: bool> {
    of_values: Rows<T, IS_MAX>,
    of_groups: Rows<T, IS_MAX>,
}

impl<T: Copy + PartialOrd, const IS_MAX: bool> Extremes<T, IS_MAX> {
    fn new(values: impl IntoIterator<Item = T>) -> Result<Self> {
        let of_values = Rows::new(memory::collect(values)?, VALUE_ROWS)?;
        let groups = (0..of_values.width / GROUP)
            .map(|group| of_values.get(group * GROUP, (group + 1) * GROUP));
        Ok(Self { of_groups: Rows::new(memory::collect(groups)?, usize::MAX)?, of_values })
    }

    #[inline]
    fn get(&self, from: usize, to: usize) -> T {
        let Self { of_values, of_groups } = self;
        assert!(from < to && to <= of_values.width, "the range is empty or goes past the end");
        if to - from < 2 * GROUP {
            return of_values.get(from, to);
        }
        let edges =
            pick::<T, IS_MAX>(of_values.get(from, from + GROUP), of_values.get(to - GROUP, to));
        pick::<T, IS_MAX>(edges, of_groups.get(from.div_ceil(GROUP), to / GROUP))
    }
}

#[derive(Clone, Debug)]
struct Rows<T, const IS_MAX: bool> {
    cells: Vec<T>,
    width: usize,
}

impl<T: Copy + PartialOrd, const IS_MAX: bool> Rows<T, IS_MAX> {
    /// `cells` is the first row.
    fn new(mut cells: Vec<T>, most_rows: usize) -> Result<Self> {
        let width = cells.len();
        let rows = most_rows.min(width.checked_ilog2().unwrap_or(0) as usize + 1);
        cells.try_reserve_exact(width.saturating_mul(rows - 1))?;
        for row in 1..rows {
            let above = (row - 1) * width;
            cells.extend_from_within(above..);
            let (above, new) = cells[above..].split_at_mut(width);
            for (cell, &later) in new.iter_mut().zip(&above[1 << (row - 1)..]) {
                *cell = pick::<T, IS_MAX>(*cell, later);
            }
        }
        Ok(Self { cells, width })
    }

    #[inline]
    fn get(&self, from: usize, to: usize) -> T {
        let row = (to - from).ilog2();
        let start = row as usize * self.width;
        pick::<T, IS_MAX>(self.cells[start + from], self.cells[start + to - (1 << row)])
    }
}

#[inline]
fn pick<T: PartialOrd, const IS_MAX: bool>(one: T, other: T) -> T {
    let is_other = if IS_MAX { one < other } else { other < one };
    if is_other { other } else { one }
}
