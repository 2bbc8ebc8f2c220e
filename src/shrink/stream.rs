//! Makes one deflate stream as short as it can: the least of the old one, its recut, and a new one.

use super::bytes::{Sink, Source, Spool};
use super::refusal::{Outcome, Refusal};
use super::summary::{FlushPoint, Survey};
use crate::base::error::Error;
use crate::base::params::{Config, Param};
use crate::deflate::encode::Deflater;
use crate::deflate::format::inflater::{Event, Inflater};
use crate::deflate::recut::Recutter;
use std::ffi::CStr;
use std::ops::Range;

/// The most times that a stream is recut in the hope of more.
const MOST_PASSES: i64 = 100;

/// Whether a reader could rely on a stream's flush points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flushes {
    Keep,
    Drop,
}

/// A deflate stream, which starts `range` and may end before it does.
#[derive(Clone)]
pub struct Stream<'a> {
    pub source: &'a dyn Source,
    pub range: Range<u64>,
    /// For zlib's framing, the window that its header allows.
    pub zlib_window_bits: Option<i64>,
    pub flushes: Flushes,
    /// Decoding stops past this much content.
    pub most_content: u64,
}

/// Hears how much more of the old stream is done with.
pub type Advance<'a> = &'a mut dyn FnMut(u64) -> Outcome<()>;

/// One thread's decoder and encoders.
pub struct Tools {
    config: Config,
    inflater: Inflater,
    recutter: Recutter,
    deflater: Deflater,
}

impl<'a> Stream<'a> {
    fn in_spool<'s>(&self, spool: &'s Spool) -> Stream<'s> {
        Stream { source: spool, range: 0..spool.length(), ..*self }
    }
}

fn invalid(fault: Option<&CStr>) -> Refusal {
    Refusal::corrupt(format_args!(
        "invalid compressed data--{}",
        fault.unwrap_or_default().to_string_lossy()
    ))
}

pub fn failed_check() -> Refusal {
    Refusal::new(Error::Internal, "the new stream failed its check")
}

/// Runs `work` with a callback of the library's kind, and keeps why `sink` failed.
fn into_sink<T>(
    sink: Sink,
    work: impl FnOnce(crate::deflate::encode::Write) -> Result<T, Error>,
) -> Outcome<T> {
    let mut cause = None;
    let outcome = work(&mut |bytes| sink(bytes).map_err(|refusal| cause.insert(refusal).error()));
    outcome.map_err(|error| cause.unwrap_or(error.into()))
}

/// Returns the stream's length. Content past its limit is [`Error::TooMany`].
fn decode(
    inflater: &mut Inflater,
    stream: &Stream,
    mut take: impl FnMut(Event, u64) -> Outcome<()>,
) -> Outcome<u64> {
    inflater.reset();
    let (mut length, mut content) = (0, 0);
    let decoded = stream.source.scan(stream.range.clone(), |bytes| {
        length += inflater.feed(bytes, |event| {
            content +=
                if let Event::Content { bytes, .. } = event { bytes.len() as u64 } else { 0 };
            if content > stream.most_content {
                Err(Error::TooMany.into())
            } else {
                take(event, length)
            }
        })? as u64;
        Ok(inflater.ended)
    });
    match decoded {
        Err(_) if inflater.fault.is_some() => Err(invalid(inflater.fault)),
        Ok(()) if !inflater.ended => Err(Error::Truncated.into()),
        _ => decoded.map(|()| length),
    }
}

impl Tools {
    pub fn new(config: &Config) -> Self {
        Self {
            config: config.clone(),
            inflater: Inflater::new(),
            recutter: Recutter::new(),
            deflater: Deflater::new(),
        }
    }

    pub fn use_threads(&mut self, threads: usize) -> Outcome<()> {
        Ok(self.config.set(Param::Threads, threads as i64)?)
    }

    /// The stream's length, and what it holds.
    pub fn survey(&mut self, stream: &Stream) -> Outcome<(u64, Survey)> {
        let mut survey = Survey::new(stream.zlib_window_bits.is_some());
        decode(&mut self.inflater, stream, |event, _| survey.add(&event))
            .map(|length| (length, survey))
    }

    fn keeps_flushes(&self, stream: &Stream) -> bool {
        stream.flushes == Flushes::Keep && self.config.get(Param::DropFlushes) == 0
    }

    /// Returns the old stream's length, and what the new one, which is no longer, holds.
    pub fn recut(
        &mut self,
        stream: &Stream,
        sink: Sink,
        advance: Advance,
    ) -> Outcome<(u64, Survey)> {
        let drop_flushes = !self.keeps_flushes(stream);
        let Self { config, inflater, recutter, .. } = self;
        inflater.reset();
        recutter.reset();
        recutter.set(Param::DropFlushes, drop_flushes.into())?;
        [Param::Effort, Param::Threads]
            .into_iter()
            .try_for_each(|param| recutter.set(param, config.get(param)))?;
        let (mut length, mut survey) = (0, Survey::new(stream.zlib_window_bits.is_some()));
        let checked = &mut |bytes: &[u8]| match inflater.feed(bytes, |event| survey.add(&event)) {
            Ok(taken) if taken == bytes.len() => sink(bytes),
            Err(refusal) if refusal.error() == Error::Memory => Err(refusal),
            _ => Err(failed_check()),
        };
        let fed = stream.source.scan(stream.range.clone(), |bytes| {
            let taken = into_sink(checked, |write| recutter.feed(bytes, write))? as u64;
            length += taken;
            advance(taken).map(|()| recutter.ended())
        });
        fed.map_err(|refusal| recutter.fault().map_or(refusal, |fault| invalid(Some(fault))))?;
        into_sink(checked, |write| recutter.finish(write))?;
        if inflater.ended { Ok((length, survey)) } else { Err(failed_check()) }
    }

    /// The shortest stream found, if it is shorter than this one, which `survey` is of. Given its
    /// own result, it finds nothing.
    pub fn improve(
        &mut self,
        stream: &Stream,
        survey: &Survey,
        advance: Advance,
    ) -> Outcome<Option<Spool>> {
        let passes = self.config.get(Param::RecutPasses);
        if passes > 0 {
            return self.settle(stream, survey, passes, advance);
        }
        let mut best = self.settle(stream, survey, MOST_PASSES, &mut |_| advance(0))?;
        // A new stream may cross fewer flush points, and a later run would then encode it otherwise.
        let mut tried = None;
        loop {
            let current = best.as_ref().map_or(stream.clone(), |best| stream.in_spool(best));
            let flushes = if self.keeps_flushes(stream) {
                self.survey(&current)?.1.flushes
            } else {
                Some(Vec::new())
            };
            let Some(flushes) = flushes.filter(|flushes| tried.as_ref() != Some(flushes)) else {
                return Ok(best);
            };
            let share = u64::from(tried.is_none());
            let new = self.encode(&current, &flushes, &mut |done| advance(done * share))?;
            let new = self.check_and_settle(stream, new, survey, advance)?;
            if new.length() >= current.range.end - current.range.start {
                return Ok(best);
            }
            (best, tried) = (Some(new), Some(flushes));
        }
    }

    /// Stored bytes as a deflate stream. `stream` says where they lie.
    pub fn compress(&mut self, stream: &Stream, advance: Advance) -> Outcome<Spool> {
        self.start_encoding(stream)?;
        let (mut new, mut survey) = (Spool::default(), Survey::new(false));
        let sink = &mut |bytes: &[u8]| new.write(bytes);
        stream.source.copy(stream.range.clone(), &mut |bytes| {
            survey.crc.add(bytes);
            survey.adler.add(bytes);
            into_sink(sink, |write| self.deflater.feed(bytes, write))?;
            advance(bytes.len() as u64)
        })?;
        into_sink(sink, |write| self.deflater.finish(write))?;
        self.check_and_settle(stream, new, &survey, advance)
    }

    /// What a stream holds.
    pub fn decompress(&mut self, stream: &Stream) -> Outcome<Spool> {
        let mut content = Spool::default();
        decode(&mut self.inflater, stream, |event, _| match event {
            Event::Content { bytes, .. } => content.write(bytes),
            Event::Flush { .. } => Ok(()),
        })?;
        Ok(content)
    }

    /// For the encoder's output, which stands for `old` and must hold what `survey` says.
    fn check_and_settle(
        &mut self,
        old: &Stream,
        new: Spool,
        survey: &Survey,
        advance: Advance,
    ) -> Outcome<Spool> {
        let (length, holds) = self.survey(&old.in_spool(&new)).map_err(|refusal| {
            if refusal.is_damage() || refusal.error() == Error::TooMany {
                failed_check()
            } else {
                refusal
            }
        })?;
        if length != new.length() || !holds.has_content_of(survey) {
            return Err(failed_check());
        }
        Ok(self
            .settle(&old.in_spool(&new), survey, MOST_PASSES, &mut |_| advance(0))?
            .unwrap_or(new))
    }

    fn start_encoding(&mut self, stream: &Stream) -> Outcome<()> {
        self.deflater.reset();
        self.deflater.set(Param::WindowBits, stream.zlib_window_bits.unwrap_or(15))?;
        for param in [Param::Level, Param::Effort, Param::Threads] {
            self.deflater.set(param, self.config.get(param))?;
        }
        Ok(())
    }

    /// Recuts for as long as that gains.
    fn settle(
        &mut self,
        stream: &Stream,
        survey: &Survey,
        passes: i64,
        advance: Advance,
    ) -> Outcome<Option<Spool>> {
        let mut best = None;
        for pass in 0..passes {
            let (current, mut new) = (
                best.as_ref().map_or(stream.clone(), |best| stream.in_spool(best)),
                Spool::default(),
            );
            let advance = &mut |done| advance(if pass == 0 { done } else { 0 });
            let (length, holds) = self.recut(&current, &mut |bytes| new.write(bytes), advance)?;
            if !holds.has_content_of(survey) {
                return Err(failed_check());
            }
            if new.length() >= length {
                break;
            }
            best = Some(new);
        }
        Ok(best)
    }

    fn encode(
        &mut self,
        stream: &Stream,
        flushes: &[FlushPoint],
        advance: Advance,
    ) -> Outcome<Spool> {
        let keeps_flushes = self.keeps_flushes(stream);
        self.start_encoding(stream)?;
        let Self { inflater, deflater, .. } = self;
        let (mut new, mut flushes, mut ends_flushed, mut heard) =
            (Spool::default(), flushes.iter(), false, 0);
        let sink = &mut |bytes: &[u8]| new.write(bytes);
        decode(inflater, stream, |event, done| {
            advance(done - std::mem::replace(&mut heard, done))?;
            into_sink(sink, |write| match event {
                Event::Content { bytes, .. } => deflater.feed(bytes, write),
                Event::Flush { last: false } => flushes
                    .next()
                    .map_or(Ok(()), |flush| deflater.copy_flush_point(flush.restart, write)),
                Event::Flush { last: true } => {
                    ends_flushed = keeps_flushes;
                    Ok(())
                }
            })
        })?;
        into_sink(sink, |write| deflater.end(ends_flushed, write))?;
        Ok(new)
    }
}
