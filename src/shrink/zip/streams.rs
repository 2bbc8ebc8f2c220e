//! Checks and improves a zip's entries, the small ones side by side and the large ones in turn.

use super::entries::{DEFLATED, Entry, STORED};
use crate::error::Error;
use crate::shrink::bytes::{Source, Spool};
use crate::shrink::job::{Job, Pass, too_much_content};
use crate::shrink::refusal::{Outcome, Refusal};
use crate::shrink::stream::{Stream, Tools};
use crate::shrink::survey::Survey;
use crate::{memory, workers};
use std::cmp::Reverse;
use std::ops::Range;

/// An entry with more bytes than this, stored or decoded, keeps every thread busy by itself.
const LARGE: u64 = 2 << 20;
/// A batch's new streams are all in memory.
const BATCH_BYTES: u64 = 16 << 20;
const BATCH_ENTRIES: usize = 4096;

/// The entries' shorter streams, one after another.
#[derive(Default)]
pub struct Shorter {
    pub spool: Spool,
    /// For each entry; empty where it has none.
    pub places: Vec<Range<u64>>,
}

impl Shorter {
    fn add(&mut self, stream: Option<Spool>) -> Outcome<()> {
        let start = self.spool.length();
        stream.map_or(Ok(()), |stream| stream.copy(&mut |bytes| self.spool.write(bytes)))?;
        Ok(memory::push(&mut self.places, start..self.spool.length())?)
    }
}

fn stream<'a>(source: &'a dyn Source, entry: &Entry) -> Option<Stream<'a>> {
    // Readers of descriptors tell their width by the sizes, so one must stay above 4 GiB.
    let must_stay = entry.stored_length() >= 1 << 32 && entry.content_length < 1 << 32;
    (entry.method == DEFLATED && entry.stored_length() > 0 && !must_stay).then(|| Stream {
        source,
        range: entry.data.clone(),
        zlib_window_bits: None,
        keeps_flushes: false,
        most_content: entry.content_length,
    })
}

fn verify(entry: &Entry, length: u64, survey: &Survey) -> Outcome<()> {
    if survey.crc.trailer()[..4] != entry.crc.to_le_bytes() {
        Err(Refusal::corrupt("invalid compressed data--crc error"))
    } else if survey.length() != entry.content_length {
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

fn improve_alone(
    tools: &mut Tools,
    source: &dyn Source,
    entry: &Entry,
    pass: Pass,
) -> Outcome<Option<Spool>> {
    if entry.method == STORED && pass != Pass::Improve {
        check_stored(source, entry)?;
    }
    let Some(stream) = stream(source, entry) else { return Ok(None) };
    tools.use_threads(1)?;
    let (length, survey) = tools.survey(&stream)?;
    verify(entry, length, &survey)?;
    if pass == Pass::Check { Ok(None) } else { tools.improve(&stream, &survey, &mut |_| Ok(())) }
}

pub fn improve(job: &mut Job, entries: &[Entry]) -> Outcome<Shorter> {
    let (source, pass, tools, mut shorter) = (job.source, job.pass, job.tools, Shorter::default());
    let content =
        entries.iter().filter(|entry| entry.method == DEFLATED).map(|entry| entry.content_length);
    if content.fold(0, u64::saturating_add) > job.allowance() {
        return Err(too_much_content());
    }
    let named = |entry: &Entry, refusal: Refusal| match refusal.error() {
        Error::TooMany => {
            Refusal::corrupt("it holds more than its size says").within(&entry.name(source))
        }
        Error::Cancelled => refusal,
        _ => refusal.within(&entry.name(source)),
    };
    let large = |entry: &Entry| {
        stream(source, entry).filter(|_| entry.content_length.max(entry.stored_length()) > LARGE)
    };
    let mut rest = entries;
    while let Some(first) = rest.first() {
        if let Some(stream) = large(first) {
            let improved = job.improve(stream, &|length, survey| verify(first, length, survey));
            shorter.add(improved.map_err(|refusal| named(first, refusal))?.1)?;
            rest = &rest[1..];
            continue;
        }
        let fits =
            |entry: &&Entry| large(entry).is_none() && entry.start - first.start < BATCH_BYTES;
        let batch;
        (batch, rest) = rest.split_at(rest.iter().take(BATCH_ENTRIES).take_while(fits).count());
        let mut longest_first = memory::collect(batch.iter().enumerate())?;
        longest_first.sort_by_key(|(_, entry)| Reverse(entry.content_length));
        let done = std::sync::atomic::AtomicU64::new(0);
        let poll = &mut || {
            job.advance(done.swap(0, std::sync::atomic::Ordering::Relaxed))
                .map_err(|refusal| refusal.error())
        };
        let mut results =
            workers::map_polling(tools.len(), &longest_first, poll, |worker, &(place, entry)| {
                let improved =
                    improve_alone(&mut *workers::own(&tools[worker])?, source, entry, pass);
                done.fetch_add(
                    entry.stored_length() * u64::from(pass != Pass::Check),
                    std::sync::atomic::Ordering::Relaxed,
                );
                Ok((place, improved))
            })?;
        results.sort_unstable_by_key(|result| result.0);
        for (entry, (_, improved)) in batch.iter().zip(results) {
            shorter.add(improved.map_err(|refusal| named(entry, refusal))?)?;
            job.streams += u64::from(stream(source, entry).is_some());
        }
    }
    Ok(shorter)
}
