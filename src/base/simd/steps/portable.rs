//! The steps in plain Rust: the definition that the other forms must equal.

use crate::base::simd::vectors::{COMPARED, LANES, ROW, Vectors};

#[derive(Clone, Copy)]
pub struct Portable;

fn each(a: [u16; ROW], b: [u16; ROW], join: impl Fn(u16, u16) -> u16) -> [u16; ROW] {
    std::array::from_fn(|lane| join(a[lane], b[lane]))
}

fn differences(a: &[u8; COMPARED], b: &[u8; COMPARED]) -> [u128; 2] {
    let half = |bytes: &[u8; COMPARED], half: usize| u128::from_le_bytes(bytes.as_chunks().0[half]);
    [half(a, 0) ^ half(b, 0), half(a, 1) ^ half(b, 1)]
}

impl Vectors for Portable {
    type Row = [u16; ROW];

    #[inline]
    fn common(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
        let [first, second] = differences(a, b);
        (first.trailing_zeros() + u32::from(first == 0) * second.trailing_zeros()) as usize / 8
    }

    #[inline]
    fn common_end(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
        let [first, second] = differences(a, b);
        (second.leading_zeros() + u32::from(second == 0) * first.leading_zeros()) as usize / 8
    }

    #[inline]
    fn load(self, values: &[u16; ROW]) -> Self::Row {
        *values
    }

    #[inline]
    fn splat(self, value: u16) -> Self::Row {
        [value; ROW]
    }

    #[inline]
    fn splat_pair(self, pair: u32) -> Self::Row {
        [pair as u16; ROW]
    }

    #[inline]
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row {
        each(a, b, u16::wrapping_add)
    }

    #[inline]
    fn saturating_add(self, a: Self::Row, b: Self::Row) -> Self::Row {
        each(a, b, u16::saturating_add)
    }

    #[inline]
    fn or(self, a: Self::Row, b: Self::Row) -> Self::Row {
        each(a, b, |a, b| a | b)
    }

    #[inline]
    fn min(self, a: Self::Row, b: Self::Row) -> Self::Row {
        each(a, b, u16::min)
    }

    #[inline]
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row {
        each(a, b, u16::max)
    }

    #[inline]
    fn above(self, a: [Self::Row; 2], b: [Self::Row; 2]) -> u32 {
        let lanes = a.as_flattened().iter().zip(b.as_flattened()).enumerate();
        lanes.fold(0, |bits, (lane, (a, b))| bits | u32::from(*a as i16 > *b as i16) << lane)
    }

    #[inline]
    fn least(self, row: Self::Row) -> u16 {
        row.into_iter().fold(u16::MAX, u16::min)
    }

    #[inline]
    fn last_equal(self, row: Self::Row, value: u16) -> usize {
        (0..ROW).fold(0, |last, lane| last.max(lane * usize::from(row[lane] == value)))
    }

    #[inline]
    fn push_front(self, row: Self::Row, value: u16) -> Self::Row {
        std::array::from_fn(|lane| lane.checked_sub(1).map_or(value, |before| row[before]))
    }

    #[inline]
    fn nonzero(self, values: [u32; LANES]) -> u8 {
        (0..LANES).fold(0, |bits, lane| bits | u8::from(values[lane] != 0) << lane)
    }

    #[inline]
    fn unequal(self, a: [u8; 8], b: [u8; 8]) -> u8 {
        (0..8).fold(0, |bits, place| bits | u8::from(a[place] != b[place]) << place)
    }

    #[inline]
    fn shuffle(self, bytes: [u8; 8], indices: [u8; 8]) -> [u8; 8] {
        indices.map(|index| bytes[usize::from(index)])
    }
}
