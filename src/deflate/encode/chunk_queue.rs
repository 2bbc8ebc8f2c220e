//! Gathers one stream's input into chunks, has them encoded, and writes them in order.

use super::block_writer::BlockWriter;
use super::chunk::Workspace;
use super::level::Level;
use super::{EncodeStats, Ending, History, Settings, Write};
use crate::base::error::{Error, Result};
use crate::base::{memory, workers};
use crate::deflate::blocks;
use crate::deflate::format::framing::{Checksum, Framing};
use crate::deflate::format::writer::Place;
use crate::deflate::format::{MAX_MATCH, WINDOW};
use crate::deflate::matches::Text;
use std::sync::Mutex;

/// Longer chunks lose less at their ends, and take more memory. A long run fills one with whole
/// matches.
pub const CHUNK: usize = 2000 * MAX_MATCH;
/// The length that is made room for at a stream's start and after a flush.
const MESSAGE: usize = 4 << 10;
/// Chunks queued for each of several threads, so that a slow one holds the rest up less.
const CHUNKS_PER_THREAD: usize = 4;
/// The same where flush points keep the chunks short.
const MOST_QUEUED_PER_THREAD: usize = 64;

pub struct Dictionary {
    window: Vec<u8>,
    adler: u32,
}

impl Dictionary {
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let window = memory::copied(&bytes[bytes.len().saturating_sub(WINDOW)..])?;
        Ok(Self { window, adler: adler2::adler32_slice(bytes) })
    }
}

/// What outlasts a stream.
pub struct Work<'a, 'w> {
    pub stats: &'a mut EncodeStats,
    pub write: Write<'w>,
}

struct ChunkEnd {
    flush_after: bool,
    history: History,
}

struct Queued {
    text: Text,
    flush_after: bool,
}

pub struct ChunkQueue {
    level: Level,
    threads: usize,
    window: usize,
    checksum: Checksum,
    filling: Text,
    waiting: Vec<Queued>,
    /// Whether a flush point follows all input so far.
    flushed: bool,
    writer: BlockWriter,
    /// One for each thread that has had work.
    workspaces: Vec<Mutex<Workspace>>,
}

impl ChunkQueue {
    pub fn new(settings: &Settings, dictionary: Option<&Dictionary>) -> Result<Self> {
        let Settings { level, effort, threads, framing, window_bits } = *settings;
        if framing == Framing::Gzip && dictionary.is_some() {
            return Err(Error::Argument);
        }
        let (adler, window) = (dictionary.map(|dictionary| dictionary.adler), 1 << window_bits);
        let mut writer = BlockWriter::default();
        writer.bits.extend(&framing.header(level, window_bits as u32, adler))?;
        Ok(Self {
            level: Level::new(level, effort),
            threads,
            window,
            checksum: Checksum::new(framing),
            filling: Text::new(
                dictionary.map_or(&[], |dictionary| &dictionary.window),
                window,
                MESSAGE,
            )?,
            waiting: Vec::new(),
            flushed: false,
            writer,
            workspaces: Vec::new(),
        })
    }

    pub fn feed(&mut self, mut input: &[u8], work: &mut Work) -> Result<()> {
        self.flushed = false;
        while !input.is_empty() {
            let (taken, rest) = input.split_at(input.len().min(CHUNK - self.filling.len()));
            self.filling.extend(taken)?;
            self.checksum.add(taken);
            work.stats.input += taken.len() as u64;
            if self.filling.len() == CHUNK {
                self.enqueue(ChunkEnd { flush_after: false, history: History::Keep }, work)?;
            }
            input = rest;
        }
        Ok(())
    }

    /// Adds a flush point, unless the input so far ends with one.
    pub fn flush(&mut self, history: History, work: &mut Work) -> Result<()> {
        let flush_after = !std::mem::replace(&mut self.flushed, true);
        self.enqueue(ChunkEnd { flush_after, history }, work)
    }

    /// The same even right after another.
    pub fn flush_again(&mut self, history: History, work: &mut Work) -> Result<()> {
        self.flushed = false;
        self.flush(history, work)
    }

    fn enqueue(
        &mut self,
        ChunkEnd { flush_after, history }: ChunkEnd,
        work: &mut Work,
    ) -> Result<()> {
        let history = if history == History::Keep { self.window } else { 0 };
        let next = self
            .filling
            .next(history, if flush_after || history == 0 { MESSAGE } else { CHUNK })?;
        let text = std::mem::replace(&mut self.filling, next);
        memory::push(&mut self.waiting, Queued { text, flush_after })?;
        let bytes: usize = self.waiting.iter().map(|queued| queued.text.len()).sum();
        let full = bytes >= self.threads * CHUNKS_PER_THREAD * CHUNK
            || self.waiting.len() >= self.threads * MOST_QUEUED_PER_THREAD;
        if full || self.threads == 1 { self.encode_queued(work) } else { Ok(()) }
    }

    fn encode_queued(&mut self, work: &mut Work) -> Result<()> {
        let threads = self.threads.min(self.waiting.len());
        while self.workspaces.len() < threads {
            memory::push(&mut self.workspaces, Mutex::default())?;
        }
        let (workspaces, level) = (&self.workspaces, &self.level);
        let encoded = workers::map(threads, &self.waiting, |worker, Queued { text, .. }| {
            let mut workspace = workers::own(&workspaces[worker])?;
            (text.len() > 0).then(|| workspace.encode(text, level, &blocks::plan)).transpose()
        })?;
        for (queued, encoded) in std::mem::take(&mut self.waiting).into_iter().zip(encoded) {
            if let Some(encoded) = encoded {
                work.stats.unplanned_bits += encoded.unplanned_bits;
                self.writer.put(queued.text.content(), encoded, self.level.smoothing())?;
            }
            if queued.flush_after {
                self.writer.flush(Place::Inner)?;
            }
            self.hand_over(work)?;
        }
        Ok(())
    }

    /// Writes all that is queued. The stream may now be idle for long, so it keeps little memory.
    pub fn pause(&mut self, work: &mut Work) -> Result<()> {
        self.encode_queued(work)?;
        self.workspaces.truncate(1);
        self.workspaces
            .iter()
            .try_for_each(|workspace| workers::own(workspace).map(|mut own| own.release()))?;
        self.writer.release_memory();
        Ok(())
    }

    /// Nothing may follow.
    pub fn finish(&mut self, ending: Ending, work: &mut Work) -> Result<()> {
        let text = std::mem::take(&mut self.filling);
        memory::push(&mut self.waiting, Queued { text, flush_after: false })?;
        self.encode_queued(work)?;
        match ending {
            Ending::Plain => self.writer.finish(),
            Ending::FlushPoint => self.writer.flush(Place::Last),
        }?;
        self.writer.bits.extend(&self.checksum.trailer())?;
        self.hand_over(work)
    }

    fn hand_over(&mut self, work: &mut Work) -> Result<()> {
        work.stats.blocks = self.writer.blocks;
        self.writer.bits.drain(|bytes| {
            (work.write)(bytes)?;
            work.stats.output += bytes.len() as u64;
            Ok(())
        })
    }
}
