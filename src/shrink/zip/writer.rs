//! Copies a zip with its entries' new data, and changes the fields that describe that.

use super::alignment::{self, Saving};
use super::end::End;
use super::entries::{DEFLATED, Entry, HAS_DESCRIPTOR, SEE_ZIP64};
use super::field::{Copier, Field};
use super::streams::{NewData, Shorter};
use crate::base::memory;
use crate::shrink::refusal::Outcome;

/// The version of the format that brought deflate.
const VERSION_FOR_DEFLATE: u64 = 20;

/// What an entry saves with all of its changes made.
pub fn most_saved(entry: &Entry, new: &Option<NewData>) -> Saving {
    let old_length = entry.stored_length();
    let (method, length) = new
        .as_ref()
        .map_or((entry.method, old_length), |new| (new.method, new.place.end - new.place.start));
    let descriptor = if entry.drops_descriptor { entry.end - entry.data.end } else { 0 };
    Saving { bytes: old_length - length + descriptor, can_pad: method == DEFLATED && length > 0 }
}

/// An entry that changes.
struct Change<'a> {
    entry: &'a Entry,
    method: u16,
    /// Of its data, with the empty blocks that it starts with.
    length: u64,
    padding: u64,
}

impl<'a> Change<'a> {
    fn new(entry: &'a Entry, new: &Option<NewData>, saving: u64) -> Option<Self> {
        let padding = most_saved(entry, new).bytes - saving;
        let (method, place) =
            new.as_ref().map_or((entry.method, &entry.data), |new| (new.method, &new.place));
        (saving > 0).then_some(Self {
            entry,
            method,
            length: padding + place.end - place.start,
            padding,
        })
    }

    /// The version needed, the flags and the method, which stand together in both headers.
    fn write_method(&self, copier: &mut Copier, at: u64) -> Outcome<()> {
        if self.method == DEFLATED && self.entry.method != DEFLATED {
            copier.change(Field { at, width: 1 }, |version| version.max(VERSION_FOR_DEFLATE))?;
        }
        if self.entry.drops_descriptor {
            copier.change(Field { at: at + 2, width: 2 }, |flags| flags & !HAS_DESCRIPTOR)?;
        }
        if self.method != self.entry.method {
            copier.change(Field { at: at + 4, width: 2 }, |_| self.method.into())?;
        }
        Ok(())
    }

    fn write_local_header(&self, copier: &mut Copier) -> Outcome<()> {
        let Self { entry, length, .. } = *self;
        let field = |offset| Field { at: entry.start + offset, width: 4 };
        self.write_method(copier, entry.start + 4)?;
        if !entry.drops_descriptor {
            // Before a descriptor, a size may be left as 0.
            let size = |old| if old == entry.stored_length() { length } else { old };
            return entry
                .local_sizes
                .into_iter()
                .flatten()
                .try_for_each(|field| copier.change(field, size));
        }
        copier.change(field(14), |_| entry.crc.into())?;
        for (offset, size) in [(18, length), (22, entry.content_length)] {
            copier.change(field(offset), |old| if old == SEE_ZIP64 { old } else { size })?;
        }
        if let [_, Some(wide)] = entry.local_sizes {
            copier.change(Field { at: wide.at - 8, ..wide }, |_| entry.content_length)?;
            copier.change(wide, |_| length)?;
        }
        Ok(())
    }
}

/// Copies as far as the last field that changes. Each entry saves just what `savings` says.
pub fn write(
    copier: &mut Copier,
    entries: &[Entry],
    end: &End,
    shorter: &Shorter,
    savings: &[u64],
) -> Outcome<()> {
    let change =
        |index: usize| Change::new(&entries[index], &shorter.streams[index], savings[index]);
    let (mut saved, mut saved_before) = (0, memory::with_capacity(entries.len())?);
    for (index, entry) in entries.iter().enumerate() {
        saved_before.push((index, saved));
        saved += savings[index];
        let Some(change) = change(index) else { continue };
        change.write_local_header(copier)?;
        copier.copy_to(entry.data.start)?;
        alignment::padding(change.padding).try_for_each(&mut *copier.sink)?;
        match &shorter.streams[index] {
            Some(new) => shorter.spool.source().copy(new.place.clone(), copier.sink),
            None => copier.copy_to(entry.data.end),
        }?;
        copier.at = if entry.drops_descriptor { entry.end } else { entry.data.end };
        if let Some(size) = entry.descriptor_size.filter(|_| !entry.drops_descriptor) {
            copier.change(size, |_| change.length)?;
        }
    }
    saved_before.sort_unstable_by_key(|&(index, _)| entries[index].record);
    for (index, moved) in saved_before {
        let (entry, mut shortened) = (&entries[index], 0);
        if let Some(change) = change(index) {
            change.write_method(copier, entry.record + 6)?;
            shortened = entry.stored_length().wrapping_sub(change.length);
        }
        let mut fields = [(entry.central_size, shortened), (entry.central_offset, moved)];
        fields.sort_unstable_by_key(|(field, _)| field.at);
        fields.into_iter().try_for_each(|(field, by)| copier.lower(field, by))?;
    }
    end.offsets.iter().try_for_each(|&field| copier.lower(field, saved))
}
