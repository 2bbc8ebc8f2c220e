//! The kernels over vector steps. What works on whole arrays, lane by lane, is left to the compiler.

use super::portable::{self, log2};
use super::vectors::{LANES, ROW, Vectors};
use super::{Lookups, Spread};
use std::array::from_fn;

#[inline(always)]
pub fn spread(v: impl Vectors, before: &[u32], after: &[u32], total: u32) -> Spread {
    let whole = log2(total as f32);
    let (mut sums, mut result, mut previous) = ([0.0; LANES], Spread::default(), 0);
    for (before, after) in before.chunks(8 * LANES).zip(after.chunks(8 * LANES)) {
        let mut used = 0u64;
        let groups = before.as_chunks::<LANES>().0.iter().zip(after.as_chunks::<LANES>().0);
        for (group, (before, after)) in groups.enumerate() {
            let counts: [u32; LANES] = from_fn(|lane| after[lane].wrapping_sub(before[lane]));
            let occur = v.nonzero(counts);
            // Text leaves half of the groups empty.
            if occur != 0 {
                used |= u64::from(occur) << (LANES * group);
                for lane in 0..LANES {
                    let count = counts[lane] as i32 as f32;
                    let length = whole - log2(count);
                    sums[lane] += count * if 1.0 < length { length } else { 1.0 };
                }
            }
        }
        result.used += used.count_ones();
        result.edges += ((used ^ (used << 1 | previous)) << (64 - before.len())).count_ones();
        previous = used >> 63;
    }
    Spread { bits: sums.iter().sum(), ..result }
}

#[inline(always)]
pub fn look_up(_: impl Vectors, before: &[u32], after: &[u32], values: &[i64]) -> Lookups {
    assert!(!values.is_empty() && values.len() <= i32::MAX as usize);
    let (mut found, highest) = (Lookups::default(), values.len() as u32 - 1);
    let (mut indices, mut most) = ([0; 256], 0);
    let indices = &mut indices[..before.len()];
    for ((index, before), after) in indices.iter_mut().zip(before).zip(after) {
        *index = after.wrapping_sub(*before);
        found.used += u32::from(*index != 0);
        most = most.max(*index);
    }
    if most > highest {
        for (lane, index) in indices.iter_mut().enumerate().filter(|(_, index)| **index > highest) {
            found.beyond |= 1 << (lane / LANES);
            *index = 0;
        }
    }
    for indices in indices.as_chunks::<LANES>().0 {
        for &index in indices {
            // SAFETY: every index is within the table or 0, and the table is not empty.
            found.total += unsafe { values.get_unchecked(index as usize) };
        }
    }
    found
}

#[inline(always)]
pub fn remove(
    _: impl Vectors,
    counts: &mut [[u32; LANES]],
    stride: usize,
    steps: &[u32],
    sums: &mut [i64],
    distinct: &mut [u32],
) {
    let (sums, distinct) = (sums.as_chunks_mut::<LANES>().0, distinct.as_chunks_mut::<LANES>().0);
    for (group, (sums, distinct)) in sums.iter_mut().zip(distinct).enumerate() {
        let counts = &mut counts[group * stride];
        for lane in 0..LANES {
            sums[lane] -= i64::from(steps[counts[lane] as usize]);
        }
        let (old, old_distinct) = (*counts, *distinct);
        *counts = from_fn(|lane| old[lane].saturating_sub(1));
        *distinct = from_fn(|lane| old_distinct[lane].wrapping_sub(u32::from(old[lane] == 1)));
    }
}

/// For each mask of 8 bits, the indices of its set bits.
static SET_BITS: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut mask = 1;
    while mask < 256 {
        let later = u64::from_le_bytes(table[mask & (mask - 1)]);
        table[mask] = (later << 8 | mask.trailing_zeros() as u64).to_le_bytes();
        mask += 1;
    }
    table
};

static WIDE_SET_BITS: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        table[index / 8][index % 8] = SET_BITS[index / 8][index % 8] as u32;
        index += 1;
    }
    table
};

/// Writes the bytes of `eight` that `mask` selects to the front of `output`, and others after them.
#[inline(always)]
fn pack(v: impl Vectors, eight: [u8; 8], mask: u8, output: &mut [u8]) {
    output[..8].copy_from_slice(&v.shuffle(eight, SET_BITS[usize::from(mask)]));
}

#[inline(always)]
pub fn filter(
    v: impl Vectors,
    symbols: &[u8],
    groups: &[u16],
    first: u16,
    last: u16,
    kept: &mut [u8],
) -> usize {
    // The comparison is of signed numbers, so the first group is moved to the lowest of those.
    let shift = 0x8000u16.wrapping_sub(first);
    let (highest, shift) = (v.splat(last.wrapping_add(shift)), v.splat(shift));
    let ((symbol_rows, symbol_rest), (group_rows, group_rest)) =
        (symbols.as_chunks::<{ 2 * ROW }>(), groups.as_chunks::<{ 2 * ROW }>());
    let mut count = 0;
    for (symbols, groups) in symbol_rows.iter().zip(group_rows) {
        let rows = groups.as_chunks().0;
        let shifted = [v.add(v.load(&rows[0]), shift), v.add(v.load(&rows[1]), shift)];
        let mask = !v.above(shifted, [highest; 2]);
        let output = &mut kept[count..count + 2 * ROW];
        for (part, &eight) in symbols.as_chunks::<8>().0.iter().enumerate() {
            let before = (mask & ((1 << (8 * part)) - 1)).count_ones() as usize;
            pack(v, eight, (mask >> (8 * part)) as u8, &mut output[before..]);
        }
        count += mask.count_ones() as usize;
    }
    count + portable::filter(symbol_rest, group_rest, first, last, &mut kept[count..])
}

#[inline(always)]
pub fn move_to_front(_: impl Vectors, symbols: &mut [u8]) {
    match symbols.iter().fold(0, |highest, &symbol| highest | symbol) {
        0..128 => update_all_ranks::<128>(symbols),
        _ => update_all_ranks::<256>(symbols),
    }
}

/// Keeps every symbol's rank, instead of the list, so that an update takes no branch. Ranks are
/// stored less 128, which lets signed comparisons order them.
#[inline(always)]
fn update_all_ranks<const ALPHABET: usize>(symbols: &mut [u8]) {
    let mut ranks: [i8; ALPHABET] = from_fn(|symbol| symbol as i8 ^ i8::MIN);
    for symbol in symbols {
        let own = ranks[usize::from(*symbol) % ALPHABET];
        *symbol = (own ^ i8::MIN) as u8;
        for rank in &mut ranks {
            *rank = if *rank == own { i8::MIN } else { rank.wrapping_add(i8::from(*rank < own)) };
        }
    }
}

#[inline(always)]
pub fn runs(v: impl Vectors, symbols: &mut [u8], starts: &mut [u32]) -> usize {
    let mut previous = symbols.first().map_or(0, |first| !first);
    let (mut index, mut count) = (0, 0);
    while let Some(&eight) = symbols[index..].first_chunk::<8>() {
        let word = u64::from_le_bytes(eight);
        let mask = v.unequal(eight, (word << 8 | u64::from(previous)).to_le_bytes());
        let offsets = &WIDE_SET_BITS[usize::from(mask)];
        let found: [u32; 8] = from_fn(|run| (index as u32).wrapping_add(offsets[run]));
        starts[count..count + 8].copy_from_slice(&found);
        pack(v, eight, mask, &mut symbols[count..]);
        count += mask.count_ones() as usize;
        previous = (word >> 56) as u8;
        index += 8;
    }
    portable::runs_from(symbols, starts, index, count, previous)
}
