//! The deflate encoder.
//!
//! Input is encoded in chunks of a fixed length, each with the window before it. So the output
//! depends neither on the number of threads nor on how the input arrives. A chunk goes through
//! these steps, with the settings that [`level`] gives:
//!
//! 1. It is parsed into tokens. Levels 1 and 2 use [`quick`]. The others use [`first_pass`], which
//!    finds shortest paths in a [`graph`] of matches, or [`tiny`] for a few hundred bytes.
//! 2. The planner cuts the tokens into blocks.
//! 3. From level 10, [`rounds`] parses each block again under its own prices, and step 2 is repeated.
//! 4. [`block_writer`] writes the blocks.
//!
//! [`chunk`] takes one chunk through the first three, and [`chunk_queue`] hands the chunks to threads.

mod alternatives;
mod block_writer;
mod chunk;
mod chunk_queue;
mod dense_parse;
mod encoder;
#[cfg(feature = "internals")]
pub mod equal_blocks;
mod first_pass;
mod graph;
mod level;
mod prices;
mod quick;
mod regular;
mod rounds;
mod settings;
mod sparse_parse;
mod strategy;
mod tiny;

use crate::base::error::{Error, Result};
use crate::base::params::Param;
use crate::deflate::format::MAX_STORED;
use crate::deflate::format::framing::Framing;
pub(super) use block_writer::BlockWriter;
use block_writer::Marker;
pub(super) use chunk::{Encoded, Workspace};
use chunk_queue::{CHUNK, ChunkQueue, Dictionary};
pub use encoder::Encoder;
pub(super) use level::Level;
pub use settings::Settings;
pub use strategy::Strategy;

pub type Write<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// A way for an encoder to end the block. The first three add an empty stored block, which ends on a whole
/// byte.
///
/// **Its numbers are not those of a stream's flush mode, nor zlib's.** C takes any of them as an `int`, so a
/// name from the wrong enum compiles, and means another flush.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flush {
    /// zlib's `Z_SYNC_FLUSH`: all input so far can be decoded from what has been written.
    Sync = 0,
    /// zlib's `Z_FULL_FLUSH`: no later match reaches back either, so decoding can start here.
    Full = 1,
    /// The same bytes as `SYNC`, but written only when it suits, which keeps the threads busy.
    Later = 2,
    /// zlib's `Z_PARTIAL_FLUSH`: all input so far can be decoded, but up to 7 bits of an empty fixed
    /// block wait for the next byte.
    Partial = 3,
    /// zlib's `Z_BLOCK`: nothing is added, and up to 7 of the block's own bits wait.
    Block = 4,
}

/// Whether matches may reach back across a flush point. If not, decoding can start there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum History {
    Keep,
    Forget,
}

/// Whether a stream's last block is an empty stored one.
#[derive(Clone, Copy)]
pub enum Ending {
    Plain,
    FlushPoint,
}

/// What an [`Encoder`] has done so far.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EncodeStats {
    /// Bytes fed.
    pub input: u64,
    /// Bytes written, with the header and the trailer.
    pub output: u64,
    /// Blocks written.
    pub blocks: u64,
    /// Bits that the same tokens would take in blocks of 32,768, to compare the planned ones with.
    pub unplanned_bits: u64,
    /// Bits that wait for the rest of their byte: 0 to 7.
    pub pending_bits: u64,
    /// Bits in use in the byte that the latest flush point or the stream's end padded: 1 to 8, or 0
    /// before either.
    pub last_byte_bits: u64,
}

/// The encoder behind both the C API and [`Encoder`].
pub struct Deflater {
    pub settings: Settings,
    dictionary: Option<Dictionary>,
    queue: Option<ChunkQueue>,
    stats: EncodeStats,
    finished: bool,
    failure: Option<Error>,
}

/// The most that `length` bytes are encoded to without a flush, unless that overflows.
pub fn bound(length: usize) -> Option<usize> {
    length.checked_add(5 * (length / MAX_STORED) + 6 * (length / CHUNK + 1) + Framing::MOST_BYTES)
}

impl Deflater {
    pub fn new() -> Self {
        Self {
            settings: Settings::default(),
            dictionary: None,
            queue: None,
            stats: EncodeStats::default(),
            finished: false,
            failure: None,
        }
    }

    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        if matches!(param, Param::Level | Param::Effort | Param::Strategy) {
            self.require_drained()?;
        } else {
            self.require_fresh()?;
        }
        self.settings.set(param, value)?;
        if let Some(queue) = &mut self.queue {
            queue.level = Level::new(&self.settings);
        }
        Ok(())
    }

    pub fn set_dictionary(&mut self, bytes: &[u8]) -> Result<()> {
        self.require_fresh()?;
        self.dictionary = (!bytes.is_empty()).then(|| Dictionary::new(bytes)).transpose()?;
        Ok(())
    }

    pub fn feed(&mut self, input: &[u8], write: Write) -> Result<()> {
        if input.is_empty() {
            return self.require(!self.finished);
        }
        self.attempt(write, |queue, work| queue.feed(input, work))
    }

    /// Writes nothing if the input so far ends with a flush that does as much.
    pub fn flush(&mut self, flush: Flush, write: Write) -> Result<()> {
        let marker = match flush {
            Flush::Sync | Flush::Full | Flush::Later => Marker::EmptyStored,
            Flush::Partial => Marker::EmptyFixed,
            Flush::Block => Marker::Boundary,
        };
        let history = if flush == Flush::Full { History::Forget } else { History::Keep };
        self.attempt(write, |queue, work| {
            queue.flush(marker, history, work)?;
            match flush {
                Flush::Later => Ok(()),
                Flush::Block => queue.drain(work),
                _ => queue.pause(work),
            }
        })
    }

    pub fn put_bits(&mut self, bits: u32, count: u32, write: Write) -> Result<()> {
        self.require_raw()?;
        if count > u32::BITS {
            return Err(Error::Range);
        }
        self.attempt(write, |queue, work| queue.put_bits(bits.into(), count as usize, work))
    }

    pub fn add_history(&mut self, bytes: &[u8]) -> Result<()> {
        self.require_raw().and_then(|()| self.require_drained())?;
        self.attempt(&mut |_| Err(Error::Internal), |queue, _| queue.add_history(bytes))
    }

    pub fn history(&self) -> Result<&[u8]> {
        self.require(!self.finished)?;
        let preset = self.dictionary.as_ref().map_or(&[][..], |dictionary| &dictionary.window);
        let preset = &preset[preset.len().saturating_sub(1 << self.settings.window_bits)..];
        Ok(self.queue.as_ref().map_or(preset, ChunkQueue::history))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            dictionary: self.dictionary.as_ref().map(Dictionary::try_clone).transpose()?,
            queue: self.queue.as_ref().map(ChunkQueue::try_clone).transpose()?,
            ..*self
        })
    }

    /// Adds a flush point whatever came before, to be written later.
    pub fn copy_flush_point(&mut self, history: History, write: Write) -> Result<()> {
        self.attempt(write, |queue, work| queue.flush_again(history, work))
    }

    pub fn finish(&mut self, write: Write) -> Result<()> {
        self.end(Ending::Plain, write)
    }

    pub fn end(&mut self, ending: Ending, write: Write) -> Result<()> {
        self.attempt(write, |queue, work| queue.finish(ending, work))?;
        (self.queue, self.finished) = (None, true);
        Ok(())
    }

    pub fn reset(&mut self) {
        (self.queue, self.stats) = (None, EncodeStats::default());
        (self.finished, self.failure) = (false, None);
    }

    pub fn stats(&self) -> EncodeStats {
        self.stats
    }

    pub fn fail(&mut self, error: Error) {
        (self.failure, self.queue) = (Some(error), None);
    }

    fn require(&self, in_order: bool) -> Result<()> {
        Error::unless_ready(self.failure, in_order)
    }

    fn require_drained(&self) -> Result<()> {
        self.require(!self.finished && self.queue.as_ref().is_none_or(|queue| queue.is_drained))
    }

    /// With a header and a checksum, a decoder has no way to follow what the host adds.
    fn require_raw(&self) -> Result<()> {
        if self.settings.framing == Framing::Raw { Ok(()) } else { Err(Error::Argument) }
    }

    pub fn require_fresh(&self) -> Result<()> {
        self.require(self.queue.is_none() && !self.finished)
    }

    fn attempt(
        &mut self,
        write: Write,
        job: impl FnOnce(&mut ChunkQueue, &mut chunk_queue::Work) -> Result<()>,
    ) -> Result<()> {
        self.require(!self.finished)?;
        let queue = match &mut self.queue {
            Some(queue) => queue,
            vacant => vacant.insert(ChunkQueue::new(&self.settings, self.dictionary.as_ref())?),
        };
        let work = &mut chunk_queue::Work { stats: &mut self.stats, write };
        job(queue, work).inspect_err(|&error| self.fail(error))
    }
}
