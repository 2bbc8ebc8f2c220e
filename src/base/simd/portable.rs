//! The kernels in plain Rust: the definition that the vector forms must equal.

use super::{LANES, LOG2_SERIES, Lookups, Spread};

/// An approximate log2 made of exactly rounded operations, so every CPU agrees on it.
#[inline]
pub fn log2(value: f32) -> f32 {
    let bits = value.to_bits();
    let exponent = ((bits >> 23) as i32 - 127) as f32;
    let fraction = f32::from_bits(bits & 0x007f_ffff | 0x3f80_0000) - 1.0;
    let series = LOG2_SERIES[1..].iter().fold(LOG2_SERIES[0], |sum, term| sum * fraction + term);
    series * fraction + exponent
}

/// See [`super::spread`].
pub fn spread(before: &[u32], after: &[u32], total: u32) -> Spread {
    let whole = log2(total as f32);
    let mut sums = [0.0f32; LANES];
    let mut result = Spread::default();
    let mut previous = false;
    for (index, (before, after)) in before.iter().zip(after).enumerate() {
        let count = (after - before) as f32;
        sums[index % LANES] += count * (whole - log2(count)).max(1.0);
        result.used += u32::from(count > 0.0);
        result.edges += u32::from((count > 0.0) != previous);
        previous = count > 0.0;
    }
    Spread { bits: sums.iter().sum(), ..result }
}

/// See [`super::look_up`].
pub fn look_up(before: &[u32], after: &[u32], values: &[i64]) -> Lookups {
    let mut found = Lookups::default();
    for (lane, (before, after)) in before.iter().zip(after).enumerate() {
        found.used += u32::from(after > before);
        match values.get((after - before) as usize) {
            Some(value) => found.total += value,
            None => found.beyond |= 1 << (lane / LANES),
        }
    }
    found
}

/// See [`super::remove`].
pub fn remove(
    counts: &mut [[u32; LANES]],
    stride: usize,
    steps: &[u32],
    sums: &mut [i64],
    distinct: &mut [u32],
) {
    for ((count, sum), distinct) in
        counts.iter_mut().step_by(stride).flatten().zip(sums).zip(distinct)
    {
        *sum -= i64::from(steps[*count as usize]);
        *distinct -= u32::from(*count == 1);
        *count = count.saturating_sub(1);
    }
}

/// See [`super::filter`].
pub fn filter(symbols: &[u8], groups: &[u16], first: u16, last: u16, kept: &mut [u8]) -> usize {
    let mut count = 0;
    for (&symbol, &group) in symbols.iter().zip(groups) {
        kept[count] = symbol;
        count += usize::from(group.wrapping_sub(first) <= last - first);
    }
    count
}

/// See [`super::move_to_front`].
pub fn move_to_front(symbols: &mut [u8]) {
    let mut list: [u8; 256] = std::array::from_fn(|symbol| symbol as u8);
    for symbol in symbols {
        let (mut rank, mut carried) = (0, list[0]);
        while carried != *symbol {
            rank += 1;
            std::mem::swap(&mut carried, &mut list[rank]);
        }
        list[0] = carried;
        *symbol = rank as u8;
    }
}

/// See [`super::runs`].
pub fn runs(symbols: &mut [u8], starts: &mut [u32]) -> usize {
    let previous = symbols.first().map_or(0, |first| !first);
    runs_from(symbols, starts, 0, 0, previous)
}

pub(super) fn runs_from(
    symbols: &mut [u8],
    starts: &mut [u32],
    from: usize,
    mut count: usize,
    mut previous: u8,
) -> usize {
    for index in from..symbols.len() {
        let symbol = symbols[index];
        (symbols[count], starts[count]) = (symbol, index as u32);
        count += usize::from(symbol != previous);
        previous = symbol;
    }
    count
}
