//! Gives content to the encoder.

use super::decode::decode;
use super::summary::FlushPoint;
use super::{Advance, Codecs, Stream, Summary, into_sink};
use crate::deflate::encode::{Ending, Settings};
use crate::deflate::format::inflater::Event;
use crate::shrink::bytes::Spool;
use crate::shrink::refusal::Outcome;

impl Codecs {
    fn start_encoding(&mut self, stream: &Stream) {
        let (own, usual) = (self.settings, Settings::default());
        let window_bits = stream.zlib_window_bits.unwrap_or(usual.window_bits);
        self.deflater.reset();
        self.deflater.settings = Settings {
            level: own.level,
            effort: own.effort,
            threads: own.threads,
            window_bits,
            ..usual
        };
    }

    /// A new stream with the same content, and with these of its flush points.
    pub(super) fn encode_again(
        &mut self,
        stream: &Stream,
        flushes: &[FlushPoint],
        advance: Advance,
    ) -> Outcome<Spool> {
        let keeps_flushes = self.keeps_flushes(stream);
        self.start_encoding(stream);
        let Self { inflater, deflater, .. } = self;
        let (mut new, mut flushes, mut ending, mut heard) =
            (Spool::default(), flushes.iter(), Ending::Plain, 0);
        let sink = &mut |bytes: &[u8]| new.write(bytes);
        decode(inflater, stream, |event, done| {
            advance(done - std::mem::replace(&mut heard, done))?;
            into_sink(sink, |write| match event {
                Event::Content { bytes, .. } => deflater.feed(bytes, write),
                Event::Flush { last: false } => flushes
                    .next()
                    .map_or(Ok(()), |flush| deflater.copy_flush_point(flush.history, write)),
                Event::Flush { last: true } => {
                    ending = if keeps_flushes { Ending::FlushPoint } else { Ending::Plain };
                    Ok(())
                }
            })
        })?;
        into_sink(sink, |write| deflater.end(ending, write))?;
        Ok(new)
    }

    /// A stream for bytes that are stored where `stored` says, and what it should hold.
    pub(super) fn encode_stored(
        &mut self,
        stored: &Stream,
        advance: Advance,
    ) -> Outcome<(Spool, Summary)> {
        self.start_encoding(stored);
        let (mut new, mut summary) = (Spool::default(), stored.empty_summary());
        let sink = &mut |bytes: &[u8]| new.write(bytes);
        stored.source.copy(stored.range.clone(), &mut |bytes| {
            summary.add_content(bytes);
            into_sink(sink, |write| self.deflater.feed(bytes, write))?;
            advance(bytes.len() as u64)
        })?;
        into_sink(sink, |write| self.deflater.finish(write))?;
        Ok((new, summary))
    }
}
