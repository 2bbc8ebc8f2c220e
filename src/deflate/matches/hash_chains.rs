//! Hash chains for several hash lengths.
//!
//! Positions are kept modulo 2^16, and hashes collide, so an entry is only a guess that the finders
//! check. Positions are inserted a strip at a time, one hash length after another, which keeps the loop
//! free of branches and one `head` table in the cache.

use super::Text;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, BATCH};
use crate::deflate::format::WINDOW;

const PREV_LENGTH: usize = 1 << 16;
/// How far insertion may run ahead of the position that is searched from, so that `prev` still holds
/// the window.
pub const MOST_AHEAD: usize = PREV_LENGTH - WINDOW;
/// Fewer bits would be quicker to reach, but lose far matches to collisions.
const MOST_HASH_BITS: u32 = 16;
/// A small text has a smaller table to clear, with about this many slots for each position.
const SLOTS_PER_POSITION: usize = 8;

/// For each position, the distance minus one to the previous position with the same hash.
pub type Prev = [u16; PREV_LENGTH];

#[derive(Default)]
pub struct HashChains {
    hash_lengths: &'static [usize],
    hash_bits: u32,
    /// For each hash length, the latest position with each hash.
    head: Vec<u16>,
    prevs: Vec<u16>,
    /// Positions inserted, the history's included.
    inserted: usize,
}

impl HashChains {
    /// Starts on a new text. The lengths are 3 to 8, 16 or 32.
    pub fn start(&mut self, text: &Text, hash_lengths: &'static [usize]) -> Result<()> {
        let slots = (SLOTS_PER_POSITION * text.with_history().len()).max(256);
        (self.hash_lengths, self.hash_bits, self.inserted) =
            (hash_lengths, slots.ilog2().min(MOST_HASH_BITS), 0);
        self.head.clear();
        // Half of `prev` before the start, which is out of every position's reach.
        let never = (PREV_LENGTH / 2 - 1).wrapping_sub(text.history()) as u16;
        memory::resize(&mut self.head, hash_lengths.len() << self.hash_bits, never)?;
        let needed = (hash_lengths.len() * PREV_LENGTH).max(self.prevs.len());
        memory::resize(&mut self.prevs, needed, 0)
    }

    /// Inserts the positions before `end`.
    pub fn advance(&mut self, text: &Text, end: usize) {
        let end = (text.history() + end.min(text.len())).max(self.inserted);
        let tables = self.head.chunks_exact_mut(1 << self.hash_bits);
        for ((&length, head), prev) in
            self.hash_lengths.iter().zip(tables).zip(self.prevs.as_chunks_mut::<PREV_LENGTH>().0)
        {
            let hash = match length {
                3 => hash::<3>,
                4 => hash::<4>,
                5 => hash::<5>,
                6 => hash::<6>,
                7 => hash::<7>,
                8 => hash::<8>,
                16 => hash::<16>,
                _ => hash::<32>,
            };
            let mut from = self.inserted;
            while from < end {
                let at = from.wrapping_sub(text.history()) % PREV_LENGTH;
                let count = (end - from).min(PREV_LENGTH - at).min(BATCH);
                let (bytes, mut slots) = (&text.padded()[from..from + count + 31], [0; BATCH]);
                // In a run, each position but the first follows the one just before.
                let is_run = bytes[0] == bytes[count + 30] && bytes[1..] == bytes[..count + 30];
                let hashed = if is_run { 1 } else { count };
                hash(&bytes[..hashed + 31], &mut slots);
                insert(&slots, at as u16, head, &mut prev[at..at + hashed]);
                if is_run {
                    prev[at + 1..at + count].fill(0);
                    head[usize::from(slots[0]) % head.len()] = (at + count - 1) as u16;
                }
                from += count;
            }
        }
        self.inserted = end;
    }

    /// The longest n-gram that fits in a match of this length and the byte after it: its chains, and
    /// how far into the match it starts if it ends with that byte.
    #[inline(always)]
    pub(super) fn ending_past(&self, length: usize) -> (&Prev, usize) {
        let index =
            self.hash_lengths.iter().filter(|&&hashed| hashed <= length + 1).count().max(1) - 1;
        (&self.prevs()[index], length + 1 - self.hash_lengths[index])
    }

    pub(super) fn prevs(&self) -> &[Prev] {
        &self.prevs.as_chunks().0[..self.hash_lengths.len()]
    }
}

/// From `at` to the previous position in its chain.
#[inline(always)]
pub fn distance_minus_1(prev: &Prev, at: usize) -> usize {
    prev[at % PREV_LENGTH].into()
}

/// The next distance minus one in the chain of `at`, after `nearer`.
#[inline(always)]
pub fn farther(prev: &Prev, at: usize, nearer: usize) -> usize {
    nearer + 1 + distance_minus_1(prev, at.wrapping_sub(nearer + 1))
}

fn hash<const LENGTH: usize>(bytes: &[u8], slots: &mut [u16; BATCH]) {
    const MIXERS: [u64; 4] = [
        0x9e37_79b9_7f4a_7c15,
        0xc2b2_ae3d_27d4_eb4f,
        0xd6e8_feb8_6659_fd93,
        0xa076_1d64_78bd_642f,
    ];
    let slot = |bytes: &[u8]| {
        let word = |index: usize| {
            let word = u64::from_le_bytes(bytes.as_chunks().0[index]);
            word.wrapping_mul(MIXERS[index] << (8 * (8 * index + 8).saturating_sub(LENGTH)))
        };
        ((0..LENGTH.div_ceil(8)).map(word).fold(0, u64::wrapping_add) >> (64 - MOST_HASH_BITS))
            as u16
    };
    if let Some(bytes) = bytes.first_chunk::<{ BATCH + 31 }>() {
        (0..BATCH).for_each(|index| slots[index] = slot(&bytes[index..]));
    } else {
        slots.iter_mut().zip(bytes.windows(32)).for_each(|(own, bytes)| *own = slot(bytes));
    }
}

/// Inserts the positions from `at` on, and fills in their `prev`.
#[inline(never)]
fn insert(slots: &[u16; BATCH], mut at: u16, head: &mut [u16], dists: &mut [u16]) {
    let Some(mask) = head.len().checked_sub(1) else { return };
    let mut swap = |slot: u16| {
        let before = std::mem::replace(&mut head[usize::from(slot) & mask], at);
        at = at.wrapping_add(1);
        before
    };
    let (quads, rest) = dists.as_chunks_mut::<4>();
    for (befores, &slots) in quads.iter_mut().zip(slots.as_chunks().0) {
        *befores = simd::in_one_load(slots).map(&mut swap);
    }
    for (before, &slot) in rest.iter_mut().zip(&slots[4 * quads.len()..]) {
        *before = swap(slot);
    }
    let first = at.wrapping_sub(dists.len() as u16);
    for (index, dist) in dists.iter_mut().enumerate() {
        *dist = !dist.wrapping_sub(first.wrapping_add(index as u16));
    }
}
