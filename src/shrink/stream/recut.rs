//! Gives a stream new blocks, and keeps its matches.

use super::{Advance, Codecs, Stream, Summary, failed_check, into_sink, invalid};
use crate::base::error::Error;
use crate::deflate::recut::Settings;
use crate::shrink::bytes::{Sink, Source, Spool};
use crate::shrink::refusal::Outcome;

impl Codecs {
    /// Returns the old stream's length, and what the new one, which is no longer, holds.
    pub fn recut(
        &mut self,
        stream: &Stream,
        sink: Sink,
        advance: Advance,
    ) -> Outcome<(u64, Summary)> {
        let (effort, threads) = (self.settings.effort, self.settings.threads);
        self.recutter.settings =
            Settings { effort, threads, drop_flushes: !self.keeps_flushes(stream) };
        let Self { inflater, recutter, .. } = self;
        inflater.reset();
        recutter.reset();
        let (mut length, mut summary) = (0, stream.empty_summary());
        let checked = &mut |bytes: &[u8]| match inflater.feed(bytes, |event| summary.add(&event)) {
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
        if inflater.ended { Ok((length, summary)) } else { Err(failed_check()) }
    }

    /// Recuts for as long as that gains.
    pub(super) fn recut_repeatedly(
        &mut self,
        stream: &Stream,
        summary: &Summary,
        passes: usize,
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
            if !holds.has_content_of(summary) {
                return Err(failed_check());
            }
            if new.length() >= length {
                break;
            }
            best = Some(new);
        }
        Ok(best)
    }
}
