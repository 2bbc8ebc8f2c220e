//! The deflate encoder, in which the parse and the cuts are one optimisation.
//!
//! Input is encoded in chunks of a fixed length, each with the window before it, so the output
//! depends neither on the threads nor on how the input arrives.

mod block_writer;
mod chunk;
mod chunk_queue;
mod dense_parse;
mod encoder;
#[cfg(feature = "dev")]
pub mod equal_blocks;
mod first_pass;
mod graph;
mod level;
mod prices;
mod quick;
mod reparse;
mod schedule;
mod settings;
mod short;
mod slice;
mod sparse_parse;
mod starting_prices;

use crate::base::error::{Error, Result};
use crate::base::params::Param;
use crate::deflate::format::MAX_STORED;
use crate::deflate::format::framing::Framing;
use chunk_queue::{CHUNK, ChunkQueue};
pub use encoder::Encoder;
pub use settings::Settings;

pub type Write<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// A way to end the output so far on a whole byte, with an empty stored block.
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
}

/// The encoder behind both the C API and [`Encoder`].
pub struct Deflater {
    pub settings: Settings,
    dictionary: Option<chunk_queue::Dictionary>,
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
        self.require_fresh()?;
        self.settings.set(param, value)
    }

    pub fn set_dictionary(&mut self, bytes: &[u8]) -> Result<()> {
        self.require_fresh()?;
        self.dictionary =
            (!bytes.is_empty()).then(|| chunk_queue::Dictionary::new(bytes)).transpose()?;
        Ok(())
    }

    pub fn feed(&mut self, input: &[u8], write: Write) -> Result<()> {
        if input.is_empty() {
            return self.require(!self.finished);
        }
        self.attempt(write, |queue, work| queue.feed(input, work))
    }

    /// Does nothing if the last call was a flush of the same kind, as in zlib.
    pub fn flush(&mut self, flush: Flush, write: Write) -> Result<()> {
        self.attempt(write, |queue, work| {
            queue
                .flush(if flush == Flush::Full { History::Forget } else { History::Keep }, work)?;
            if flush == Flush::Later { Ok(()) } else { queue.pause(work) }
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
