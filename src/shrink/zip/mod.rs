//! Zip, and what is built on it. The file is copied as it lies, with shorter streams put in and
//! the fields that they affect changed. No record is written anew.

mod alignment;
mod end;
mod entries;
mod executable;
mod extra;
mod field;
mod guards;
mod repack;
mod streams;
mod stub;
mod writer;

use super::bytes::{Sink, Source};
use super::job::{Job, Pass};
use super::refusal::{Outcome, Refusal};
use crate::base::error::Error;
use crate::base::memory;
pub use end::ends_in_and_starts_before;
use field::Copier;

/// Whether a zip ends somewhere after `start`.
pub fn lies_after(source: &dyn Source, start: u64) -> Outcome<bool> {
    Ok(end::find(source)?.is_some_and(|record| record.start >= start))
}

pub fn shrink(job: &mut Job, sink: Sink) -> Outcome<()> {
    let source = job.source;
    let Some(record) = end::find(source)? else {
        return Err(match &source.peek(0, 4)?[..] {
            b"PK\x07\x08" => end::split(),
            entries::LOCAL_SIGNATURE => entries::truncated(source)?,
            _ => Error::UnknownFormat.into(),
        });
    };
    job.advance(0)?;
    if record.end > source.length() {
        return Err(Refusal::new(Error::Truncated, "the zip's comment is truncated"));
    }
    stub::check_wrapper(source)?;
    job.check_trailing(record.end)?;
    let end = end::read(source, record.clone())?;
    guards::check_end(source, &end)?;
    let mut entries = entries::read(source, &end)?;
    stub::check(job, entries.first().map_or(end.directory.start, |first| first.start)..record.end)?;
    guards::check_comment(job, &end.comment)?;
    let aligned = match job.settings.repack {
        true => repack::allow_changes(source, &mut entries)?,
        false => alignment::aligned(&entries, alignment::Chance::Counts)?,
    };
    let shorter = streams::improve(job, &entries)?;
    if job.pass == Pass::Check {
        return Ok(());
    }
    let possible =
        entries.iter().zip(&shorter.streams).map(|(entry, new)| writer::most_saved(entry, new));
    let savings = alignment::allowed_savings(&aligned, &memory::collect(possible)?)?;
    let mut copier = Copier { source, sink, at: 0 };
    writer::write(&mut copier, &entries, &end, &shorter, &savings)?;
    let drops_zeros = job.settings.repack && source.only_zeros_after(record.end)?;
    copier.copy_to(if drops_zeros { record.end } else { source.length() })
}
