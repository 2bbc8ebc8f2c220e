//! Where a text's hash chains are kept, and how large they are.
//!
//! A long text gets full-sized chains, built afresh. A short one gets chains as small as it allows,
//! which go on from one text of a stream to the next, so that a flushed message does not pay for
//! hashing the whole window again.

use super::Text;
use super::hash_chains::{ChainState, HashChains, PREV_LENGTH, Shape};
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::WINDOW;

/// Fewer bits would be quicker to reach, but lose far matches to collisions.
const MOST_HASH_BITS: u32 = 16;
/// The same for chains that an open stream holds on to.
const MOST_SHORT_HASH_BITS: u32 = 14;
/// A small text has a smaller table to clear, with about this many slots for each position.
const SLOTS_PER_POSITION: usize = 6;
/// Two hash lengths are as many as zlib's memory has room for. On regular data, these two give output
/// 0.5% smaller than 3 and 5 do, and on text about the same.
pub const TWO_HASH_LENGTHS: &[usize] = &[3, 6];

#[derive(Default)]
pub struct ChainStore<'a> {
    state: ChainState,
    tables: Vec<u16>,
    /// If there are any, short texts use these.
    pub lent: Option<LentChains<'a>>,
}

/// Chains in memory that outlasts the store, and cannot grow.
pub struct LentChains<'a> {
    pub state: &'a mut ChainState,
    pub tables: &'a mut [u16],
}

impl ChainStore<'_> {
    /// Starts on a long text.
    pub fn start(&mut self, text: &Text, hash_lengths: &'static [usize]) -> Result<HashChains<'_>> {
        let hash_bits = hash_bits(text).min(MOST_HASH_BITS);
        let shape = Shape { hash_lengths, hash_bits, prev_length: PREV_LENGTH };
        self.make_room(shape)?;
        Ok(HashChains::start(&mut self.state, &mut self.tables, shape, text))
    }

    /// Starts on a short text, and keeps what is known of its history. The chains may have fewer hash
    /// lengths than were asked for.
    pub fn resume(
        &mut self,
        text: &Text,
        hash_lengths: &'static [usize],
    ) -> Result<HashChains<'_>> {
        let shape = Shape {
            hash_lengths,
            hash_bits: hash_bits(text).min(MOST_SHORT_HASH_BITS),
            prev_length: text.with_history().len().next_power_of_two().min(WINDOW),
        };
        if self.lent.is_none() {
            self.make_room(shape)?;
        }
        Ok(match &mut self.lent {
            Some(LentChains { state, tables }) => {
                let shape = shrunk(shape, tables.len());
                HashChains::resume(state, tables, shape, text)
            }
            None => HashChains::resume(&mut self.state, &mut self.tables, shape, text),
        })
    }

    /// Frees the tables, unless they are a short text's and no larger than those need.
    pub fn release(&mut self) {
        if self.state.resumable_shape().is_none_or(|shape| shape.slots() < self.tables.len()) {
            (self.state, self.tables) = Default::default();
        }
    }

    fn make_room(&mut self, shape: Shape) -> Result<()> {
        let slots = shape.slots().max(self.tables.len());
        // A vector that doubled would make an idle stream hold more than the manual says.
        self.tables.try_reserve_exact(slots - self.tables.len())?;
        memory::resize(&mut self.tables, slots, 0)
    }
}

fn hash_bits(text: &Text) -> u32 {
    (SLOTS_PER_POSITION * text.with_history().len()).max(256).ilog2()
}

/// The most of `shape` that fits in `slots`. A third hash length goes first. After that the larger of
/// `head` and `prev` is halved, though `head` is worth only a quarter of the room that `prev` is.
fn shrunk(mut shape: Shape, slots: usize) -> Shape {
    while shape.slots() > slots {
        if shape.hash_lengths.len() > TWO_HASH_LENGTHS.len() {
            shape.hash_lengths = TWO_HASH_LENGTHS;
        } else if 4 << shape.hash_bits > shape.prev_length {
            shape.hash_bits -= 1;
        } else {
            shape.prev_length /= 2;
        }
    }
    shape
}
