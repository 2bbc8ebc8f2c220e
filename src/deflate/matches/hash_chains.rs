//! For grams of a few lengths, how far back each position's gram last occurred.
//!
//! Positions are kept modulo 2^16, and hashes collide, so a link is only a guess that the finders
//! check. Links are made a strip at a time, one length after another, which keeps the loop free of
//! branches and one table in the cache.

use super::Text;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, BATCH};

const RING: usize = 1 << 16;
/// The most that links may be made ahead of the position that is searched from.
pub const STRIP: usize = 16 << 10;
/// Fewer bits would be quicker to reach, but lose far matches to collisions.
const MOST_HASH_BITS: u32 = 16;
/// A small text has a smaller table to clear, with about this many slots for each position.
const SLOTS_PER_POSITION: usize = 8;

/// Each position's gap, its distance less one, to the last with the same hash.
pub type Ring = [u16; RING];

#[derive(Default)]
pub struct Links {
    grams: &'static [usize],
    hash_bits: u32,
    /// For each length of gram, the latest position with each hash.
    latest: Vec<u16>,
    rings: Vec<u16>,
    /// Bytes linked, the history's included.
    linked: usize,
}

impl Links {
    /// Starts on a new text. The lengths are 3 to 6, 8, 16 or 32.
    pub fn start(&mut self, text: &Text, grams: &'static [usize]) -> Result<()> {
        let slots = (SLOTS_PER_POSITION * text.with_history().len()).max(256);
        (self.grams, self.hash_bits, self.linked) = (grams, slots.ilog2().min(MOST_HASH_BITS), 0);
        self.latest.clear();
        // Half a ring before the start, which is out of every position's reach.
        let never = (RING / 2 - 1).wrapping_sub(text.history()) as u16;
        memory::resize(&mut self.latest, grams.len() << self.hash_bits, never)?;
        let needed = (grams.len() * RING).max(self.rings.len());
        memory::resize(&mut self.rings, needed, 0)
    }

    /// Links the positions before `end`.
    pub fn advance(&mut self, text: &Text, end: usize) {
        let end = (text.history() + end.min(text.len())).max(self.linked);
        let tables = self.latest.chunks_exact_mut(1 << self.hash_bits);
        for ((&gram, latest), ring) in
            self.grams.iter().zip(tables).zip(self.rings.as_chunks_mut::<RING>().0)
        {
            let hash = match gram {
                3 => hash::<3>,
                4 => hash::<4>,
                5 => hash::<5>,
                6 => hash::<6>,
                8 => hash::<8>,
                16 => hash::<16>,
                _ => hash::<32>,
            };
            let mut from = self.linked;
            while from < end {
                let at = from.wrapping_sub(text.history()) % RING;
                let count = (end - from).min(RING - at).min(BATCH);
                let mut slots = [0; BATCH];
                hash(&text.padded()[from..from + count + 31], &mut slots);
                enter(&slots, at as u16, latest, &mut ring[at..at + count]);
                from += count;
            }
        }
        self.linked = end;
    }

    /// The longest gram that fits in a match of this length and the byte after it: its links, and
    /// how far into the match it starts if it ends with that byte.
    #[inline(always)]
    pub(super) fn ending_past(&self, length: usize) -> (&Ring, usize) {
        let index = self.grams.iter().filter(|&&gram| gram <= length + 1).count() - 1;
        (&self.rings()[index], length + 1 - self.grams[index])
    }

    pub(super) fn rings(&self) -> &[Ring] {
        &self.rings.as_chunks().0[..self.grams.len()]
    }
}

/// The gap of the position that is `at`, modulo the ring.
#[inline(always)]
pub fn gap(ring: &Ring, at: usize) -> usize {
    ring[at % RING].into()
}

/// The gap from `at` to what comes before the occurrence at `nearer`.
#[inline(always)]
pub fn farther(ring: &Ring, at: usize, nearer: usize) -> usize {
    nearer + 1 + gap(ring, at.wrapping_sub(nearer + 1))
}

fn hash<const GRAM: usize>(bytes: &[u8], slots: &mut [u16; BATCH]) {
    const MIXERS: [u64; 4] = [
        0x9e37_79b9_7f4a_7c15,
        0xc2b2_ae3d_27d4_eb4f,
        0xd6e8_feb8_6659_fd93,
        0xa076_1d64_78bd_642f,
    ];
    let slot = |bytes: &[u8]| {
        let word = |index: usize| {
            let word = u64::from_le_bytes(bytes.as_chunks().0[index]);
            word.wrapping_mul(MIXERS[index] << (8 * (8 * index + 8).saturating_sub(GRAM)))
        };
        ((0..GRAM.div_ceil(8)).map(word).fold(0, u64::wrapping_add) >> (64 - MOST_HASH_BITS)) as u16
    };
    if let Some(bytes) = bytes.first_chunk::<{ BATCH + 31 }>() {
        (0..BATCH).for_each(|index| slots[index] = slot(&bytes[index..]));
    } else {
        slots.iter_mut().zip(bytes.windows(32)).for_each(|(own, bytes)| *own = slot(bytes));
    }
}

/// Enters the positions from `at` on, and gives each its gap.
#[inline(never)]
fn enter(slots: &[u16; BATCH], mut at: u16, latest: &mut [u16], gaps: &mut [u16]) {
    let Some(mask) = latest.len().checked_sub(1) else { return };
    let mut swap = |slot: u16| {
        let before = std::mem::replace(&mut latest[usize::from(slot) & mask], at);
        at = at.wrapping_add(1);
        before
    };
    let (quads, rest) = gaps.as_chunks_mut::<4>();
    for (befores, &slots) in quads.iter_mut().zip(slots.as_chunks().0) {
        *befores = simd::in_one_load(slots).map(&mut swap);
    }
    for (before, &slot) in rest.iter_mut().zip(&slots[4 * quads.len()..]) {
        *before = swap(slot);
    }
    let first = at.wrapping_sub(gaps.len() as u16);
    for (index, gap) in gaps.iter_mut().enumerate() {
        *gap = !gap.wrapping_sub(first.wrapping_add(index as u16));
    }
}
