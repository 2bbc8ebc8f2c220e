//! The steps for 64-bit ARM, where every CPU has NEON.
//!
//! It has no instruction that takes a bit from each lane. Lanes are narrowed, or given a bit of their
//! own and added in pairs, until they fit in a number.

use super::macros::{in_halves, steps};
use crate::base::simd::vectors::{COMPARED, LANES, ROW, Vectors};
use std::arch::aarch64::*;

#[derive(Clone, Copy)]
pub struct Neon;

type Halves = [uint16x8_t; 2];

/// In each byte, a bit of its own among eight bytes; and two among four.
const OWN_BIT: u64 = 0x8040_2010_0804_0201;
const OWN_TWO_BITS: u32 = 0xc030_0c03;

impl Neon {
    steps! {
        fn vector(self, bytes: [u8; 8]) -> uint8x8_t { vcreate_u8(u64::from_le_bytes(bytes)) }
        fn number(self, bytes: uint8x8_t) -> u64 { vget_lane_u64::<0>(vreinterpret_u64_u8(bytes)) }
        fn narrow(self, low: uint16x8_t, high: uint16x8_t) -> uint8x16_t {
            vuzp1q_u8(vreinterpretq_u8_u16(low), vreinterpretq_u8_u16(high))
        }
        fn two_bits_if_unequal(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> u64 {
            let (a, b, own) = (a.as_ptr(), b.as_ptr(), vreinterpretq_u8_u32(vdupq_n_u32(OWN_TWO_BITS)));
            let low = vbicq_u8(own, vceqq_u8(vld1q_u8(a), vld1q_u8(b)));
            let high = vbicq_u8(own, vceqq_u8(vld1q_u8(a.add(16)), vld1q_u8(b.add(16))));
            let pairs = vpaddq_u8(low, high);
            self.number(vget_low_u8(vpaddq_u8(pairs, pairs)))
        }
    }
}

impl Vectors for Neon {
    type Row = Halves;

    in_halves!(add: vaddq_u16, saturating_add: vqaddq_u16, or: vorrq_u16);
    in_halves!(min: vminq_u16, max: vmaxq_u16);

    steps! {
        fn common(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            self.two_bits_if_unequal(a, b).trailing_zeros() as usize / 2
        }
        fn common_end(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize {
            self.two_bits_if_unequal(a, b).leading_zeros() as usize / 2
        }
        fn load(self, values: &[u16; ROW]) -> Halves {
            [vld1q_u16(values.as_ptr()), vld1q_u16(values.as_ptr().add(ROW / 2))]
        }
        fn splat(self, value: u16) -> Halves { [vdupq_n_u16(value); 2] }
        fn splat_pair(self, pair: u32) -> Halves { self.splat(pair as u16) }
        fn above(self, a: [Halves; 2], b: [Halves; 2]) -> u32 {
            let above = |a, b| vcgtq_s16(vreinterpretq_s16_u16(a), vreinterpretq_s16_u16(b));
            let own = vreinterpretq_u8_u64(vdupq_n_u64(OWN_BIT));
            let bits = |a: Halves, b: Halves| vandq_u8(own, self.narrow(above(a[0], b[0]), above(a[1], b[1])));
            let pairs = vpaddq_u8(bits(a[0], b[0]), bits(a[1], b[1]));
            let fours = vpaddq_u8(pairs, pairs);
            self.number(vget_low_u8(vpaddq_u8(fours, fours))) as u32
        }
        fn least(self, row: Halves) -> u16 { vminvq_u16(vminq_u16(row[0], row[1])) }
        fn last_equal(self, row: Halves, value: u16) -> usize {
            let value = vdupq_n_u16(value);
            let equal = self.narrow(vceqq_u16(row[0], value), vceqq_u16(row[1], value));
            let four_bits_each = self.number(vshrn_n_u16::<4>(vreinterpretq_u16_u8(equal)));
            (four_bits_each.leading_zeros() as usize / 4) ^ (ROW - 1)
        }
        fn push_front(self, row: Halves, value: u16) -> Halves {
            [vextq_u16::<7>(vdupq_n_u16(value), row[0]), vextq_u16::<7>(row[0], row[1])]
        }
        fn nonzero(self, values: [u32; LANES]) -> u8 {
            let (low, high) = (vld1q_u32(values.as_ptr()), vld1q_u32(values.as_ptr().add(LANES / 2)));
            // Narrowing saturates, so it turns nothing else to 0.
            let bytes = vqmovn_u16(vqmovn_high_u32(vqmovn_u32(low), high));
            vaddv_u8(vand_u8(vtst_u8(bytes, bytes), vcreate_u8(OWN_BIT)))
        }
        fn unequal(self, a: [u8; 8], b: [u8; 8]) -> u8 {
            vaddv_u8(vbic_u8(vcreate_u8(OWN_BIT), vceq_u8(self.vector(a), self.vector(b))))
        }
        fn shuffle(self, bytes: [u8; 8], indices: [u8; 8]) -> [u8; 8] {
            self.number(vtbl1_u8(self.vector(bytes), self.vector(indices))).to_le_bytes()
        }
    }
}
