//! Hash chains for several hash lengths.
//!
//! Positions are kept modulo 2^16, and hashes collide, so an entry is only a guess that the finders
//! check. Positions are inserted a strip at a time, one hash length after another, which keeps the loop
//! free of branches and one `head` table in the cache.
//!
//! Chains for short texts are as small as the text allows, and go on from one text of a stream to the
//! next. Old positions are aged in them before they can wrap, so what is within reach is the same as
//! if they had been built afresh, and it does not matter which thread had the text before.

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
/// The same for chains that an open stream holds on to.
const MOST_SHORT_HASH_BITS: u32 = 14;
/// A small text has a smaller table to clear, with about this many slots for each position.
const SLOTS_PER_POSITION: usize = 6;
const MOST_HASH_LENGTHS: usize = 7;
/// Positions inserted between two agings.
const AGING_INTERVAL: usize = WINDOW / 2;
/// The age that older positions are given. It is out of reach, and far from wrapping.
const TOO_OLD: u16 = WINDOW as u16 + 1;

/// For each position, the distance minus one to the previous position with the same hash.
pub type Prev = [u16; PREV_LENGTH];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Shape {
    /// 3 to 8, 16 or 32.
    hash_lengths: &'static [usize],
    hash_bits: u32,
    /// A power of two.
    prev_length: usize,
}

#[derive(Default)]
pub struct HashChains {
    shape: Shape,
    /// For each hash length, the latest position with each hash.
    head: Vec<u16>,
    prevs: Vec<u16>,
    /// The position that the text's content starts at.
    origin: usize,
    /// For each hash length, how much of the text is inserted, its history included.
    inserted: [usize; MOST_HASH_LENGTHS],
    /// For short texts: where the last one ended, in its stream and as a position.
    end: Option<(u64, usize)>,
    /// For short texts: the position at which `head` is next aged.
    next_aging: Option<usize>,
}

/// One hash length's `prev`, of any length.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    prev: &'a [u16],
    origin: usize,
}

impl HashChains {
    /// Starts on a new text.
    pub fn start(&mut self, text: &Text, hash_lengths: &'static [usize]) -> Result<()> {
        let hash_bits = hash_bits(text).min(MOST_HASH_BITS);
        self.clear(text, Shape { hash_lengths, hash_bits, prev_length: PREV_LENGTH })
    }

    /// Starts on a short text, and keeps what is known of its history. Here `prev` holds only a window,
    /// so whatever is inserted ahead cuts the farthest chains short.
    pub fn resume(&mut self, text: &Text, hash_lengths: &'static [usize]) -> Result<()> {
        let shape = Shape {
            hash_lengths,
            hash_bits: hash_bits(text).min(MOST_SHORT_HASH_BITS),
            prev_length: text.with_history().len().next_power_of_two().min(WINDOW),
        };
        let known = self.end.filter(|&(offset, position)| {
            let near = text.offset().checked_sub(offset).is_some_and(|gap| gap <= WINDOW as u64);
            near && shape == self.shape && position < 1 << 30
        });
        if let Some((offset, position)) = known {
            let missed = (text.offset() - offset) as usize;
            self.origin = position + missed;
            for (inserted, length) in self.inserted.iter_mut().zip(hash_lengths) {
                *inserted = text.history().saturating_sub(missed + length - 1);
            }
        } else {
            self.clear(text, shape)?;
            (self.origin, self.next_aging) =
                (PREV_LENGTH, Some(PREV_LENGTH - text.history() + AGING_INTERVAL));
        }
        self.end = Some((text.offset() + text.len() as u64, self.origin + text.len()));
        Ok(())
    }

    /// Whichever suits the text's length.
    pub fn start_or_resume(&mut self, text: &Text, hash_lengths: &'static [usize]) -> Result<()> {
        if text.len() <= WINDOW {
            self.resume(text, hash_lengths)
        } else {
            self.start(text, hash_lengths)
        }
    }

    pub fn can_resume(&self) -> bool {
        self.end.is_some() && self.prevs.len() <= self.count() * WINDOW
    }

    fn clear(&mut self, text: &Text, shape: Shape) -> Result<()> {
        (self.shape, self.origin, self.inserted) = (shape, 0, [0; MOST_HASH_LENGTHS]);
        (self.end, self.next_aging) = (None, None);
        self.head.clear();
        let never = 0u16.wrapping_sub(TOO_OLD).wrapping_sub(text.history() as u16);
        memory::resize(&mut self.head, shape.hash_lengths.len() << shape.hash_bits, never)?;
        let needed = (shape.hash_lengths.len() * shape.prev_length).max(self.prevs.len());
        memory::resize(&mut self.prevs, needed, 0)
    }

    /// How many positions are best inserted ahead of the search at a time.
    pub fn strip(&self) -> usize {
        if self.shape.prev_length == WINDOW { WINDOW / 16 } else { MOST_AHEAD / 2 }
    }

    /// Inserts the positions before `end`.
    pub fn advance(&mut self, text: &Text, end: usize) {
        let end = end.min(text.len());
        while let Some(position) = self.next_aging.filter(|&next| next < self.origin + end) {
            self.insert_until(text, (position + text.history()).saturating_sub(self.origin));
            for latest in &mut self.head {
                let age = (position as u16).wrapping_sub(*latest);
                *latest = (position as u16).wrapping_sub(age.min(TOO_OLD));
            }
            self.next_aging = Some(position + AGING_INTERVAL);
        }
        self.insert_until(text, text.history() + end);
    }

    /// `end` counts from the history's start.
    fn insert_until(&mut self, text: &Text, end: usize) {
        let Shape { hash_lengths, hash_bits, prev_length } = self.shape;
        let first = self.origin.wrapping_sub(text.history());
        let tables = self
            .head
            .chunks_exact_mut(1 << hash_bits)
            .zip(self.prevs.chunks_exact_mut(prev_length));
        for ((&length, from), (head, prev)) in
            hash_lengths.iter().zip(&mut self.inserted).zip(tables)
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
            // The last positions wait for the next text to complete their n-grams.
            let whole = end.min((text.with_history().len() + 1).saturating_sub(length));
            while *from < whole {
                let position = first.wrapping_add(*from);
                let at = position & (prev_length - 1);
                let count = (whole - *from).min(prev_length - at).min(BATCH);
                let (bytes, mut slots) = (&text.padded()[*from..*from + count + 31], [0; BATCH]);
                // In a run, each position but the first follows the one just before.
                let is_run = bytes[0] == bytes[count + 30] && bytes[1..] == bytes[..count + 30];
                let hashed = if is_run { 1 } else { count };
                hash(&bytes[..hashed + 31], hash_bits, &mut slots);
                insert(&slots, position as u16, head, &mut prev[at..at + hashed]);
                if is_run {
                    prev[at + 1..at + count].fill(0);
                    head[usize::from(slots[0])] = position.wrapping_add(count - 1) as u16;
                }
                *from += count;
            }
            for waiting in whole..end {
                prev[first.wrapping_add(waiting) & (prev_length - 1)] = u16::MAX;
            }
        }
    }

    /// The longest n-gram that fits in a match of this length and the byte after it: the index of its
    /// hash length, and how far into the match it starts if it ends with that byte.
    #[inline(always)]
    pub(super) fn ending_past(&self, length: usize) -> (usize, usize) {
        let lengths = self.shape.hash_lengths;
        let index = lengths.iter().filter(|&&hashed| hashed <= length + 1).count().max(1) - 1;
        (index, length + 1 - lengths[index])
    }

    #[inline(always)]
    pub(super) fn chain(&self, index: usize) -> Chain<'_> {
        let length = self.shape.prev_length;
        Chain { prev: &self.prevs[index * length..][..length], origin: self.origin }
    }

    pub(super) fn count(&self) -> usize {
        self.shape.hash_lengths.len()
    }

    /// Quicker to read than [`Chain`]s, but only after [`Self::start`].
    pub(super) fn prevs(&self) -> &[Prev] {
        &self.prevs.as_chunks().0[..self.shape.hash_lengths.len()]
    }
}

impl Chain<'_> {
    #[inline(always)]
    pub fn distance_minus_1(self, at: usize) -> usize {
        self.prev[self.origin.wrapping_add(at) & (self.prev.len() - 1)].into()
    }

    #[inline(always)]
    pub fn farther(self, at: usize, nearer: usize) -> usize {
        nearer + 1 + self.distance_minus_1(at.wrapping_sub(nearer + 1))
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

fn hash_bits(text: &Text) -> u32 {
    (SLOTS_PER_POSITION * text.with_history().len()).max(256).ilog2()
}

/// A product's highest bits are the only ones that every byte has moved.
fn hash<const LENGTH: usize>(bytes: &[u8], bits: u32, slots: &mut [u16; BATCH]) {
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let slot = |bytes: &[u8]| {
        let mix = |sum: u64, index: usize| {
            let word = u64::from_le_bytes(bytes.as_chunks().0[index]) ^ sum.rotate_left(32);
            word.wrapping_mul(MIXER << (8 * 8usize.saturating_sub(LENGTH)))
        };
        ((0..LENGTH.div_ceil(8)).fold(0, mix) >> (64 - bits)) as u16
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
