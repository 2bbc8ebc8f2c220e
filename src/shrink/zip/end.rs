//! The records at a zip's end, which say where its central directory is.

use super::field::Field;
use crate::base::memory;
use crate::shrink::bytes::{Source, number};
use crate::shrink::refusal::{Outcome, Refusal};
use arrayvec::ArrayVec;
use std::ops::Range;

/// The fixed lengths of a record in the central directory, of the end record, of zip64's locator and
/// of its end record.
pub const CENTRAL: usize = 46;
const END: usize = 22;
const LOCATOR: u64 = 20;
const END_64: u64 = 56;
const LONGEST_COMMENT: u64 = 0xffff;
const CENTRAL_SIGNATURE: &[u8] = b"PK\x01\x02";

pub struct End {
    pub directory: Range<u64>,
    pub entries: u64,
    /// What to add to a recorded offset: the length of a stub that the offsets leave out.
    pub bias: u64,
    /// The offsets in these records, which move with the directory.
    pub offsets: ArrayVec<Field, 3>,
    pub comment: Vec<u8>,
}

/// If these bytes are a record of the central directory: the lengths of the name, the extra field
/// and the comment that follow it.
pub fn variable_lengths(record: &[u8]) -> Option<[usize; 3]> {
    let is_record = record.len() == CENTRAL && record.starts_with(CENTRAL_SIGNATURE);
    is_record.then(|| [28, 30, 32].map(|at| number(record, at, 2) as usize))
}

/// Where the end record lies, with its comment. Its signature can also stand by chance in a name,
/// a comment or an entry, so one that has a directory is preferred, and then one that ends the file.
pub fn find(source: &dyn Source) -> Outcome<Option<Range<u64>>> {
    /// In a file that does not start as a zip, at most this many zeros are passed over at its end. That
    /// spares reading a whole disk image only to see that it is no zip.
    const MOST_ZEROS: u64 = 4 << 20;
    let is_bare = source.peek(0, 4)? == b"PK\x03\x04";
    let unpadded = source.padding_start(if is_bare {
        0
    } else {
        source.length().saturating_sub(MOST_ZEROS)
    })?;
    let ends_file = |record: &Range<u64>| (unpadded..=source.length()).contains(&record.end);
    let (mut followed, mut damaged) = (None, None);
    // A file that starts as a zip is searched to its start, since any amount may follow its end.
    let limit = if is_bare { 0 } else { unpadded.saturating_sub(END as u64 + LONGEST_COMMENT) };
    let mut end = unpadded;
    while end > limit && followed.is_none() {
        let start = end.saturating_sub(END as u64 + LONGEST_COMMENT).max(limit);
        let bytes = source.peek(start, (end - start) as usize + END - 1)?;
        let windows = bytes.windows(END).enumerate().rev();
        for (index, fields) in windows.filter(|(_, fields)| fields.starts_with(b"PK\x05\x06")) {
            let at = start + index as u64;
            let record = at..at + END as u64 + number(fields, 20, 2);
            let bias = directory_bias(source, at, fields)?;
            if ends_file(&record) && bias.is_some() {
                return Ok(Some(record));
            } else if ends_file(&record) {
                damaged = damaged.or(Some(record));
            // In a bare zip, offsets that count from further on belong to a zip inside an entry.
            } else if bias.is_some_and(|bias| bias == 0 || !is_bare) {
                followed = followed.or(Some(record));
            }
        }
        end = if damaged.is_some() { limit } else { start };
    }
    Ok(damaged.or(followed))
}

/// Whether a zip has its end record in this part of the file, and counts its offsets from before it.
pub fn ends_in_and_starts_before(source: &dyn Source, part: Range<u64>) -> Outcome<bool> {
    const PIECE: u64 = 64 << 10;
    for start in part.clone().step_by(PIECE as usize) {
        let bytes = source.peek(start, PIECE.min(part.end - start) as usize + END - 1)?;
        let records = (start..).zip(bytes.windows(END));
        for (at, fields) in records.filter(|(_, fields)| fields.starts_with(b"PK\x05\x06")) {
            if directory_bias(source, at, fields)?.is_some_and(|bias| bias < part.start.max(1)) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// If the end record at `at` has a central directory, returns what must be added to the recorded offset
/// to reach it.
fn directory_bias(source: &dyn Source, at: u64, fields: &[u8]) -> Outcome<Option<u64>> {
    let has = |at: u64, signature: &[u8]| source.peek(at, 4).map(|found| found == signature);
    let (size, offset) = (number(fields, 12, 4), number(fields, 16, 4));
    if at >= LOCATOR + END_64
        && has(at - LOCATOR, b"PK\x06\x07")?
        && has(at - LOCATOR - END_64, b"PK\x06\x06")?
    {
        let recorded = number(&source.read(at - LOCATOR + 8, 8)?, 0, 8);
        return Ok(Some((at - LOCATOR - END_64).saturating_sub(recorded)));
    }
    Ok(match at.checked_sub(size) {
        Some(start) if start == 0 && size == 0 || has(start, CENTRAL_SIGNATURE)? => {
            Some(start.saturating_sub(offset))
        }
        _ => has(offset, CENTRAL_SIGNATURE)?.then_some(0),
    })
}

/// Whether this stretch is nothing but whole records of a central directory.
fn is_directory(source: &dyn Source, stretch: Range<u64>) -> Outcome<bool> {
    let mut at = stretch.start;
    while at < stretch.end {
        let Some(lengths) = variable_lengths(&source.peek(at, CENTRAL)?) else { break };
        at += (CENTRAL + lengths.iter().sum::<usize>()) as u64;
    }
    Ok(at == stretch.end && !stretch.is_empty())
}

pub fn split() -> Refusal {
    Refusal::left_alone("one part of a split zip")
}

pub fn read(source: &dyn Source, place: Range<u64>) -> Outcome<End> {
    let (at, record) = (place.start, source.read(place.start, (place.end - place.start) as usize)?);
    let damaged = || Refusal::corrupt("the zip's end record is damaged");
    let (mut entries, mut size, mut offset) =
        (number(&record, 10, 2), number(&record, 12, 4), number(&record, 16, 4));
    let (mut offsets, mut narrow_offset) = (ArrayVec::new(), Some(Field { at: at + 16, width: 4 }));
    let (mut disks, mut directory_end) = (number(&record, 4, 4), at);
    let locator = source.peek(at.saturating_sub(LOCATOR), LOCATOR as usize)?;
    // What looks like a locator can be the end of the last entry's name or comment.
    if at >= LOCATOR + END_64
        && locator.starts_with(b"PK\x06\x07")
        && !is_directory(source, at.saturating_sub(size)..at)?
    {
        if number(&locator, 16, 4) > 1 {
            return Err(split());
        }
        directory_end = at - LOCATOR - END_64;
        let wide = source.read(directory_end, END_64 as usize)?;
        if !wide.starts_with(b"PK\x06\x06") {
            return Err(Refusal::left_alone(
                "its zip64 end record is extended, as for an encrypted directory",
            ));
        }
        narrow_offset.take_if(|_| offset != number(&wide, 48, 8) || offset == 0xffff_ffff);
        (disks, entries, size, offset) = (
            number(&wide, 16, 8),
            number(&wide, 32, 8),
            number(&wide, 40, 8),
            number(&wide, 48, 8),
        );
        if number(&locator, 8, 8) < offset {
            return Err(damaged());
        }
        offsets.extend([directory_end + 48, at - LOCATOR + 8].map(|at| Field { at, width: 8 }));
    }
    if disks != 0 {
        return Err(split());
    }
    offsets.extend(narrow_offset);
    let start = directory_end.checked_sub(size).ok_or_else(damaged)?;
    let in_place = source.peek(start, 4)? == CENTRAL_SIGNATURE;
    if !in_place && is_directory(source, offset..offset.saturating_add(size))? {
        return Err(Refusal::left_alone(match offset {
            ..=4 => {
                "its central directory comes first, as in Mozilla's omni.ja, whose reader relies on its layout"
            }
            _ => "other data lies between its central directory and its end record",
        }));
    }
    let bias = start.checked_sub(offset).ok_or_else(|| match in_place {
        true => Refusal::left_alone(
            "its offsets count from before its start, as if it were cut out of another file",
        ),
        false => damaged(),
    })?;
    let comment = memory::copied(&record[END..])?;
    Ok(End { directory: start..directory_end, entries, bias, offsets, comment })
}
