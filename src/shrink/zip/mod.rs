//! Zip, and what is built on it. The file is copied as it lies, with shorter streams put in and
//! the sizes and offsets that they affect lowered. Nothing is written anew.

mod alignment;
mod end;
mod entries;
mod field;
mod guards;
mod streams;

use super::bytes::{Sink, Source};
use super::job::{Job, Pass};
use super::refusal::{Outcome, Refusal};
use crate::error::Error;
use crate::memory;
use end::End;
use entries::Entry;
use field::Copier;
use streams::Shorter;

pub fn ends(source: &dyn Source) -> Outcome<bool> {
    Ok(end::find(source)?.is_some_and(|(_, exact)| exact))
}

pub fn shrink(job: &mut Job, sink: Sink) -> Outcome<()> {
    let source = job.source;
    let magic = source.peek(0, 4)?;
    let is_bare = magic == b"PK\x03\x04";
    let at = match end::find(source)? {
        Some((at, true)) => at,
        _ if magic == b"PK\x07\x08" => return Err(end::split()),
        Some((at, false)) if is_bare => {
            let comment = super::bytes::number(&source.read(at + 20, 2)?, 0, 2);
            return Err(match at + 22 + comment > source.length() {
                true => Refusal::new(Error::Truncated, "the zip's comment is truncated"),
                false => {
                    Refusal::left_alone("other data follows the zip, and may depend on its layout")
                }
            });
        }
        None if is_bare => return Err(entries::truncated(source)?),
        // An executable's signature follows the zip.
        Some((at, false)) if magic.starts_with(b"MZ") || magic.ends_with(b"\xfa\xed\xfe") => {
            return guards::check_stub(source, at).and(Err(Error::UnknownFormat.into()));
        }
        _ => return Err(Error::UnknownFormat.into()),
    };
    let end = end::read(source, at)?;
    guards::check_end(source, &end)?;
    let entries = entries::read(source, &end)?;
    guards::check_stub(source, entries.first().map_or(0, |first| first.start))?;
    let shorter = streams::improve(job, &entries)?;
    if job.pass == Pass::Check {
        return Ok(());
    }
    let possible =
        entries.iter().zip(&shorter.places).map(|(entry, place)| match place.end - place.start {
            0 => 0,
            length => entry.stored_length() - length,
        });
    let savings = alignment::allowed_savings(&entries, &memory::collect(possible)?)?;
    write(Copier { source, sink, at: 0 }, (&entries, &end), &shorter, &savings)
}

fn write(
    mut copier: Copier,
    (entries, end): (&[Entry], &End),
    shorter: &Shorter,
    savings: &[u64],
) -> Outcome<()> {
    let (mut saved, mut in_directory) = (0, memory::with_capacity(2 * entries.len())?);
    for ((entry, place), &saving) in entries.iter().zip(&shorter.places).zip(savings) {
        in_directory.extend([(entry.central[0], saving), (entry.central[1], saved)]);
        if saving == 0 {
            continue;
        }
        let [narrow, wide, described] = entry.local_sizes;
        narrow.into_iter().chain(wide).try_for_each(|field| copier.lower(field, saving))?;
        copier.copy_to(entry.data.start)?;
        alignment::padding(entry.stored_length() - saving - (place.end - place.start))
            .try_for_each(&mut *copier.sink)?;
        shorter.spool.source().copy(place.clone(), copier.sink)?;
        copier.at = entry.data.end;
        described.map_or(Ok(()), |field| copier.lower(field, saving))?;
        saved += saving;
    }
    in_directory.sort_unstable_by_key(|(field, _)| field.at);
    let at_end = end.offsets.iter().map(|&field| (field, saved));
    in_directory.into_iter().chain(at_end).try_for_each(|(field, by)| copier.lower(field, by))?;
    copier.copy_to(copier.source.length())
}
