//! Decodes a stream.

use super::{Codecs, Stream, Summary, invalid};
use crate::base::error::Error;
use crate::deflate::format::inflater::{Event, Inflater};
use crate::shrink::bytes::Spool;
use crate::shrink::refusal::Outcome;

/// Returns the stream's length. Content past its limit is [`Error::TooMany`].
pub fn decode(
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

impl Codecs {
    /// The stream's length, and what it holds.
    pub fn summarize(&mut self, stream: &Stream) -> Outcome<(u64, Summary)> {
        let mut summary = stream.empty_summary();
        let length = decode(&mut self.inflater, stream, |event, _| summary.add(&event))?;
        Ok((length, summary))
    }

    pub fn decompress(&mut self, stream: &Stream) -> Outcome<Spool> {
        let mut content = Spool::default();
        decode(&mut self.inflater, stream, |event, _| match event {
            Event::Content { bytes, .. } => content.write(bytes),
            Event::Flush { .. } => Ok(()),
        })?;
        Ok(content)
    }
}
