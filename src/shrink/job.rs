//! What the formats share while they work on one file.

use super::bytes::{Sink, Source, Spool};
use super::refusal::{Outcome, Refusal};
use super::settings::Settings;
use super::stream::Summary;
use super::stream::{Codecs, Stream, failed_check};
use crate::base::error::Error;
use crate::base::workers;
use std::fmt::Display;
use std::sync::Mutex;

/// A limit against decompression bombs: a file's streams may decode to 1 GiB, or to this many times the
/// file's length if that is more.
const CONTENT_ANYWAY: u64 = 1 << 30;
const MOST_EXPANSION: u64 = 250;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    /// Reads everything and writes nothing, so that a refusal comes before the long work.
    Check,
    Improve,
    /// Recuts each stream once, straight to the output.
    RecutOnce,
}

/// Given a stream's length and what it holds, says whether the file agrees.
pub type Verify<'a> = &'a dyn Fn(u64, &Summary) -> Outcome<()>;

pub struct Job<'a> {
    pub source: &'a dyn Source,
    pub pass: Pass,
    pub settings: Settings,
    /// One for each thread.
    pub codecs: &'a [Mutex<Codecs>],
    /// Hears how many bytes of the file are done with.
    pub progress: &'a mut dyn FnMut(u64) -> Outcome<()>,
    pub done: u64,
    pub content: u64,
    pub streams: u64,
}

pub fn too_much_content() -> Refusal {
    Refusal::left_alone(format_args!(
        "it expands to over 1 GiB and over {MOST_EXPANSION} times its size, which is the limit"
    ))
}

impl Job<'_> {
    /// How much more content the file may hold.
    pub fn allowance(&self) -> u64 {
        match self.pass {
            Pass::RecutOnce => u64::MAX,
            _ => CONTENT_ANYWAY
                .max(self.source.length().saturating_mul(MOST_EXPANSION))
                .saturating_sub(self.content),
        }
    }

    /// Refuses the file because something may depend on its bytes, unless `FORCE` is set.
    pub fn suspect(&self, why: impl Display) -> Outcome<()> {
        if self.settings.force { Ok(()) } else { Err(Refusal::left_alone(why)) }
    }

    /// Only zeros are known to be harmless after a file's end.
    pub fn check_trailing(&self, end: u64) -> Outcome<()> {
        if self.source.only_zeros_after(end)? {
            return Ok(());
        }
        self.suspect(format_args!(
            "other data follows its end at offset {end}, and may depend on its bytes"
        ))
    }

    pub fn advance(&mut self, bytes: u64) -> Outcome<()> {
        self.done += bytes;
        (self.progress)(self.done)
    }

    /// Works on one stream with every thread. Returns its length, and a shorter one if there is any.
    pub fn improve(&mut self, stream: Stream, verify: Verify) -> Outcome<(u64, Option<Spool>)> {
        let mut codecs = workers::own(&self.codecs[0])?;
        codecs.use_threads(self.codecs.len());
        let (length, summary) = codecs.summarize(&stream)?;
        verify(length, &summary)?;
        (self.streams, self.content) = (self.streams + 1, self.content + summary.length());
        if self.pass == Pass::Check {
            return self.advance(0).map(|()| (length, None));
        }
        let stream = Stream { range: stream.range.start..stream.range.start + length, ..stream };
        Ok((length, codecs.improve(&stream, &summary, &mut |done| self.advance(done))?))
    }

    /// Writes the best form of a stream that stands in the file, and returns its old length.
    pub fn rewrite(&mut self, stream: Stream, verify: Verify, sink: Sink) -> Outcome<u64> {
        if self.pass == Pass::RecutOnce {
            let mut codecs = workers::own(&self.codecs[0])?;
            codecs.use_threads(self.codecs.len());
            let (length, summary) = codecs.recut(&stream, sink, &mut |done| self.advance(done))?;
            self.streams += 1;
            // If the new stream verifies, so does the old one, which has the same content. Only after a
            // failure is the old one checked by itself, to see which is at fault.
            return verify(length, &summary).map(|()| length).or_else(|refusal| {
                if !refusal.is_damage() {
                    return Err(refusal);
                }
                let (length, summary) = codecs.summarize(&stream)?;
                verify(length, &summary).and(Err(failed_check()))
            });
        }
        let start = stream.range.start;
        let (length, shorter) = self.improve(stream, verify)?;
        match shorter {
            Some(spool) => spool.copy(sink),
            None if self.pass == Pass::Check => Ok(()),
            None => self.source.copy(start..start + length, sink),
        }?;
        Ok(length)
    }
}

/// A stream that ran past the job's allowance.
pub fn explain_limit(refusal: Refusal) -> Refusal {
    if refusal.error() == Error::TooMany { too_much_content() } else { refusal }
}
