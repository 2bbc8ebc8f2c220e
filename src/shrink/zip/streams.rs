//! Checks and improves a zip's entries, the small ones side by side and the large ones in turn.

use super::entries::{DEFLATED, Entry, STORED};
use crate::base::error::Error;
use crate::base::{memory, workers};
use crate::shrink::bytes::{Source, Spool};
use crate::shrink::job::{Job, Pass, too_much_content};
use crate::shrink::refusal::{Outcome, Refusal};
use crate::shrink::stream::Summary;
use crate::shrink::stream::{Advance, Codecs, Flushes, Stream};
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Mutex;

/// An entry with more bytes than this, stored or decoded, keeps every thread busy by itself.
const LARGE: u64 = 2 << 20;
/// A batch's new streams are all in memory.
const BATCH_BYTES: u64 = 16 << 20;
const BATCH_ENTRIES: usize = 4096;

/// An entry's shorter data.
pub struct NewData {
    pub method: u16,
    /// In the spool.
    pub place: Range<u64>,
}

/// The entries' shorter data, one after another.
#[derive(Default)]
pub struct Shorter {
    pub spool: Spool,
    /// For each entry.
    pub streams: Vec<Option<NewData>>,
}

/// The method, and the data.
type Improved = Option<(u16, Spool)>;

impl Shorter {
    fn add(&mut self, improved: Improved) -> Outcome<()> {
        let start = self.spool.length();
        if let Some((_, data)) = &improved {
            data.copy(&mut |bytes| self.spool.write(bytes))?;
        }
        let new = improved.map(|(method, _)| NewData { method, place: start..self.spool.length() });
        Ok(memory::push(&mut self.streams, new)?)
    }
}

/// Whether an entry is a deflate stream that can be replaced.
fn is_stream(entry: &Entry) -> bool {
    // Readers tell whether a descriptor has 4-byte or 8-byte sizes by whether a size is over 4 GiB. If
    // only the compressed size is, it must not shrink below that.
    let must_stay = entry.stored_length() >= 1 << 32 && entry.content_length < 1 << 32;
    entry.method == DEFLATED && entry.stored_length() > 0 && !must_stay
}

fn is_to_compress(entry: &Entry) -> bool {
    entry.method == STORED
        && entry.may_change_method
        && entry.stored_length() == entry.content_length
}

fn verify(entry: &Entry, length: u64, summary: &Summary) -> Outcome<()> {
    if summary.crc.trailer()[..4] != entry.crc.to_le_bytes() {
        Err(Refusal::corrupt("invalid compressed data--crc error"))
    } else if summary.length() != entry.content_length {
        Err(Refusal::corrupt("invalid compressed data--length error"))
    } else if length != entry.stored_length() {
        Err(Refusal::left_alone("other data follows its deflate stream"))
    } else {
        Ok(())
    }
}

fn check_stored(source: &dyn Source, entry: &Entry) -> Outcome<()> {
    let mut crc = crc32fast::Hasher::new();
    source.copy(entry.data.clone(), &mut |bytes| {
        crc.update(bytes);
        Ok(())
    })?;
    if crc.finalize() == entry.crc { Ok(()) } else { Err(Refusal::corrupt("crc error")) }
}

/// Checks an entry and, unless the pass only checks, finds shorter data for it.
fn improve_entry(
    codecs: &mut Codecs,
    source: &dyn Source,
    entry: &Entry,
    pass: Pass,
    advance: Advance,
) -> Outcome<Improved> {
    let stream = Stream {
        source,
        range: entry.data.clone(),
        zlib_window_bits: None,
        flushes: Flushes::Drop,
        most_content: entry.content_length,
    };
    if entry.method == STORED && pass != Pass::Improve {
        check_stored(source, entry)?;
    }
    if is_to_compress(entry) && pass != Pass::Check {
        let new = codecs.compress(&stream, advance)?;
        return Ok((new.length() < entry.stored_length()).then_some((DEFLATED, new)));
    }
    if !is_stream(entry) {
        return Ok(None);
    }
    let (length, summary) = codecs.summarize(&stream)?;
    verify(entry, length, &summary)?;
    if pass == Pass::Check {
        return advance(0).map(|()| None);
    }
    let shorter = codecs.improve(&stream, &summary, advance)?;
    if entry.may_change_method
        && entry.content_length < shorter.as_ref().map_or(length, Spool::length)
    {
        return Ok(Some((STORED, codecs.decompress(&stream)?)));
    }
    Ok(shorter.map(|shorter| (DEFLATED, shorter)))
}

pub fn improve(job: &mut Job, entries: &[Entry]) -> Outcome<Shorter> {
    let (source, pass, codecs, mut shorter) =
        (job.source, job.pass, job.codecs, Shorter::default());
    let content =
        entries.iter().filter(|entry| entry.method == DEFLATED).map(|entry| entry.content_length);
    if content.fold(0, u64::saturating_add) > job.allowance() {
        return Err(too_much_content());
    }
    let run = |worker: usize, threads: usize, entry: &Entry, advance: Advance| {
        let mut codecs = workers::own(&codecs[worker])?;
        codecs.use_threads(threads);
        improve_entry(&mut codecs, source, entry, pass, advance).map_err(|refusal| {
            match refusal.error() {
                Error::TooMany => {
                    entry.blame(source, Refusal::corrupt("it holds more than its size says"))
                }
                Error::Cancelled => refusal,
                _ => entry.blame(source, refusal),
            }
        })
    };
    let is_large = |entry: &Entry| {
        (is_stream(entry) || is_to_compress(entry))
            && entry.content_length.max(entry.stored_length()) > LARGE
    };
    job.streams += entries.iter().filter(|entry| is_stream(entry)).count() as u64;
    let mut rest = entries;
    while let Some(first) = rest.first() {
        if is_large(first) {
            shorter.add(run(0, codecs.len(), first, &mut |done| job.advance(done))?)?;
            rest = &rest[1..];
            continue;
        }
        let fits = |entry: &&Entry| !is_large(entry) && entry.start - first.start < BATCH_BYTES;
        let batch;
        (batch, rest) = rest.split_at(rest.iter().take(BATCH_ENTRIES).take_while(fits).count());
        let mut longest_first = memory::collect(batch.iter().enumerate())?;
        longest_first
            .sort_unstable_by_key(|&(index, entry)| (Reverse(entry.content_length), index));
        // The bytes that are done but not yet reported. Some 32-bit CPUs have no atomic that is wide enough.
        let unreported = Mutex::new(0);
        let poll = &mut || {
            let done = std::mem::take(&mut *workers::own(&unreported)?);
            job.advance(done).map_err(|refusal| refusal.error())
        };
        let mut results =
            workers::map_polling(codecs.len(), &longest_first, poll, |worker, &(index, entry)| {
                let improved = run(worker, 1, entry, &mut |_| Ok(()));
                *workers::own(&unreported)? +=
                    entry.stored_length() * u64::from(pass != Pass::Check);
                Ok((index, improved))
            })?;
        results.sort_unstable_by_key(|result| result.0);
        results.into_iter().try_for_each(|(_, improved)| shorter.add(improved?))?;
    }
    Ok(shorter)
}
