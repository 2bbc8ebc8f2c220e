//! The vector steps for x86-64 with AVX2.

use super::vectors::{COMPARED, Kernel, ROW, Vectors};
use std::arch::x86_64::*;

/// Made only by [`run`], so holding one proves that the CPU has AVX2.
#[derive(Clone, Copy)]
struct Avx2(());

pub fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Avx2(()))
}

macro_rules! steps {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            // SAFETY: `self` proves AVX2, and each load reads one whole array of 32 bytes.
            unsafe { $body }
        }
    )*};
}

impl Avx2 {
    steps! {
        fn unequal(a: &[u8; COMPARED], b: &[u8; COMPARED]) -> u32 {
            let (a, b) = (_mm256_loadu_si256(a.as_ptr().cast()), _mm256_loadu_si256(b.as_ptr().cast()));
            !_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32
        }
    }
}

impl Vectors for Avx2 {
    type Row = __m256i;

    #[inline(always)]
    fn common(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
        self.unequal(a, b).trailing_zeros() as usize
    }

    #[inline(always)]
    fn common_end(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
        self.unequal(a, b).leading_zeros() as usize
    }

    steps! {
        fn load(values: &[u16; ROW]) -> __m256i { _mm256_loadu_si256(values.as_ptr().cast()) }
        fn splat(value: u16) -> __m256i { _mm256_set1_epi16(value as i16) }
        fn splat_pair(pair: u32) -> __m256i { _mm256_set1_epi32(pair as i32) }
        fn add(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi16(a, b) }
        fn saturating_add(a: __m256i, b: __m256i) -> __m256i { _mm256_adds_epu16(a, b) }
        fn or(a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn min(a: __m256i, b: __m256i) -> __m256i { _mm256_min_epu16(a, b) }
        fn max(a: __m256i, b: __m256i) -> __m256i { _mm256_max_epu16(a, b) }
        fn above(a: [__m256i; 2], b: [__m256i; 2]) -> u32 {
            let both = _mm256_packs_epi16(_mm256_cmpgt_epi16(a[0], b[0]), _mm256_cmpgt_epi16(a[1], b[1]));
            _mm256_movemask_epi8(_mm256_permute4x64_epi64(both, 0b1101_1000)) as u32
        }
        fn least(row: __m256i) -> u16 {
            let half = _mm_min_epu16(_mm256_castsi256_si128(row), _mm256_extracti128_si256(row, 1));
            _mm_cvtsi128_si32(_mm_minpos_epu16(half)) as u16
        }
        fn last_equal(row: __m256i, value: u16) -> usize {
            let equal = _mm256_movemask_epi8(_mm256_cmpeq_epi16(row, _mm256_set1_epi16(value as i16)));
            (equal.leading_zeros() as usize / 2) ^ (ROW - 1)
        }
        fn push_front(row: __m256i, value: u16) -> __m256i {
            let moved = _mm256_alignr_epi8(row, _mm256_permute2x128_si256(row, row, 0x08), 14);
            _mm256_or_si256(moved, _mm256_zextsi128_si256(_mm_cvtsi32_si128(value.into())))
        }
    }
}
