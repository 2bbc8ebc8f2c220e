//! Writes the chunks' blocks. The latest block is held back, so that it can be joined to the next
//! chunk's first, and so that it can be marked as the last.

use super::chunk::Encoded;
use super::level::Level;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::Coding;
use crate::deflate::format::bits::BitString;
use crate::deflate::format::codes::{self, Counts};
use crate::deflate::format::symbols::END_OF_BLOCK;
use crate::deflate::format::writer::Place;
use crate::deflate::format::{BLOCK_TYPE_BITS, MAX_STORED, Token, stored_bits, writer};

/// Blocks are not joined beyond this many tokens, which bounds the memory that the held block takes.
const MOST_JOINED_TOKENS: usize = 1 << 19;
/// Nor are they joined beyond this many input bytes. With the chunk that is filling, under 8 MB of
/// input then wait for their output.
const MOST_JOINED_BYTES: usize = 7_400_000;
/// Stored blocks are padded to a whole byte. At worst that makes them this many bits longer than
/// [`stored_bits`] says.
const MOST_PADDING: u64 = 2;

/// What a flush writes after the input so far. Each kind gives the guarantees of those before it too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Marker {
    None,
    /// The end of a block, whose last bits may wait for the next.
    Boundary,
    /// An empty fixed block, which pushes those bits out.
    EmptyFixed,
    /// An empty stored block, which ends on a whole byte.
    EmptyStored,
}

/// The block that is not written yet.
#[derive(Default)]
enum Held {
    #[default]
    Nothing,
    Stored,
    Coded(Box<(Counts, Coding)>),
}

#[derive(Default)]
pub struct BlockWriter {
    pub bits: BitString,
    pub blocks: u64,
    /// How many bits its last byte had when the output was last padded.
    pub last_byte_bits: u64,
    held: Held,
    held_tokens: Vec<Token>,
    /// The bytes of `put`'s content that `held_tokens` stand for.
    held_length: usize,
    held_bytes: Vec<u8>,
}

impl BlockWriter {
    /// Writes or holds the blocks of `content`. If they would be longer than storing it, it is stored.
    pub fn put(&mut self, content: &[u8], encoded: Encoded, level: &Level) -> Result<()> {
        let blocks = || encoded.blocks.iter().zip(&encoded.codings);
        let most = |bytes: usize| stored_bits(bytes) + MOST_PADDING;
        let planned = blocks().map(|(block, coding)| coding.bits.min(most(block.bytes.len())));
        if planned.sum::<u64>() > most(content.len()) {
            return self.store(content);
        }
        for (index, (block, coding)) in blocks().enumerate() {
            let tokens = &encoded.tokens[block.tokens.clone()];
            if index == 0
                && self.join(tokens.len(), &block.counts, coding, block.bytes.len(), level)?
            {
                memory::extend(&mut self.held_tokens, tokens)?;
                self.held_length += block.bytes.len();
            } else if self.is_shorter_stored(block.bytes.len(), coding) {
                self.store(&content[block.bytes.clone()])?;
            } else if index + 1 < encoded.blocks.len() {
                self.release(Place::Inner)?;
                coding.write(tokens, Place::Inner, &mut self.bits)?;
                self.blocks += 1;
            } else {
                self.release(Place::Inner)?;
                self.held = Held::Coded(memory::boxed((block.counts, coding.clone()))?);
                memory::extend(&mut self.held_tokens, tokens)?;
                self.held_length = block.bytes.len();
            }
        }
        Ok(())
    }

    /// Holds a block that was taken back out of the output. No other may be held.
    pub fn hold(&mut self, tokens: Vec<Token>, level: &Level) -> Result<()> {
        let counts = codes::count(&tokens);
        self.held = Held::Coded(memory::boxed((counts, level.coding(&counts)?))?);
        (self.held_tokens, self.held_length) = (tokens, 0);
        Ok(())
    }

    /// If a coded block is held: its length in bytes, and the length of what it stands for.
    pub fn held_lengths(&self) -> Option<(usize, usize)> {
        let Held::Coded(held) = &self.held else { return None };
        let plain = self.held_tokens.iter().map(|token| token.length()).sum();
        Some((held.1.bits.div_ceil(8) as usize, plain))
    }

    fn is_shorter_stored(&self, bytes: usize, coding: &Coding) -> bool {
        let (start, joined) = match &self.held {
            Held::Nothing => (self.bits.bits() as u64, 0),
            Held::Coded(held) => (self.bits.bits() as u64 + held.1.bits, 0),
            Held::Stored => (0, self.held_bytes.len()),
        };
        let before = if joined > 0 { writer::after_stored(0, joined) } else { start };
        writer::after_stored(start, joined + bytes) - before < coding.bits
    }

    /// Makes the held block's code serve these counts too, if that is shorter than a new block.
    fn join(
        &mut self,
        tokens: usize,
        counts: &Counts,
        coding: &Coding,
        bytes: usize,
        level: &Level,
    ) -> Result<bool> {
        let Held::Coded(held) = &mut self.held else { return Ok(false) };
        if self.held_tokens.len() + tokens > MOST_JOINED_TOKENS
            || self.held_length + bytes > MOST_JOINED_BYTES
        {
            return Ok(false);
        }
        let mut both: Counts = std::array::from_fn(|symbol| held.0[symbol] + counts[symbol]);
        both[END_OF_BLOCK] = 1;
        let joined = level.coding(&both)?;
        let shorter = joined.bits < held.1.bits + coding.bits.min(stored_bits(bytes));
        if shorter {
            **held = (both, joined);
        }
        Ok(shorter)
    }

    pub fn store(&mut self, bytes: &[u8]) -> Result<()> {
        if !matches!(self.held, Held::Stored) {
            self.release(Place::Inner)?;
        }
        self.held = Held::Stored;
        memory::extend(&mut self.held_bytes, bytes)?;
        let full = self.held_bytes.len().saturating_sub(1) / MAX_STORED;
        if full > 0 {
            writer::stored(&mut self.bits, &self.held_bytes[..full * MAX_STORED], Place::Inner)?;
            self.held_bytes.drain(..full * MAX_STORED);
            self.blocks += full as u64;
        }
        Ok(())
    }

    /// Writes the held block.
    pub fn release(&mut self, place: Place) -> Result<()> {
        match std::mem::take(&mut self.held) {
            Held::Nothing if place == Place::Inner => return Ok(()),
            Held::Nothing => self.empty_fixed(place)?,
            Held::Stored => writer::stored(&mut self.bits, &self.held_bytes, place)?,
            Held::Coded(held) => held.1.write(&self.held_tokens, place, &mut self.bits)?,
        }
        self.blocks += 1;
        self.held_tokens.clear();
        self.held_bytes.clear();
        Ok(())
    }

    fn empty_fixed(&mut self, place: Place) -> Result<()> {
        writer::empty_fixed(&mut self.bits.append(writer::EMPTY_FIXED_BITS)?, place);
        Ok(())
    }

    fn empty_stored(&mut self, place: Place) -> Result<()> {
        self.note_padding(BLOCK_TYPE_BITS);
        writer::stored(&mut self.bits, &[], place)
    }

    /// The output is about to be padded, after this many more bits.
    fn note_padding(&mut self, more: u64) {
        self.last_byte_bits = writer::last_byte_bits(self.bits.bits() as u64 + more);
    }

    pub fn mark(&mut self, marker: Marker) -> Result<()> {
        if marker != Marker::None {
            self.release(Place::Inner)?;
        }
        match marker {
            Marker::None | Marker::Boundary => return Ok(()),
            Marker::EmptyFixed => self.empty_fixed(Place::Inner)?,
            Marker::EmptyStored => self.empty_stored(Place::Inner)?,
        }
        self.blocks += 1;
        Ok(())
    }

    /// Frees the buffers. No block may be held.
    pub fn release_memory(&mut self) -> Result<()> {
        debug_assert!(matches!(self.held, Held::Nothing));
        self.try_clone().map(|tight| *self = tight)
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            bits: self.bits.try_clone()?,
            held: match &self.held {
                Held::Nothing => Held::Nothing,
                Held::Stored => Held::Stored,
                Held::Coded(held) => Held::Coded(memory::boxed((**held).clone())?),
            },
            held_tokens: memory::copied(&self.held_tokens)?,
            held_bytes: memory::copied(&self.held_bytes)?,
            ..*self
        })
    }

    pub fn finish(&mut self) -> Result<()> {
        self.release(Place::Last)?;
        self.note_padding(0);
        self.bits.append(8)?.pad_to_byte();
        Ok(())
    }

    /// Ends the stream with an empty stored block.
    pub fn finish_with_flush_point(&mut self) -> Result<()> {
        self.release(Place::Inner)?;
        self.blocks += 1;
        self.empty_stored(Place::Last)?;
        // The stream ends with that block's length, which fills its bytes.
        self.note_padding(0);
        Ok(())
    }
}
