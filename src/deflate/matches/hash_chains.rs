//! Hash chains for several hash lengths.
//!
//! Positions are kept modulo 2^16, and hashes collide, so an entry is only a guess that the finders
//! check. Some thousands of positions are inserted at a time, ahead of the search, one hash length
//! after another. That keeps the loop free of branches, and one `head` table in the cache.
//!
//! Chains can go on from one text of a stream to the next. An entry of `head` that is 65,536 bytes
//! old would then look new again. So every 16 KiB the entries are *aged*: those beyond the window
//! are set to just beyond it. What is within reach is then the same as in chains that were built
//! afresh, and the output does not depend on which thread had the text before.

use super::Text;
use crate::base::simd::{self, BATCH, Kernel, Vectors};
use crate::deflate::format::WINDOW;

pub const PREV_LENGTH: usize = 1 << 16;
/// How far insertion may run ahead of the position that is searched from, so that `prev` still holds
/// the window.
pub const MOST_AHEAD: usize = PREV_LENGTH - WINDOW;
pub const MOST_HASH_LENGTHS: usize = 7;
/// Positions inserted between two agings.
const AGING_INTERVAL: usize = WINDOW / 2;
/// The age that older positions are given. It is out of reach, and far from wrapping.
const TOO_OLD: u16 = WINDOW as u16 + 1;

/// For each position, the distance minus one to the previous position with the same hash.
pub type Prev = [u16; PREV_LENGTH];

/// The sizes of the tables.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    /// Rising, from 3.
    pub hash_lengths: &'static [usize],
    pub hash_bits: u32,
    /// A power of two. If `prev` is shorter than the text and its history, whatever is inserted ahead
    /// of the search cuts the farthest chains short.
    pub prev_length: usize,
}

impl Shape {
    /// The length of all tables together.
    pub fn slots(&self) -> usize {
        self.hash_lengths.len() * ((1 << self.hash_bits) + self.prev_length)
    }
}

pub struct HashChains<'a> {
    state: &'a mut ChainState,
    /// For each hash length, the latest position with each hash.
    head: &'a mut [u16],
    prevs: &'a mut [u16],
}

/// What the tables hold. The default is nothing.
#[derive(Clone, Copy, Default)]
pub struct ChainState {
    shape: Shape,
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

impl ChainState {
    /// The shape of the tables, if the next text can go on in them.
    pub fn resumable_shape(&self) -> Option<Shape> {
        self.end.map(|_| self.shape)
    }
}

impl<'a> HashChains<'a> {
    /// Starts on a text with empty chains. `tables` has at least the shape's slots.
    pub fn start(
        state: &'a mut ChainState,
        tables: &'a mut [u16],
        shape: Shape,
        text: &Text,
    ) -> Self {
        debug_assert!(shape.hash_lengths.is_sorted() && shape.prev_length.is_power_of_two());
        *state = ChainState { shape, ..ChainState::default() };
        let mut chains = Self::over(state, tables);
        chains.restart(text);
        chains
    }

    /// Starts on a text, and keeps what the tables hold of its history if they were used for an
    /// earlier text of the same stream.
    pub fn resume(
        state: &'a mut ChainState,
        tables: &'a mut [u16],
        shape: Shape,
        text: &Text,
    ) -> Self {
        let known = state.end.filter(|&(offset, position)| {
            let near = text.offset.checked_sub(offset).is_some_and(|gap| gap <= WINDOW as u64);
            near && shape == state.shape && position < 1 << 30
        });
        if let Some((offset, position)) = known {
            let missed = (text.offset - offset) as usize;
            state.origin = position + missed;
            for (inserted, length) in state.inserted.iter_mut().zip(shape.hash_lengths) {
                *inserted = text.history().saturating_sub(missed + length - 1);
            }
        } else {
            HashChains::start(state, tables, shape, text);
            (state.origin, state.next_aging) =
                (PREV_LENGTH, Some(PREV_LENGTH - text.history() + AGING_INTERVAL));
        }
        state.end = Some((text.offset + text.len() as u64, state.origin + text.len()));
        Self::over(state, tables)
    }

    fn over(state: &'a mut ChainState, tables: &'a mut [u16]) -> Self {
        let shape = state.shape;
        let (head, prevs) =
            tables[..shape.slots()].split_at_mut(shape.hash_lengths.len() << shape.hash_bits);
        Self { state, head, prevs }
    }

    /// Empties the chains, which `start` made for this text.
    pub fn restart(&mut self, text: &Text) {
        self.state.inserted = [0; MOST_HASH_LENGTHS];
        self.head.fill(0u16.wrapping_sub(TOO_OLD).wrapping_sub(text.history() as u16));
    }

    pub fn hash_lengths(&self) -> &'static [usize] {
        self.state.shape.hash_lengths
    }

    /// How many positions are best inserted ahead of the search at a time.
    pub fn strip(&self) -> usize {
        match self.state.shape.prev_length {
            PREV_LENGTH => MOST_AHEAD / 2,
            shorter => (shorter / 16).max(BATCH),
        }
    }

    /// Leaves the positions before `end` out of the shortest n-gram's chains, and links each to the
    /// position just before it. Chains that the next text can go on in must be whole, so this does
    /// nothing to those.
    pub fn leave_out_shortest(&mut self, text: &Text, end: usize) {
        if self.state.resumable_shape().is_none() {
            let first = self.state.inserted[0] - text.history();
            let (count, at) = (end.saturating_sub(first), first % PREV_LENGTH);
            self.prevs[at..PREV_LENGTH.min(at + count)].fill(0);
            self.prevs[..(at + count).saturating_sub(PREV_LENGTH)].fill(0);
            self.state.inserted[0] += count;
        }
    }

    /// Inserts the positions before `end`.
    pub fn advance(&mut self, text: &Text, end: usize) {
        let (origin, end) = (self.state.origin, end.min(text.len()));
        while let Some(position) = self.state.next_aging.filter(|&next| next < origin + end) {
            self.insert_until(text, (position + text.history()).saturating_sub(origin));
            for latest in &mut *self.head {
                let age = (position as u16).wrapping_sub(*latest);
                *latest = (position as u16).wrapping_sub(age.min(TOO_OLD));
            }
            self.state.next_aging = Some(position + AGING_INTERVAL);
        }
        self.insert_until(text, text.history() + end);
    }

    /// `end` counts from the history's start.
    fn insert_until(&mut self, text: &Text, end: usize) {
        let Shape { hash_lengths, hash_bits, prev_length } = self.state.shape;
        let first = self.state.origin.wrapping_sub(text.history());
        let heads = self.head.chunks_exact_mut(1 << hash_bits);
        let tables = heads.zip(self.prevs.chunks_exact_mut(prev_length));
        let lengths = hash_lengths.iter().zip(&mut self.state.inserted);
        for ((&length, from), (head, prev)) in lengths.zip(tables) {
            // The last positions wait for the next text to complete their n-grams.
            let whole = end.min((text.with_history().len() + 1).saturating_sub(length));
            while *from < whole {
                let position = first.wrapping_add(*from);
                let at = position & (prev_length - 1);
                let count = (whole - *from).min(prev_length - at).min(BATCH);
                let bytes = &text.padded()[*from..*from + BATCH + length];
                // In a run, each position but the first follows the one just before.
                let is_run = bytes[0] == bytes[BATCH] && bytes[1..] == bytes[..bytes.len() - 1];
                let slots = simd::run(Hashes { bytes, bits: hash_bits });
                let hashed = if is_run { 1 } else { count };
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

    /// Chooses the n-gram whose chain has the matches that are longer than one of this length: the
    /// longest that ends with the byte after the match. Returns the index of its hash length, and
    /// how far into the match it starts.
    #[inline(always)]
    pub(super) fn ending_past(&self, length: usize) -> (usize, usize) {
        let lengths = self.state.shape.hash_lengths;
        debug_assert!(length + 1 >= lengths[0]);
        let index = lengths.iter().filter(|&&hashed| hashed <= length + 1).count().max(1) - 1;
        (index, length + 1 - lengths[index])
    }

    #[inline(always)]
    pub(super) fn chain(&self, index: usize) -> Chain<'_> {
        let length = self.state.shape.prev_length;
        Chain { prev: &self.prevs[index * length..][..length], origin: self.state.origin }
    }

    /// Quicker to read than [`Chain`]s, but only where `prev` is of full length.
    pub(super) fn prevs<const COUNT: usize>(&self) -> &[Prev; COUNT] {
        debug_assert_eq!(self.state.shape.prev_length, PREV_LENGTH);
        self.prevs.as_chunks().0.first_chunk().expect("there are enough hash lengths")
    }
}

impl Chain<'_> {
    /// Those of the positions from `at` on.
    #[inline(always)]
    pub fn distances_minus_1<const COUNT: usize>(self, at: usize) -> [u16; COUNT] {
        match self.prev[self.origin.wrapping_add(at) & (self.prev.len() - 1)..].first_chunk() {
            Some(&in_one_piece) => in_one_piece,
            None => std::array::from_fn(|ahead| self.distance_minus_1(at + ahead) as u16),
        }
    }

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

/// Hashes the n-grams at the first [`BATCH`] positions of `bytes`, which has n bytes more.
///
/// The hash is a polynomial in the bytes, modulo 2^16, so one vector step takes in a byte for 16
/// positions. A smaller table uses its highest bits, since only those depend on every bit.
struct Hashes<'a> {
    bytes: &'a [u8],
    bits: u32,
}

impl Kernel for Hashes<'_> {
    type Output = [u16; BATCH];

    #[inline(always)]
    fn run(self, _: impl Vectors) -> Self::Output {
        /// Of 400 odd numbers, this one had nearly the fewest collisions on text, code and numbers.
        const MIXER: u16 = 8253;
        let mut hashes = [0u16; BATCH];
        for bytes in self.bytes[..self.bytes.len() - 1].windows(BATCH) {
            for (hash, &byte) in hashes.iter_mut().zip(bytes) {
                *hash = hash.wrapping_add(byte.into()).wrapping_mul(MIXER);
            }
        }
        hashes.iter_mut().for_each(|hash| *hash >>= (u16::BITS - self.bits) % u16::BITS);
        hashes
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
    let (groups, rest) = dists.as_chunks_mut::<16>();
    for (befores, slots) in groups.iter_mut().zip(slots.as_chunks::<16>().0) {
        let quads = bytemuck::cast::<_, [[u16; 4]; 4]>(*slots).map(simd::in_one_load);
        for (before, &slot) in befores.iter_mut().zip(quads.as_flattened()) {
            *before = swap(slot);
        }
    }
    for (before, &slot) in rest.iter_mut().zip(&slots[16 * groups.len()..]) {
        *before = swap(slot);
    }
    let first = at.wrapping_sub(dists.len() as u16);
    for (index, dist) in dists.iter_mut().enumerate() {
        *dist = !dist.wrapping_sub(first.wrapping_add(index as u16));
    }
}
