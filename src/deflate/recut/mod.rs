//! Recut: takes raw deflate, and writes deflate with the same literals and matches, but with better
//! block boundaries and Huffman tables.
//!
//! `segmenter` reads the input into segments of bounded size, `plan` chooses each one's blocks, and
//! `splicer` joins the results.

mod plan;
mod segment;
mod segmenter;
mod settings;
mod splicer;

use crate::base::error::{Error, Result};
use crate::base::params::Param;
use crate::base::{memory, workers};
use crate::deflate::blocks::Effort;
use crate::deflate::format::writer::Place;
use segment::Segment;
use segmenter::{Pause, Segmenter};
pub use settings::Settings;
use splicer::Splicer;
use std::ffi::CStr;

/// Input taken in at a time, which bounds what is buffered beyond a segment.
const INPUT_STEP: usize = 64 << 10;

/// What a [`Recutter`] has done so far.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RecutStats {
    /// Bits of deflate read, less those that coded a joined stream's overlap.
    pub input_bits: u64,
    /// Bits written.
    pub output_bits: u64,
    /// Bytes that the written blocks decode to.
    pub content_bytes: u64,
    /// Blocks written.
    pub blocks: u64,
}

/// Rewrites a raw deflate stream with the same matches and better blocks, never larger. Each empty
/// stored block, which is a flush point, stays at its place in the content.
///
/// ```
/// let stored = [&[1, 100, 0, !100, 255][..], &[b'a'; 100]].concat();
/// let mut smaller = Vec::new();
/// let mut write = |bytes: &[u8]| Ok(smaller.extend_from_slice(bytes));
/// let mut recutter = optpart::Recutter::new();
/// assert_eq!(recutter.feed(&stored, &mut write)?, stored.len());
/// recutter.finish(&mut write)?;
/// assert!(smaller.len() < 30);
/// # Ok::<(), optpart::Error>(())
/// ```
pub struct Recutter {
    pub(crate) settings: Settings,
    segmenter: Segmenter,
    /// Segments that wait until there is one for every thread.
    ready: Vec<Segment>,
    splicer: Splicer,
    started: bool,
    finished: bool,
    failure: Option<Error>,
}

impl Default for Recutter {
    fn default() -> Self {
        Self::new()
    }
}

impl Recutter {
    /// A recutter with the default effort, on one thread.
    pub fn new() -> Self {
        Self {
            settings: Settings::default(),
            segmenter: Segmenter::default(),
            ready: Vec::new(),
            splicer: Splicer::default(),
            started: false,
            finished: false,
            failure: None,
        }
    }

    /// Sets [`Param::Effort`], [`Param::Threads`] or [`Param::DropFlushes`], before any input.
    /// Others are checked, and then ignored.
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        self.require(!self.started)?;
        self.settings.set(param, value)
    }

    /// Reads from `input` and returns how much was taken: all of it, unless the stream ends there.
    pub fn feed(
        &mut self,
        input: &[u8],
        mut write: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<usize> {
        self.require(!self.finished)?;
        self.started |= !input.is_empty();
        self.attempt(|this| {
            let mut taken = 0;
            for piece in input.chunks(INPUT_STEP) {
                if this.ended() {
                    break;
                }
                this.segmenter.supply(piece)?;
                taken += piece.len();
                loop {
                    match this.segmenter.read(&this.settings)? {
                        Pause::NeedsInput => break,
                        Pause::SegmentFull => this.close_segment(Place::Inner, &mut write)?,
                        Pause::Ended { unused } => return Ok(taken - unused),
                    }
                }
            }
            Ok(taken)
        })
    }

    /// Whether the input stream's final block has been read.
    pub fn ended(&self) -> bool {
        self.segmenter.ended()
    }

    /// Announces a stream whose content, after its first `overlap` bytes, continues the output.
    ///
    /// The overlap, at most 32768 bytes, must repeat the end of the content so far. Call this before
    /// each stream, the first included. Joined output keeps to every decoder's limits, even where
    /// the input does not, and so may be a few bits larger than it.
    pub fn join(&mut self, overlap: usize) -> Result<()> {
        self.require(
            !self.finished && (!self.started || self.segmenter.is_joining() && self.ended()),
        )?;
        self.segmenter.join(overlap)?;
        self.started = true;
        Ok(())
    }

    /// Between joined streams, writes all that is pending and pads it to a byte with an empty block.
    /// What follows is then planned without regard to what came before.
    pub fn flush(&mut self, mut write: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.require(!self.finished && self.segmenter.is_joining() && self.ended())?;
        self.attempt(|this| {
            this.close_segment(Place::Inner, &mut write)?;
            this.write_ready(&mut write)?;
            this.splicer.align(&mut write)
        })
    }

    /// Writes the rest. Fails with [`Error::Truncated`] unless the input stream has ended.
    pub fn finish(&mut self, mut write: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.require(!self.finished)?;
        self.finished = true;
        self.attempt(|this| {
            if !this.ended() {
                return Err(Error::Truncated);
            }
            this.close_segment(Place::Last, &mut write)?;
            this.write_ready(&mut write)?;
            this.splicer.finish(&mut write)
        })
    }

    /// Forgets the stream and any failure, and keeps the settings.
    pub fn reset(&mut self) {
        self.segmenter.reset();
        (self.ready, self.splicer) = (Vec::new(), Splicer::default());
        (self.started, self.finished, self.failure) = (false, false, None);
    }

    /// The figures for the output written so far.
    pub fn stats(&self) -> RecutStats {
        self.splicer.stats
    }

    /// After [`Error::Corrupt`], what was wrong with the input.
    pub fn fault(&self) -> Option<&'static CStr> {
        self.segmenter.fault
    }

    pub(crate) fn fail(&mut self, error: Error) {
        self.failure = Some(error);
    }

    pub(crate) fn require(&self, in_order: bool) -> Result<()> {
        Error::unless_ready(self.failure, in_order)
    }

    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        work(self).inspect_err(|&error| self.fail(error))
    }

    fn close_segment(
        &mut self,
        place: Place,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        memory::push(&mut self.ready, self.segmenter.take_segment(place == Place::Last)?)?;
        if self.ready.len() >= self.settings.threads { self.write_ready(write) } else { Ok(()) }
    }

    fn write_ready(&mut self, write: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let effort = Effort::level(self.settings.effort);
        let plans =
            workers::map(self.ready.len(), &self.ready, |_, segment| plan::plan(segment, effort))?;
        self.ready
            .drain(..)
            .zip(plans)
            .try_for_each(|(segment, plan)| self.splicer.put(&segment, &plan, write))
    }
}
