//! A zip's entries: where each lies, and every field that holds its compressed size or its offset.

use super::end::{self, End};
use super::field::Field;
use super::guards;
use crate::error::Error;
use crate::memory;
use crate::shrink::bytes::{Source, number};
use crate::shrink::refusal::{Outcome, Refusal};
use std::ops::Range;

pub const MOST_ENTRIES: u64 = 2_000_000;
pub const STORED: u16 = 0;
pub const DEFLATED: u16 = 8;
const CENTRAL: usize = 46;
const LOCAL: usize = 30;
/// A field of 32 bits with this value has the real one in the zip64 extra field.
const SEE_ZIP64: u64 = 0xffff_ffff;
const ENCRYPTED: u64 = 1 | 1 << 6 | 1 << 13;
const HAS_DESCRIPTOR: u64 = 1 << 3;

pub struct Entry {
    /// Where its record in the central directory starts.
    record: u64,
    pub method: u16,
    pub crc: u32,
    pub content_length: u64,
    pub start: u64,
    pub data: Range<u64>,
    pub end: u64,
    /// What its extra field says that its data is aligned to, or 1.
    pub alignment: u16,
    /// The compressed size: in the local header, in its zip64 field, and in the descriptor.
    pub local_sizes: [Option<Field>; 3],
    /// The compressed size and the offset, in the central directory.
    pub central: [Field; 2],
}

/// The extra field's parts: each one's id, and where in `extra` its data lies.
fn parts(extra: &[u8]) -> impl Iterator<Item = (u64, Range<usize>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let head = extra.get(at..at + 4)?;
        let data = at + 4..at + 4 + number(head, 2, 2) as usize;
        at = data.end;
        (at <= extra.len()).then(|| (number(head, 0, 2), data))
    })
}

fn part(extra: &[u8], id: u64) -> Option<Range<usize>> {
    parts(extra).find(|part| part.0 == id).map(|part| part.1)
}

impl Entry {
    pub fn name(&self, source: &dyn Source) -> Vec<u8> {
        let length = source.read(self.record + 28, 2).map_or(0, |bytes| number(&bytes, 0, 2));
        source.read(self.record + CENTRAL as u64, length as usize).unwrap_or_default()
    }

    pub fn stored_length(&self) -> u64 {
        self.data.end - self.data.start
    }

    fn from_directory(
        at: u64,
        record: &[u8],
        (name, extra): (&[u8], &[u8]),
        bias: u64,
    ) -> Outcome<Self> {
        if number(record, 8, 2) & ENCRYPTED != 0 {
            return Err(Refusal::left_alone("encrypted"));
        }
        guards::check_entry(name, parts(extra).map(|part| part.0))?;
        let (mut wide, extra_at) =
            (part(extra, 1).unwrap_or_default(), at + (CENTRAL + name.len()) as u64);
        let mut field = |offset: usize| match number(record, offset, 4) {
            SEE_ZIP64 if wide.len() < 8 => Err(Refusal::corrupt("its zip64 field is missing")),
            SEE_ZIP64 => {
                wide.start += 8;
                Ok((
                    number(extra, wide.start - 8, 8),
                    Field { at: extra_at + wide.start as u64 - 8, width: 8 },
                ))
            }
            value => Ok((value, Field { at: at + offset as u64, width: 4 })),
        };
        let (content, size, offset) = (field(24)?, field(20)?, field(42)?);
        if !matches!(number(record, 34, 2), 0 | 0xffff) {
            return Err(end::split());
        }
        Ok(Self {
            record: at,
            method: number(record, 10, 2) as u16,
            crc: number(record, 16, 4) as u32,
            content_length: content.0,
            start: offset.0.saturating_add(bias),
            data: 0..size.0,
            end: 0,
            alignment: 1,
            local_sizes: [None; 3],
            central: [size.1, offset.1],
        })
    }

    /// `limit` is where the next entry, or the directory, starts.
    fn read_local(&mut self, source: &dyn Source, limit: u64) -> Outcome<()> {
        let header = source.read(self.start, LOCAL)?;
        if !header.starts_with(b"PK\x03\x04") {
            return Err(Refusal::corrupt("its local header is missing"));
        }
        let (size, extra_at) =
            (self.stored_length(), self.start + LOCAL as u64 + number(&header, 26, 2));
        let extra = source.read(extra_at, number(&header, 28, 2) as usize)?;
        let data = extra_at + extra.len() as u64;
        self.data = data..data.saturating_add(size);
        self.end = self.data.end;
        if self.end > limit {
            return Err(Refusal::left_alone("it overlaps what follows it"));
        }
        /// Android's tools name the alignment that they gave an entry.
        const ALIGNMENT: u64 = 0xd935;
        let aligned = part(&extra, ALIGNMENT).filter(|data| data.len() >= 2);
        self.alignment = aligned.map_or(1, |data| number(&extra, data.start, 2) as u16);

        let (flags, narrow) = (number(&header, 6, 2), number(&header, 18, 4));
        let wide = part(&extra, 1).and_then(|data| match data.len() {
            16.. => Some(data.start + 8),
            8.. if narrow == SEE_ZIP64 => Some(data.start),
            _ => None,
        });
        let sizes = [
            (narrow != SEE_ZIP64).then_some((narrow, Field { at: self.start + 18, width: 4 })),
            wide.map(|at| (number(&extra, at, 8), Field { at: extra_at + at as u64, width: 8 })),
        ];
        let described = flags & HAS_DESCRIPTOR != 0;
        let agrees = |found: u64, wanted: u64| found == wanted || (described && found == 0);
        if flags & ENCRYPTED != 0
            || number(&header, 8, 2) != u64::from(self.method)
            || !agrees(number(&header, 14, 4), self.crc.into())
            || !sizes[0].or(sizes[1]).map_or(described, |(found, _)| agrees(found, size))
        {
            return Err(Refusal::corrupt(
                "its local header and the directory differ on its crc, size or method",
            ));
        }
        let [narrow, wide] =
            sizes.map(|field| field.filter(|field| field.0 == size).map(|field| field.1));
        self.local_sizes = [narrow, wide, None];
        if described { self.read_descriptor(source, limit) } else { Ok(()) }
    }

    /// Its signature is optional and its sizes have 4 bytes or 8, so each form is tried.
    fn read_descriptor(&mut self, source: &dyn Source, limit: u64) -> Outcome<()> {
        let found = source.read(self.end, (limit - self.end).min(24) as usize)?;
        for (signature, width) in [(&b"PK\x07\x08"[..], 8), (b"", 8), (b"PK\x07\x08", 4), (b"", 4)]
        {
            let [size, content] = [self.stored_length(), self.content_length].map(u64::to_le_bytes);
            let wanted =
                [signature, &self.crc.to_le_bytes(), &size[..width], &content[..width]].concat();
            if found.starts_with(&wanted) {
                self.local_sizes[2] =
                    Some(Field { at: self.end + signature.len() as u64 + 4, width: width as u8 });
                self.end += wanted.len() as u64;
                return Ok(());
            }
        }
        Err(Refusal::corrupt("its data descriptor and the directory differ on its crc or size"))
    }
}

/// The entries in the order in which they lie, which leaves nothing between them.
pub fn read(source: &dyn Source, end: &End) -> Outcome<Vec<Entry>> {
    let too_many =
        || Refusal::left_alone(format!("it has over {MOST_ENTRIES} entries, which is the limit"));
    if end.entries > MOST_ENTRIES {
        return Err(too_many());
    }
    let (mut entries, mut at) = (Vec::new(), end.directory.start);
    while at < end.directory.end {
        let record = source.peek(at, CENTRAL)?;
        if record.starts_with(b"PK\x05\x05") {
            return Err(Refusal::left_alone("its central directory is signed"));
        }
        let is_record = record.len() == CENTRAL && record.starts_with(b"PK\x01\x02");
        let lengths = is_record.then(|| [28, 30, 32].map(|at| number(&record, at, 2) as usize));
        let lengths = lengths.filter(|lengths| {
            at + (CENTRAL + lengths.iter().sum::<usize>()) as u64 <= end.directory.end
        });
        let [name, extra, comment] = lengths.ok_or_else(|| {
            Refusal::corrupt(format!("the central directory is damaged at offset {at}"))
        })?;
        let rest = source.read(at + CENTRAL as u64, name + extra)?;
        let entry = Entry::from_directory(at, &record, rest.split_at(name), end.bias);
        memory::push(&mut entries, entry.map_err(|refusal| refusal.within(&rest[..name]))?)?;
        if entries.len() as u64 > MOST_ENTRIES {
            return Err(too_many());
        }
        at += (CENTRAL + name + extra + comment) as u64;
    }
    // Some writers let the count wrap.
    if entries.len() as u16 != end.entries as u16 {
        return Err(Refusal::corrupt(
            "the central directory does not have the number of entries that it should",
        ));
    }
    entries.sort_unstable_by_key(|entry| (entry.start, entry.record));
    for index in 0..entries.len() {
        let limit =
            entries.get(index + 1).map_or(u64::MAX, |next| next.start).min(end.directory.start);
        let entry = &mut entries[index];
        let unlisted = || Refusal::left_alone("data that the directory does not list follows it");
        let read = entry
            .read_local(source, limit)
            .and_then(|()| if entry.end < limit { Err(unlisted()) } else { Ok(()) });
        read.map_err(|refusal| refusal.within(&entry.name(source)))?;
    }
    Ok(entries)
}

/// For a zip that has no end record: names the last entry that starts in it.
pub fn truncated(source: &dyn Source) -> Outcome<Refusal> {
    let (mut last, mut at, mut recent) = (0, 0, 0u32);
    source.scan(0..source.length(), |bytes| {
        for &byte in bytes {
            (recent, at) = (recent << 8 | u32::from(byte), at + 1);
            last = if recent == u32::from_be_bytes(*b"PK\x03\x04") { at - 4 } else { last };
        }
        Ok(false)
    })?;
    let length = source.read(last + 26, 2).map_or(0, |bytes| number(&bytes, 0, 2));
    let refusal = Refusal::new(
        Error::Truncated,
        "the zip is truncated in or after this entry, and has no end record",
    );
    Ok(refusal.within(&source.peek(last + LOCAL as u64, length as usize)?))
}
