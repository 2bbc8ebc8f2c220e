//! Gathers one stream's input into chunks, has them encoded, and writes them in order.

use super::block_writer::{BlockWriter, Marker};
use super::chunk::Workspace;
use super::level::Level;
use super::{EncodeStats, Ending, History, Settings, Strategy, Write};
use crate::base::error::{Error, Result};
use crate::base::{memory, workers};
use crate::deflate::blocks;
use crate::deflate::format::framing::{Checksum, Framing};
use crate::deflate::format::{MAX_MATCH, WINDOW, bits};
use crate::deflate::matches::Text;
use std::sync::Mutex;

/// The bytes in a chunk. Longer chunks lose less at their ends, and take more memory. It is a multiple
/// of the longest match, so that a long run fills a chunk with whole matches.
pub const CHUNK: usize = 2000 * MAX_MATCH;
/// The length that is made room for at a stream's start and after a flush.
const MESSAGE: usize = 4 << 10;
/// Chunks queued for each of several threads, so that a slow one holds the rest up less.
const CHUNKS_PER_THREAD: usize = 4;
/// Flushes can make chunks short. Up to this many of those are queued for each thread.
const MOST_QUEUED_PER_THREAD: usize = 64;

pub struct Dictionary {
    pub window: Vec<u8>,
    adler: u32,
}

impl Dictionary {
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let window = memory::copied(&bytes[bytes.len().saturating_sub(WINDOW)..])?;
        Ok(Self { window, adler: adler2::adler32_slice(bytes) })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { window: memory::copied(&self.window)?, ..*self })
    }
}

/// What outlasts a stream.
pub struct Work<'a, 'w> {
    pub stats: &'a mut EncodeStats,
    pub write: Write<'w>,
}

struct Queued {
    text: Text,
    marker: Marker,
}

pub struct ChunkQueue {
    pub level: Level,
    threads: usize,
    window: usize,
    checksum: Checksum,
    filling: Text,
    waiting: Vec<Queued>,
    /// What follows all input so far.
    marked: Marker,
    /// Whether all of that has been written, as whole blocks.
    pub is_drained: bool,
    writer: BlockWriter,
    /// One for each thread that has had work.
    workspaces: Vec<Mutex<Workspace<'static>>>,
}

impl ChunkQueue {
    pub fn new(settings: &Settings, dictionary: Option<&Dictionary>) -> Result<Self> {
        let Settings { level, threads, framing, window_bits, .. } = *settings;
        if framing == Framing::Gzip && dictionary.is_some() {
            return Err(Error::Argument);
        }
        let (adler, window) = (dictionary.map(|dictionary| dictionary.adler), 1 << window_bits);
        let mut writer = BlockWriter::default();
        writer.bits.extend(&framing.header(level, window_bits as u32, adler))?;
        Ok(Self {
            level: Level::new(settings),
            threads,
            window,
            checksum: Checksum::new(framing),
            filling: Text::new(
                dictionary.map_or(&[], |dictionary| &dictionary.window),
                window,
                MESSAGE,
            )?,
            waiting: Vec::new(),
            marked: Marker::None,
            is_drained: true,
            writer,
            workspaces: Vec::new(),
        })
    }

    pub fn feed(&mut self, mut input: &[u8], work: &mut Work) -> Result<()> {
        (self.marked, self.is_drained) = (Marker::None, false);
        while !input.is_empty() {
            let (taken, rest) = input.split_at(input.len().min(CHUNK - self.filling.len()));
            self.filling.extend(taken)?;
            self.checksum.add(taken);
            work.stats.input += taken.len() as u64;
            if self.filling.len() == CHUNK {
                self.enqueue(Marker::None, History::Keep, work)?;
            }
            input = rest;
        }
        Ok(())
    }

    /// Adds the marker, unless the input so far ends with one that does as much.
    pub fn flush(&mut self, marker: Marker, history: History, work: &mut Work) -> Result<()> {
        let new = if marker > self.marked { marker } else { Marker::None };
        self.marked = self.marked.max(marker);
        self.enqueue(new, history, work)
    }

    /// Adds a flush point even right after another.
    pub fn flush_again(&mut self, history: History, work: &mut Work) -> Result<()> {
        self.marked = Marker::None;
        self.flush(Marker::EmptyStored, history, work)
    }

    /// Ends the block, and writes the lowest `count` bits of `bits` after it.
    pub fn put_bits(&mut self, bits: u64, count: usize, work: &mut Work) -> Result<()> {
        self.flush(Marker::Boundary, History::Keep, work)?;
        self.drain(work)?;
        self.marked = Marker::Boundary;
        self.writer.bits.append(count)?.put(bits::low(bits, count), count);
        self.hand_over(work)
    }

    /// What the next match may reach into.
    pub fn history(&self) -> &[u8] {
        let all = self.filling.with_history();
        &all[all.len().saturating_sub(self.window)..]
    }

    /// The queue must be drained.
    pub fn add_history(&mut self, bytes: &[u8]) -> Result<()> {
        self.filling.extend(&bytes[bytes.len().saturating_sub(self.window)..])?;
        self.filling.next(self.window, MESSAGE).map(|next| self.filling = next)
    }

    /// The copy starts without workspaces, which have no say in the output.
    pub fn try_clone(&self) -> Result<Self> {
        let mut waiting = memory::with_capacity(self.waiting.len())?;
        for queued in &self.waiting {
            waiting.push(Queued { text: queued.text.try_clone()?, ..*queued });
        }
        Ok(Self {
            checksum: self.checksum.clone(),
            filling: self.filling.try_clone()?,
            waiting,
            writer: self.writer.try_clone()?,
            workspaces: Vec::new(),
            ..*self
        })
    }

    fn enqueue(&mut self, marker: Marker, history: History, work: &mut Work) -> Result<()> {
        let history = if history == History::Keep { self.window } else { 0 };
        let expected = if self.filling.len() == CHUNK { CHUNK } else { MESSAGE };
        let next = self.filling.next(history, expected)?;
        let text = std::mem::replace(&mut self.filling, next);
        memory::push(&mut self.waiting, Queued { text, marker })?;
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
            (text.len() > 0 && level.strategy != Strategy::Stored)
                .then(|| workspace.encode(text, level, &blocks::plan))
                .transpose()
        })?;
        for (queued, encoded) in std::mem::take(&mut self.waiting).into_iter().zip(encoded) {
            if let Some(encoded) = encoded {
                work.stats.unplanned_bits += encoded.unplanned_bits;
                self.writer.put(queued.text.content(), encoded, &self.level)?;
            } else if queued.text.len() > 0 {
                self.writer.store(queued.text.content())?;
            }
            self.writer.mark(queued.marker)?;
            self.hand_over(work)?;
        }
        Ok(())
    }

    /// Writes all that is queued, which must end with a flush.
    pub fn drain(&mut self, work: &mut Work) -> Result<()> {
        self.is_drained = true;
        self.encode_queued(work)
    }

    /// The same where the stream may now be idle for long, and so keeps little memory.
    pub fn pause(&mut self, work: &mut Work) -> Result<()> {
        self.drain(work)?;
        self.workspaces.truncate(1);
        self.workspaces
            .iter()
            .try_for_each(|workspace| workers::own(workspace).map(|mut own| own.release()))?;
        self.writer.release_memory()
    }

    /// Nothing may follow.
    pub fn finish(&mut self, ending: Ending, work: &mut Work) -> Result<()> {
        let text = std::mem::take(&mut self.filling);
        memory::push(&mut self.waiting, Queued { text, marker: Marker::None })?;
        self.encode_queued(work)?;
        match ending {
            Ending::Plain if self.level.strategy == Strategy::Stored => {
                self.writer.store(&[]).and_then(|()| self.writer.finish())
            }
            Ending::Plain => self.writer.finish(),
            Ending::FlushPoint => self.writer.finish_with_flush_point(),
        }?;
        self.writer.bits.extend(&self.checksum.trailer())?;
        self.hand_over(work)
    }

    fn hand_over(&mut self, work: &mut Work) -> Result<()> {
        work.stats.blocks = self.writer.blocks;
        work.stats.pending_bits = self.writer.bits.bits() as u64 % 8;
        work.stats.last_byte_bits = self.writer.last_byte_bits;
        self.writer.bits.drain(|bytes| {
            (work.write)(bytes)?;
            work.stats.output += bytes.len() as u64;
            Ok(())
        })
    }
}
