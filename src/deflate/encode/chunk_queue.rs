//! One stream's state: gathers chunks, has them encoded, and writes them in order.

use super::block_writer::Output;
use super::chunk::Workspace;
use super::level::Level;
use super::{EncodeStats, Write};
use crate::base::error::{Error, Result};
use crate::base::params::{Config, Param};
use crate::base::{memory, workers};
use crate::deflate::format::framing::{Checksum, Framing};
use crate::deflate::format::{MAX_MATCH, WINDOW};
use crate::deflate::matches::Text;
use std::sync::Mutex;

/// Longer chunks lose less at their ends, and take more memory. A long run fills one with whole
/// matches.
pub const CHUNK: usize = 2000 * MAX_MATCH;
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
    pub workspaces: &'a mut Vec<Mutex<Workspace>>,
    pub stats: &'a mut EncodeStats,
    pub write: Write<'w>,
}

struct Queued {
    text: Text,
    flush_after: bool,
}

pub struct Stream {
    level: Level,
    threads: usize,
    window: usize,
    checksum: Checksum,
    filling: Text,
    queue: Vec<Queued>,
    /// Whether a flush point follows all input so far.
    flushed: bool,
    output: Output,
}

impl Stream {
    pub fn new(
        config: &Config,
        dictionary: Option<&Dictionary>,
        equal_blocks: Option<usize>,
    ) -> Result<Self> {
        let get = |param| config.get(param) as usize;
        let (framing, window) = (Framing::ALL[get(Param::Framing)], 1 << get(Param::WindowBits));
        if framing == Framing::Gzip && dictionary.is_some() {
            return Err(Error::Argument);
        }
        let adler = dictionary.map(|dictionary| dictionary.adler);
        let mut output = Output::default();
        output.bits.extend(&framing.header(get(Param::Level), usize::ilog2(window), adler))?;
        Ok(Self {
            level: Level::new(get(Param::Level), get(Param::Effort), equal_blocks),
            threads: get(Param::Threads),
            window,
            checksum: Checksum::new(framing),
            filling: Text::new(dictionary.map_or(&[], |dictionary| &dictionary.window), window, 0)?,
            queue: Vec::new(),
            flushed: false,
            output,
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
                self.enqueue(false, false, work)?;
            }
            input = rest;
        }
        Ok(())
    }

    /// Adds a flush point: if `again`, even right after another.
    pub fn mark(&mut self, restart: bool, again: bool, work: &mut Work) -> Result<()> {
        let flushed = std::mem::replace(&mut self.flushed, true);
        self.enqueue(again || !flushed, restart, work)
    }

    fn enqueue(&mut self, flush_after: bool, restart: bool, work: &mut Work) -> Result<()> {
        let history = if restart { &[] } else { self.filling.with_history() };
        let next = Text::new(history, self.window, self.filling.len())?;
        let text = std::mem::replace(&mut self.filling, next);
        memory::push(&mut self.queue, Queued { text, flush_after })?;
        let bytes: usize = self.queue.iter().map(|queued| queued.text.len()).sum();
        let full = bytes >= self.threads * CHUNKS_PER_THREAD * CHUNK
            || self.queue.len() >= self.threads * MOST_QUEUED_PER_THREAD;
        if full || self.threads == 1 { self.encode_queued(work) } else { Ok(()) }
    }

    pub fn encode_queued(&mut self, work: &mut Work) -> Result<()> {
        let threads = self.threads.min(self.queue.len());
        while work.workspaces.len() < threads {
            memory::push(work.workspaces, Mutex::default())?;
        }
        let (workspaces, level) = (&*work.workspaces, &self.level);
        let encoded = workers::map(threads, &self.queue, |worker, Queued { text, .. }| {
            let mut workspace = workers::own(&workspaces[worker])?;
            (text.len() > 0).then(|| workspace.encode(text, level)).transpose()
        })?;
        for (queued, encoded) in std::mem::take(&mut self.queue).into_iter().zip(encoded) {
            if let Some(encoded) = encoded {
                work.stats.unplanned_bits += encoded.unplanned_bits;
                self.output.put(queued.text.content(), encoded, self.level.smoothing_rounds())?;
            }
            if queued.flush_after {
                self.output.flush(false)?;
            }
            self.hand_over(work)?;
        }
        Ok(())
    }

    pub fn finish(&mut self, flushed: bool, work: &mut Work) -> Result<()> {
        self.enqueue(false, true, work)?;
        self.encode_queued(work)?;
        if flushed { self.output.flush(true) } else { self.output.finish() }?;
        self.output.bits.extend(&self.checksum.trailer())?;
        self.hand_over(work)
    }

    fn hand_over(&mut self, work: &mut Work) -> Result<()> {
        work.stats.blocks = self.output.blocks;
        self.output.bits.drain(|bytes| {
            (work.write)(bytes)?;
            work.stats.output += bytes.len() as u64;
            Ok(())
        })
    }
}
