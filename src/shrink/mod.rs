//! Encodes each deflate stream in a zip, PNG, gzip or zlib file again, and updates the sizes, offsets
//! and checksums around it. `gif` does the same for a GIF's LZW streams.
//!
//! Each format has a module that finds the file's streams and hands them to the `job`. `stream` makes
//! one stream shorter. A file whose bytes something else may depend on gets a `refusal` instead.

mod bytes;
mod embedded;
mod gif;
mod gzip;
mod job;
mod png;
mod refusal;
mod settings;
mod stream;
mod zip;
mod zlib;

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::Param;
use bytes::{Shared, Sink};
use job::{Job, Pass};
use refusal::Outcome;
pub use refusal::Refusal;
use settings::Settings;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;
use stream::Codecs;

/// What a [`Shrinker`] made of a file.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShrinkStats {
    /// The file's length.
    pub input: u64,
    /// Bytes written, which are never more. If they are as many, the old file is as good.
    pub output: u64,
    /// Deflate streams in the file, or a GIF's frames.
    pub streams: u64,
}

/// Hears how many of a file's bytes are done with, and how many it has, and says whether to go on.
type Progress<'a> = dyn FnMut(u64, u64) -> bool + 'a;

/// Makes zip, PNG, GIF, gzip and zlib files smaller by changing only their compressed bytes.
///
/// Every new stream is decoded and checked. No stream grows, and a file that has been shrunk does
/// not shrink again under the same settings. Memory is bounded: new streams of over 16 MiB wait in a
/// nameless file in the system's temporary folder. In WebAssembly they stay in memory.
///
/// ```
/// use std::io::Cursor;
///
/// let zlib = [&[0x78, 1, 1, 100, 0, !100, 255][..], &[0; 100], &[0, 100, 0, 1]].concat();
/// let mut smaller = Vec::new();
/// let stats = optpart::Shrinker::new().shrink(Cursor::new(zlib), &mut smaller)?;
/// assert!(stats.output < 15);
/// # Ok::<(), optpart::Refusal>(())
/// ```
pub struct Shrinker<'a> {
    settings: Settings,
    pub(crate) progress: Option<Box<Progress<'a>>>,
    /// Kept from file to file.
    codecs: Vec<Mutex<Codecs>>,
}

impl Default for Shrinker<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Shrinker<'a> {
    /// A shrinker at level 12, on one thread.
    pub fn new() -> Self {
        Self { settings: Settings::default(), progress: None, codecs: Vec::new() }
    }

    /// Sets [`Param::Level`], [`Param::Effort`], [`Param::Threads`], [`Param::RecutPasses`],
    /// [`Param::DropFlushes`], [`Param::Force`], [`Param::Repack`] or [`Param::DeferredClear`].
    /// Others are checked, and then ignored.
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        let before = self.settings;
        self.settings.set(param, value)?;
        if self.settings != before {
            self.codecs.clear();
        }
        Ok(())
    }

    /// Sets what hears, now and then, how many of how many bytes are done, first as soon as the
    /// format is known. Returning `false` cancels.
    pub fn on_progress(&mut self, progress: impl FnMut(u64, u64) -> bool + 'a) {
        self.progress = Some(Box::new(progress));
    }

    /// Writes the whole file again. After a refusal, what was written is to be thrown away.
    pub fn shrink(
        &mut self,
        mut input: impl Read + Seek + Send,
        mut output: impl Write,
    ) -> std::result::Result<ShrinkStats, Refusal> {
        let failed = |cause: io::Error| Refusal::new(Error::Callback, cause);
        let length = input.seek(SeekFrom::End(0)).map_err(failed)?;
        let source = &Shared { reader: Mutex::new(input), length, error: Error::Callback };
        self.codecs.retain(|codecs| !codecs.is_poisoned());
        while self.codecs.len() < self.settings.threads {
            memory::push(&mut self.codecs, Mutex::new(Codecs::new(self.settings)))?;
        }
        let progress = &mut |done: u64| {
            let go_on =
                self.progress.as_mut().is_none_or(|progress| progress(done.min(length), length));
            if go_on { Ok(()) } else { Err(Error::Cancelled.into()) }
        };
        let mut job = Job {
            source,
            pass: Pass::RecutOnce,
            settings: self.settings,
            codecs: &self.codecs,
            progress,
            done: 0,
            content: 0,
            streams: 0,
        };
        if self.settings.recut_passes != 1 {
            job.pass = Pass::Check;
            by_content(&mut job, &mut |_| Ok(())).map_err(job::explain_limit)?;
            (job.pass, job.content, job.streams) = (Pass::Improve, 0, 0);
        }
        let mut written = 0;
        by_content(&mut job, &mut |bytes| {
            written += bytes.len() as u64;
            output.write_all(bytes).map_err(failed)
        })?;
        Ok(ShrinkStats { input: length, output: written, streams: job.streams })
    }
}

fn by_content(job: &mut Job, sink: Sink) -> Outcome<()> {
    let source = job.source;
    let magic = source.peek(0, png::SIGNATURE.len())?;
    let shrink: Option<fn(&mut Job, Sink) -> Outcome<u64>> = match &magic[..] {
        png::SIGNATURE => Some(png::shrink),
        magic if gzip::starts(magic) => Some(gzip::shrink),
        magic if gif::starts(magic) => Some(gif::shrink),
        _ => None,
    };
    if let Some(shrink) = shrink {
        job.advance(0)?;
        let end = shrink(job, sink)?;
        if !source.only_zeros_after(end)? && zip::lies_after(source, end)? {
            return Err(Refusal::left_alone(
                "a zip is attached to it, whose offsets depend on its length",
            ));
        }
        job.check_trailing(end)?;
        return source.copy(end..source.length(), sink);
    }
    if zlib::may_start(&magic) {
        match zlib::shrink_file(job) {
            Ok(Some(shorter)) => return shorter.copy(sink),
            Ok(None) => return source.copy(0..source.length(), sink),
            // Text can start like zlib.
            Err(refusal) if refusal.is_damage() && !zlib::surely_starts(&magic) => {}
            Err(refusal) => return Err(refusal),
        }
    }
    zip::shrink(job, sink)
}
