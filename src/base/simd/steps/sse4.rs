//! The steps for x86-64 with SSE4.1, whose vectors have 128 bits.

use super::macros::{in_halves, steps};
use crate::base::simd::vectors::{COMPARED, LANES, ROW, Vectors};
use std::arch::x86_64::*;
use std::mem::transmute;

#[derive(Clone, Copy)]
pub struct Sse4(());

type Halves = [__m128i; 2];

impl Sse4 {
    pub fn detect() -> Option<Self> {
        let is_there = is_x86_feature_detected!("ssse3")
            && is_x86_feature_detected!("sse4.1")
            && is_x86_feature_detected!("popcnt");
        is_there.then_some(Self(()))
    }

    steps! {
        fn low(self, bytes: [u8; 8]) -> __m128i { _mm_cvtsi64_si128(i64::from_le_bytes(bytes)) }
        fn equal(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> Halves {
            let [a, b]: [Halves; 2] = transmute([*a, *b]);
            [_mm_cmpeq_epi8(a[0], b[0]), _mm_cmpeq_epi8(a[1], b[1])]
        }
        fn mask(self, bytes: Halves) -> u32 {
            _mm_movemask_epi8(bytes[0]) as u32 | (_mm_movemask_epi8(bytes[1]) as u32) << 16
        }
    }
}

impl Vectors for Sse4 {
    type Row = Halves;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "ssse3,sse4.1,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(work) }
    }

    in_halves!(add: _mm_add_epi16, saturating_add: _mm_adds_epu16, or: _mm_or_si128);
    in_halves!(min: _mm_min_epu16, max: _mm_max_epu16);

    steps! {
        fn common(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            u64::from(self.mask(self.equal(a, b))).trailing_ones() as usize
        }
        fn common_end(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            // Without LZCNT, some CPUs are slow to count from the top.
            let reverse = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            let [low, high] = self.equal(a, b);
            let reversed = [_mm_shuffle_epi8(high, reverse), _mm_shuffle_epi8(low, reverse)];
            u64::from(self.mask(reversed)).trailing_ones() as usize
        }
        fn load(self, values: &[u16; ROW]) -> Halves { transmute(*values) }
        fn splat(self, value: u16) -> Halves { [_mm_set1_epi16(value as i16); 2] }
        fn splat_pair(self, pair: u32) -> Halves { [_mm_set1_epi32(pair as i32); 2] }
        fn above(self, a: [Halves; 2], b: [Halves; 2]) -> u32 {
            self.mask([
                _mm_packs_epi16(_mm_cmpgt_epi16(a[0][0], b[0][0]), _mm_cmpgt_epi16(a[0][1], b[0][1])),
                _mm_packs_epi16(_mm_cmpgt_epi16(a[1][0], b[1][0]), _mm_cmpgt_epi16(a[1][1], b[1][1])),
            ])
        }
        fn least(self, row: Halves) -> u16 {
            _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(row[0], row[1]))) as u16
        }
        fn last_equal(self, row: Halves, value: u16) -> usize {
            let value = _mm_set1_epi16(value as i16);
            let equal = _mm_packs_epi16(_mm_cmpeq_epi16(row[0], value), _mm_cmpeq_epi16(row[1], value));
            let reverse = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            let from_end = _mm_movemask_epi8(_mm_shuffle_epi8(equal, reverse)) | 1 << (ROW - 1);
            from_end.trailing_zeros() as usize ^ (ROW - 1)
        }
        fn push_front(self, row: Halves, value: u16) -> Halves {
            let low = _mm_or_si128(_mm_slli_si128(row[0], 2), _mm_cvtsi32_si128(value.into()));
            [low, _mm_alignr_epi8(row[1], row[0], 14)]
        }
        fn nonzero(self, values: [u32; LANES]) -> u8 {
            let [low, high]: Halves = transmute(values);
            let zero = _mm_setzero_si128();
            // Narrowing saturates, so it turns nothing else to 0.
            let bytes = _mm_packs_epi16(_mm_packs_epi32(low, high), zero);
            !_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, zero)) as u8
        }
        fn unequal(self, a: [u8; 8], b: [u8; 8]) -> u8 {
            !_mm_movemask_epi8(_mm_cmpeq_epi8(self.low(a), self.low(b))) as u8
        }
        fn shuffle(self, bytes: [u8; 8], indices: [u8; 8]) -> [u8; 8] {
            _mm_cvtsi128_si64(_mm_shuffle_epi8(self.low(bytes), self.low(indices))).to_le_bytes()
        }
    }
}
