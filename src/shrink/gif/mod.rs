//! GIF: each frame's pixels are one LZW stream, and only those streams change.
//!
//! A *clear code* empties the LZW table, and may be sent anywhere. Choosing those places is a partition
//! under a coder that can only be fed, which `frame` asks the partitioner for. A full table may also be kept
//! in use, which the specification calls a *deferred clear*. That gains the most, but some decoders fail on
//! it, so it is done only if the file already does it or the user asks.

mod blocks;
mod decoder;
mod encoder;
mod frame;
mod options;
mod sub_blocks;
mod table;

use super::bytes::{Sink, Spool};
use super::job::{Job, Pass, too_much_content};
use super::refusal::Outcome;
use crate::base::{memory, workers};
use blocks::{Blocks, Frame};
use frame::Workspace;
use options::Options;
use std::sync::Mutex;

/// A batch has this many frames for each further thread, so that one slow frame holds the threads up less.
const FRAMES_PER_THREAD: usize = 4;

pub fn starts(bytes: &[u8]) -> bool {
    bytes.starts_with(b"GIF87a") || bytes.starts_with(b"GIF89a")
}

/// Returns where the trailer ends, or the file if it has none.
pub fn shrink(job: &mut Job, sink: Sink) -> Outcome<u64> {
    let (source, mut blocks, mut already_defers) = (job.source, Blocks::new(job.source)?, false);
    while let Some(frame) = blocks.next_frame()? {
        job.streams += 1;
        already_defers |= frame
            .check(job)
            .map_err(|refusal| refusal.within(format_args!("frame {}", job.streams)))?;
        if frame.pixels > job.allowance() {
            return Err(too_much_content());
        }
        job.content += frame.pixels;
        job.advance(0)?;
    }
    let end = blocks.offset();
    if job.pass == Pass::Check {
        return Ok(end);
    }
    let options = Options::new(&job.settings, already_defers);
    let workspaces = memory::collect(job.codecs.iter().map(|_| Mutex::default()))?;
    let (mut blocks, mut batch, mut copied) = (Blocks::new(source)?, Vec::new(), 0);
    loop {
        batch.clear();
        while batch.len() < FRAMES_PER_THREAD * (workspaces.len() - 1) + 1
            && let Some(frame) = blocks.next_frame()?
        {
            memory::push(&mut batch, frame)?;
        }
        if batch.is_empty() {
            return source.copy(copied..end, sink).map(|()| end);
        }
        for (frame, shorter) in batch.iter().zip(improve(job, &batch, options, &workspaces)?) {
            job.advance(frame.data.end - job.done)?;
            if let Some(shorter) = shorter? {
                source.copy(copied..frame.data.start, sink)?;
                shorter.copy(sink)?;
                copied = frame.data.end;
            }
        }
    }
}

/// A shorter form of each frame's data, where there is one.
fn improve(
    job: &mut Job,
    frames: &[Frame],
    options: Options,
    workspaces: &[Mutex<Workspace>],
) -> Outcome<Vec<Outcome<Option<Spool>>>> {
    let source = job.source;
    let poll = &mut || job.advance(0).map_err(|refusal| refusal.error());
    // Only the caller's thread may call the host, so only a lone frame can be cancelled part of the way.
    if let [frame] = frames {
        return Ok(memory::collect([
            workers::own(&workspaces[0])?.improve(source, frame, options, poll)
        ])?);
    }
    Ok(workers::map_polling(workspaces.len(), frames, poll, |worker, frame| {
        Ok(workers::own(&workspaces[worker])?.improve(source, frame, options, &mut || Ok(())))
    })?)
}
