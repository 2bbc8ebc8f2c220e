//! One deflate stream in a file: decoding it, recutting it, encoding it again, and choosing among those.

mod choice;
mod decode;
mod encode;
mod recut;
mod summary;

use super::bytes::{Sink, Source, Spool};
use super::refusal::{Outcome, Refusal};
use super::settings::Settings;
use crate::base::error::Error;
use crate::deflate::encode::{Deflater, Write};
use crate::deflate::format::framing::Framing;
use crate::deflate::format::inflater::Inflater;
use crate::deflate::recut::Recutter;
use std::ffi::CStr;
use std::ops::Range;
pub use summary::Summary;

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
    pub zlib_window_bits: Option<usize>,
    pub flushes: Flushes,
    /// Decoding stops past this much content.
    pub most_content: u64,
}

impl Stream<'_> {
    fn in_spool<'s>(&self, spool: &'s Spool) -> Stream<'s> {
        Stream { source: spool, range: 0..spool.length(), ..*self }
    }

    fn empty_summary(&self) -> Summary {
        Summary::new(self.zlib_window_bits.map_or(Framing::Raw, |_| Framing::Zlib))
    }
}

/// Hears how much more of the old stream is done with.
pub type Advance<'a> = &'a mut dyn FnMut(u64) -> Outcome<()>;

/// One thread's decoder, recutter and encoder.
pub struct Codecs {
    settings: Settings,
    inflater: Inflater,
    recutter: Recutter,
    deflater: Deflater,
}

impl Codecs {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            inflater: Inflater::default(),
            recutter: Recutter::new(),
            deflater: Deflater::new(),
        }
    }

    pub fn use_threads(&mut self, threads: usize) {
        self.settings.threads = threads;
    }

    fn keeps_flushes(&self, stream: &Stream) -> bool {
        stream.flushes == Flushes::Keep && !self.settings.drop_flushes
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
fn into_sink<T>(sink: Sink, work: impl FnOnce(Write) -> Result<T, Error>) -> Outcome<T> {
    let mut cause = None;
    let outcome = work(&mut |bytes| sink(bytes).map_err(|refusal| cause.insert(refusal).error()));
    outcome.map_err(|error| cause.unwrap_or(error.into()))
}
