//! The kernels for x86-64 with AVX2.

use super::{LANES, LOG2_SERIES, Lookups, Spread, portable};
use std::arch::x86_64::*;

/// Integer types, for which any bits are a valid value.
trait Plain: Copy {}
impl Plain for u8 {}
impl Plain for u16 {}
impl Plain for u32 {}
impl Plain for i64 {}

#[inline]
#[target_feature(enable = "avx2")]
fn load<T: Plain>(values: &[T]) -> __m256i {
    assert!(size_of_val(values) >= 32);
    // SAFETY: the slice holds the 32 bytes read, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(values.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store<T: Plain>(values: &mut [T], vector: __m256i) {
    assert!(size_of_val(values) >= 32);
    // SAFETY: the slice holds the 32 bytes written, any of which are valid, at any alignment.
    unsafe { _mm256_storeu_si256(values.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn log2(values: __m256) -> __m256 {
    let bits = _mm256_castps_si256(values);
    let exponent =
        _mm256_cvtepi32_ps(_mm256_sub_epi32(_mm256_srli_epi32(bits, 23), _mm256_set1_epi32(127)));
    let mantissa = _mm256_or_si256(
        _mm256_and_si256(bits, _mm256_set1_epi32(0x007f_ffff)),
        _mm256_set1_epi32(0x3f80_0000),
    );
    let fraction = _mm256_sub_ps(_mm256_castsi256_ps(mantissa), _mm256_set1_ps(1.0));
    let mut series = _mm256_set1_ps(LOG2_SERIES[0]);
    for &term in &LOG2_SERIES[1..] {
        series = _mm256_add_ps(_mm256_mul_ps(series, fraction), _mm256_set1_ps(term));
    }
    _mm256_add_ps(_mm256_mul_ps(series, fraction), exponent)
}

#[target_feature(enable = "avx2,popcnt")]
pub fn spread(before: &[u32], after: &[u32], total: u32) -> Spread {
    let whole = _mm256_set1_ps(portable::log2(total as f32));
    let mut sums = _mm256_setzero_ps();
    let mut result = Spread::default();
    let mut previous = 0;
    for (before, after) in before.chunks(8 * LANES).zip(after.chunks(8 * LANES)) {
        let mut used = 0u64;
        let groups = before.as_chunks::<LANES>().0.iter().zip(after.as_chunks::<LANES>().0);
        for (group, (before, after)) in groups.enumerate() {
            let counts = _mm256_sub_epi32(load(after), load(before));
            let occur = _mm256_cmpgt_epi32(counts, _mm256_setzero_si256());
            let occur = _mm256_movemask_ps(_mm256_castsi256_ps(occur));
            // Text leaves half of the groups empty.
            if occur != 0 {
                used |= (occur as u64) << (LANES * group);
                let counts = _mm256_cvtepi32_ps(counts);
                let lengths =
                    _mm256_max_ps(_mm256_sub_ps(whole, log2(counts)), _mm256_set1_ps(1.0));
                sums = _mm256_add_ps(sums, _mm256_mul_ps(counts, lengths));
            }
        }
        result.used += used.count_ones();
        result.edges += ((used ^ (used << 1 | previous)) << (64 - before.len())).count_ones();
        previous = used >> 63;
    }
    let mut lanes = [0u32; LANES];
    store(&mut lanes, _mm256_castps_si256(sums));
    Spread { bits: lanes.map(f32::from_bits).iter().sum(), ..result }
}

#[target_feature(enable = "avx2,popcnt")]
pub fn look_up(before: &[u32], after: &[u32], values: &[i64]) -> Lookups {
    assert!(!values.is_empty() && values.len() <= i32::MAX as usize);
    let highest = _mm256_set1_epi32(values.len() as i32 - 1);
    let (mut found, mut used, mut occurring) =
        (Lookups::default(), [0u32; LANES], _mm256_setzero_si256());
    for (group, (before, after)) in
        before.as_chunks::<LANES>().0.iter().zip(after.as_chunks::<LANES>().0).enumerate()
    {
        let mut counts = _mm256_sub_epi32(load(after), load(before));
        occurring = _mm256_add_epi32(occurring, _mm256_min_epu32(counts, _mm256_set1_epi32(1)));
        let within = _mm256_cmpeq_epi32(_mm256_min_epu32(counts, highest), counts);
        if _mm256_movemask_epi8(within) != -1 {
            found.beyond |= 1 << group;
            counts = _mm256_and_si256(counts, within);
        }
        let mut pairs = [0i64; LANES / 2];
        store(&mut pairs, counts);
        // Plain loads, since on several CPUs a gather of 64-bit values is slower.
        for pair in *std::hint::black_box(&pairs) {
            // SAFETY: every index is within the table or 0, and the table is not empty.
            found.total += unsafe {
                values.get_unchecked(pair as u32 as usize)
                    + values.get_unchecked((pair >> 32) as usize)
            };
        }
    }
    store(&mut used, occurring);
    Lookups { used: used.iter().sum(), ..found }
}

#[target_feature(enable = "avx2,popcnt")]
pub fn remove(
    counts: &mut [[u32; LANES]],
    stride: usize,
    steps: &[u32],
    sums: &mut [i64],
    distinct: &mut [u32],
) {
    let one = _mm256_set1_epi32(1);
    for (group, (sums, distinct)) in
        sums.chunks_exact_mut(LANES).zip(distinct.chunks_exact_mut(LANES)).enumerate()
    {
        let counts = &mut counts[group * stride];
        let old = load(counts);
        // Plain loads are quicker here than the gather instruction.
        let step = counts.map(|count| i64::from(steps[count as usize]));
        sums.iter_mut().zip(step).for_each(|(sum, step)| *sum -= step);
        store(counts, _mm256_sub_epi32(_mm256_max_epu32(old, one), one));
        store(distinct, _mm256_add_epi32(load(distinct), _mm256_cmpeq_epi32(old, one)));
    }
}

/// For each mask of 8 bits, the indices of its set bits, one to a byte.
static SET_BITS: [i64; 256] = {
    let mut table = [0; 256];
    let mut mask = 1;
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as i64;
        mask += 1;
    }
    table
};

/// Writes the bytes of `eight` that `mask` selects to the front of `output`, and others after them.
#[inline]
#[target_feature(enable = "avx2")]
fn pack(eight: [u8; 8], mask: u8, output: &mut [u8]) {
    let packed = _mm_shuffle_epi8(
        _mm_cvtsi64_si128(i64::from_le_bytes(eight)),
        _mm_cvtsi64_si128(SET_BITS[mask as usize]),
    );
    output[..8].copy_from_slice(&_mm_cvtsi128_si64(packed).to_le_bytes());
}

#[target_feature(enable = "avx2,popcnt")]
pub fn filter(symbols: &[u8], groups: &[u16], first: u16, last: u16, kept: &mut [u8]) -> usize {
    let (lowest, width) =
        (_mm256_set1_epi16(first as i16), _mm256_set1_epi16((last - first) as i16));
    let ((symbol_rows, symbol_rest), (group_rows, group_rest)) =
        (symbols.as_chunks::<32>(), groups.as_chunks::<32>());
    let mut count = 0;
    for (symbols, groups) in symbol_rows.iter().zip(group_rows) {
        let inside = |groups: &[u16]| {
            let offset = _mm256_sub_epi16(load(groups), lowest);
            _mm256_cmpeq_epi16(_mm256_min_epu16(offset, width), offset)
        };
        let both = _mm256_permute4x64_epi64(
            _mm256_packs_epi16(inside(&groups[..16]), inside(&groups[16..])),
            0b1101_1000,
        );
        let mask = _mm256_movemask_epi8(both) as u32;
        let output = &mut kept[count..count + 32];
        for (part, &eight) in symbols.as_chunks::<8>().0.iter().enumerate() {
            let before = (mask & ((1 << (8 * part)) - 1)).count_ones() as usize;
            pack(eight, (mask >> (8 * part)) as u8, &mut output[before..]);
        }
        count += mask.count_ones() as usize;
    }
    count + portable::filter(symbol_rest, group_rest, first, last, &mut kept[count..])
}

#[target_feature(enable = "avx2,popcnt")]
pub fn move_to_front(symbols: &mut [u8]) {
    match symbols.iter().fold(0, |highest, &symbol| highest | symbol) {
        0..128 => rank_in_registers::<4>(symbols),
        _ => rank_in_registers::<8>(symbols),
    }
}

/// Keeps every symbol's rank, instead of the list, so that an update takes no branch. Ranks are
/// stored less 128, which lets signed comparisons order them.
#[inline]
#[target_feature(enable = "avx2")]
fn rank_in_registers<const VECTORS: usize>(symbols: &mut [u8]) {
    let mut table: [u8; 256] = std::array::from_fn(|symbol| symbol as u8 ^ 0x80);
    let mut vectors: [__m256i; VECTORS] = std::array::from_fn(|index| load(&table[32 * index..]));
    let front = _mm256_set1_epi8(i8::MIN);
    for symbol in symbols {
        let stored = table[*symbol as usize];
        *symbol = stored ^ 0x80;
        let rank = _mm256_set1_epi8(stored as i8);
        for (index, ranks) in vectors.iter_mut().enumerate() {
            let pushed_back = _mm256_sub_epi8(*ranks, _mm256_cmpgt_epi8(rank, *ranks));
            *ranks = _mm256_blendv_epi8(pushed_back, front, _mm256_cmpeq_epi8(rank, *ranks));
            store(&mut table[32 * index..], *ranks);
        }
    }
}

#[target_feature(enable = "avx2,popcnt")]
pub fn runs(symbols: &mut [u8], starts: &mut [u32]) -> usize {
    let mut previous = symbols.first().map_or(0, |first| !first);
    let (mut index, mut count) = (0, 0);
    while let Some(&eight) = symbols[index..].first_chunk::<8>() {
        let word = i64::from_le_bytes(eight);
        let same = _mm_cmpeq_epi8(
            _mm_cvtsi64_si128(word),
            _mm_cvtsi64_si128(word << 8 | i64::from(previous)),
        );
        let mask = !_mm_movemask_epi8(same) as u8;
        let offsets = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(SET_BITS[mask as usize]));
        store(&mut starts[count..], _mm256_add_epi32(offsets, _mm256_set1_epi32(index as i32)));
        pack(eight, mask, &mut symbols[count..]);
        count += mask.count_ones() as usize;
        previous = eight[7];
        index += 8;
    }
    portable::runs_from(symbols, starts, index, count, previous)
}
