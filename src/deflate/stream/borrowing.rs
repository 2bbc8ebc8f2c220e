//! Encodes a stream's content with the whole encoder, in memory that is borrowed for the call.
//!
//! The output and the text change only once everything has worked, so after a failure the content can
//! still be encoded in place.

use super::arena::Arena;
use super::layout::Layout;
use super::{Job, Sequel};
use crate::base::error::{Error, Result};
use crate::base::{memory, workers};
use crate::deflate::blocks;
use crate::deflate::encode::{BlockWriter, Encoded, Level, Workspace};
use crate::deflate::format::bits::BitString;
use crate::deflate::format::reader::Reader;
use crate::deflate::format::writer::Place;
use crate::deflate::format::{Token, WINDOW};
use crate::deflate::matches::Text;
use std::sync::Mutex;

/// A chunk's last block is held back, to be joined to the next chunk's first, if its input is at
/// least this many times as long as it. On such data, a Huffman table for every chunk would make the output
/// larger than zlib's. On other data, holding the block would gain little and delay the output.
const LEAST_RATIO_TO_HOLD: usize = 32;
/// A block is released once it decodes to this many bytes, so that output does not wait without end. That is
/// a little more than zlib's longest block.
const MOST_HELD_BYTES: usize = 10_000_000;
/// How many tokens are decoded at a time when a held block is read back.
const READ_AT_ONCE: usize = 4 << 10;
/// The bytes that must stay free after the blocks: for a flush marker, and because an `Appender` writes a
/// whole word at a time.
const MARKER_ROOM: usize = 24;

/// The output so far, and the bit at which its last block starts if that is held back.
struct Output {
    bits: BitString,
    held: Option<usize>,
}

pub fn encode(arena: &mut Arena, job: &Job) -> Result<()> {
    let (layout, level) = (arena.marks.layout, Level::new(job.settings));
    let texts = chunks(arena)?;
    let encoded = if job.is_message {
        let mut workspace = Workspace::default();
        workspace.chains.lent = Some(arena.lend_chains());
        memory::collect([workspace.encode(&texts[0], &level, &blocks::plan)?])?
    } else {
        arena.marks.forget_chains();
        encode_chunks(&texts, &level, job.settings.threads)?
    };

    let mut output = Output { bits: BitString::default(), held: arena.marks.held() };
    output.bits.copy(arena.output(), 0..arena.marks.bits())?;
    for (index, (text, encoded)) in texts.iter().zip(encoded).enumerate() {
        let mut writer = output.reopen(&level)?;
        writer.put(text.content(), encoded, &level)?;
        let sequel = if index + 1 < texts.len() { Sequel::Input } else { job.sequel };
        output = Output::close(writer, sequel, &layout)?;
    }

    if output.bits.bytes().len() + MARKER_ROOM + layout.window > layout.length {
        return Err(Error::NoRoom);
    }
    arena.marks.retire_content();
    arena.set_output(output.bits.bytes(), output.bits.bits(), output.held);
    Ok(())
}

fn chunks(arena: &Arena) -> Result<Vec<Text>> {
    let (marks, content) = (&arena.marks, arena.marks.content());
    let Layout { chunk, reach, .. } = marks.layout;
    let mut texts = memory::with_capacity(content.len().div_ceil(chunk))?;
    for start in content.clone().step_by(chunk) {
        let bytes = &arena.bytes[start..content.end.min(start + chunk)];
        let mut text = Text::new(&arena.bytes[marks.history().start..start], reach, bytes.len())?;
        text.extend(bytes)?;
        texts.push(text.starting_at(marks.offset() + (start - content.start) as u64));
    }
    Ok(texts)
}

fn encode_chunks(texts: &[Text], level: &Level, threads: usize) -> Result<Vec<Encoded>> {
    let threads = threads.min(texts.len());
    let workspaces = memory::collect((0..threads).map(|_| Mutex::<Workspace>::default()))?;
    workers::map(threads, texts, |worker, text| {
        workers::own(&workspaces[worker])?.encode(text, level, &blocks::plan)
    })
}

impl Output {
    /// Returns a writer that goes on from this output. A held block is decoded again for it: the arena keeps
    /// only the block's bits, since those take far less room than its tokens.
    #[inline(never)]
    fn reopen(self, level: &Level) -> Result<BlockWriter> {
        let mut writer = BlockWriter::default();
        writer.bits = self.bits;
        if let Some(start) = self.held {
            let tokens = read_block(writer.bits.bytes(), start)?;
            writer.bits.truncate(start);
            writer.hold(tokens, level)?;
        }
        Ok(writer)
    }

    fn close(mut writer: BlockWriter, sequel: Sequel, layout: &Layout) -> Result<Self> {
        let start = writer.bits.bits();
        let is_held = sequel == Sequel::Input
            && writer.held_lengths().is_some_and(|(coded, plain)| {
                coded <= layout.spare
                    && (coded * LEAST_RATIO_TO_HOLD..MOST_HELD_BYTES).contains(&plain)
            });
        writer.release(Place::last_if(sequel == Sequel::Nothing))?;
        Ok(Self { bits: writer.bits, held: is_held.then_some(start) })
    }
}

fn read_block(bytes: &[u8], start: usize) -> Result<Vec<Token>> {
    let mut reader = Reader::default();
    (reader.position, reader.produced) = (start, WINDOW as u64);
    // We wrote the block ourselves, so only memory can be lacking.
    reader.start_block(bytes).map_err(|_| Error::Memory)?;
    let mut tokens = Vec::new();
    loop {
        memory::reserve(&mut tokens, READ_AT_ONCE)?;
        if reader.read_tokens(bytes, &mut tokens, READ_AT_ONCE).map_err(|_| Error::Memory)? {
            return Ok(tokens);
        }
    }
}
