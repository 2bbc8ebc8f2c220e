//! The steps for x86-64 with AVX2.

use super::macros::steps;
use super::sse4::Sse4;
use crate::base::simd::vectors::{COMPARED, LANES, ROW, Vectors};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Avx2(Sse4);

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let is_there = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt");
        Sse4::detect().filter(|_| is_there).map(Self)
    }

    steps! {
        fn differences(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> u32 {
            let (a, b) = (_mm256_loadu_si256(a.as_ptr().cast()), _mm256_loadu_si256(b.as_ptr().cast()));
            !_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32
        }
    }
}

impl Vectors for Avx2 {
    type Row = __m256i;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(work) }
    }

    steps! {
        fn common(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            self.differences(a, b).trailing_zeros() as usize
        }
        fn common_end(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            self.differences(a, b).leading_zeros() as usize
        }
        fn load(self, values: &[u16; ROW]) -> __m256i { _mm256_loadu_si256(values.as_ptr().cast()) }
        fn splat(self, value: u16) -> __m256i { _mm256_set1_epi16(value as i16) }
        fn splat_pair(self, pair: u32) -> __m256i { _mm256_set1_epi32(pair as i32) }
        fn add(self, a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi16(a, b) }
        fn saturating_add(self, a: __m256i, b: __m256i) -> __m256i { _mm256_adds_epu16(a, b) }
        fn or(self, a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn min(self, a: __m256i, b: __m256i) -> __m256i { _mm256_min_epu16(a, b) }
        fn max(self, a: __m256i, b: __m256i) -> __m256i { _mm256_max_epu16(a, b) }
        fn above(self, a: [__m256i; 2], b: [__m256i; 2]) -> u32 {
            let both = _mm256_packs_epi16(_mm256_cmpgt_epi16(a[0], b[0]), _mm256_cmpgt_epi16(a[1], b[1]));
            _mm256_movemask_epi8(_mm256_permute4x64_epi64(both, 0b1101_1000)) as u32
        }
        fn least(self, row: __m256i) -> u16 {
            self.0.least([_mm256_castsi256_si128(row), _mm256_extracti128_si256(row, 1)])
        }
        fn last_equal(self, row: __m256i, value: u16) -> usize {
            let equal = _mm256_movemask_epi8(_mm256_cmpeq_epi16(row, self.splat(value)));
            (equal.leading_zeros() as usize / 2) ^ (ROW - 1)
        }
        fn push_front(self, row: __m256i, value: u16) -> __m256i {
            let moved = _mm256_alignr_epi8(row, _mm256_permute2x128_si256(row, row, 0x08), 14);
            _mm256_or_si256(moved, _mm256_zextsi128_si256(_mm_cvtsi32_si128(value.into())))
        }
        fn nonzero(self, values: [u32; LANES]) -> u8 {
            let zero = _mm256_cmpeq_epi32(_mm256_loadu_si256(values.as_ptr().cast()), self.splat(0));
            !_mm256_movemask_ps(_mm256_castsi256_ps(zero)) as u8
        }
        fn unequal(self, a: [u8; 8], b: [u8; 8]) -> u8 { self.0.unequal(a, b) }
        fn shuffle(self, bytes: [u8; 8], indices: [u8; 8]) -> [u8; 8] { self.0.shuffle(bytes, indices) }
    }
}
