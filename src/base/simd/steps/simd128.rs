//! The steps for WebAssembly. A module cannot ask at run time, so it has them if it is built for them.

use super::macros::{in_halves, steps};
use crate::base::simd::vectors::{COMPARED, LANES, ROW, Vectors};
use std::arch::wasm32::*;
use std::mem::transmute;

#[derive(Clone, Copy)]
pub struct Simd128;

type Halves = [v128; 2];

impl Simd128 {
    steps! {
        fn low(self, bytes: [u8; 8]) -> v128 { u64x2_splat(u64::from_le_bytes(bytes)) }
        fn mask(self, bytes: Halves) -> u32 {
            u32::from(u8x16_bitmask(bytes[0])) | u32::from(u8x16_bitmask(bytes[1])) << 16
        }
        fn equal(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> u32 {
            let [a, b]: [Halves; 2] = transmute([*a, *b]);
            self.mask([u8x16_eq(a[0], b[0]), u8x16_eq(a[1], b[1])])
        }
    }
}

impl Vectors for Simd128 {
    type Row = Halves;

    in_halves!(add: u16x8_add, saturating_add: u16x8_add_sat, or: v128_or);
    in_halves!(min: u16x8_min, max: u16x8_max);

    steps! {
        fn common(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            self.equal(a, b).trailing_ones() as usize
        }
        fn common_end(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            self.equal(a, b).leading_ones() as usize
        }
        fn load(self, values: &[u16; ROW]) -> Halves { transmute(*values) }
        fn splat(self, value: u16) -> Halves { [u16x8_splat(value); 2] }
        fn splat_pair(self, pair: u32) -> Halves { [u32x4_splat(pair); 2] }
        fn above(self, a: [Halves; 2], b: [Halves; 2]) -> u32 {
            self.mask([
                i8x16_narrow_i16x8(i16x8_gt(a[0][0], b[0][0]), i16x8_gt(a[0][1], b[0][1])),
                i8x16_narrow_i16x8(i16x8_gt(a[1][0], b[1][0]), i16x8_gt(a[1][1], b[1][1])),
            ])
        }
        fn least(self, row: Halves) -> u16 {
            let eight = u16x8_min(row[0], row[1]);
            let four = u16x8_min(eight, u32x4_shuffle::<2, 3, 0, 1>(eight, eight));
            let two = u16x8_min(four, u32x4_shuffle::<1, 0, 3, 2>(four, four));
            u16x8_extract_lane::<0>(u16x8_min(two, u32x4_shr(two, 16)))
        }
        fn last_equal(self, row: Halves, value: u16) -> usize {
            let value = u16x8_splat(value);
            let equal = i8x16_narrow_i16x8(u16x8_eq(row[0], value), u16x8_eq(row[1], value));
            u32::from(u8x16_bitmask(equal)).leading_zeros() as usize ^ 31
        }
        fn push_front(self, row: Halves, value: u16) -> Halves {
            let moved = |before, own| u16x8_shuffle::<7, 8, 9, 10, 11, 12, 13, 14>(before, own);
            [moved(u16x8_splat(value), row[0]), moved(row[0], row[1])]
        }
        fn nonzero(self, values: [u32; LANES]) -> u8 {
            let [low, high]: Halves = transmute(values);
            // Narrowing saturates, so it turns nothing else to 0.
            !u16x8_bitmask(u16x8_eq(i16x8_narrow_i32x4(low, high), u16x8_splat(0)))
        }
        fn unequal(self, a: [u8; 8], b: [u8; 8]) -> u8 {
            !u8x16_bitmask(u8x16_eq(self.low(a), self.low(b))) as u8
        }
        fn shuffle(self, bytes: [u8; 8], indices: [u8; 8]) -> [u8; 8] {
            u64x2_extract_lane::<0>(u8x16_swizzle(self.low(bytes), self.low(indices))).to_le_bytes()
        }
    }
}
