//! The records at a zip's end, which say where its central directory is.

use super::field::Field;
use crate::shrink::bytes::{Source, number};
use crate::shrink::refusal::{Outcome, Refusal};
use std::ops::Range;

const END: usize = 22;
const LOCATOR: u64 = 20;
const END_64: u64 = 56;

pub struct End {
    pub directory: Range<u64>,
    pub entries: u64,
    /// What to add to a recorded offset: the length of a stub that the offsets leave out.
    pub bias: u64,
    /// The offsets in these records, which move with the directory.
    pub offsets: Vec<Field>,
    pub comment: Vec<u8>,
}

/// Where the end record starts, and whether its comment ends the file, as it should.
pub fn find(source: &dyn Source) -> Outcome<Option<(u64, bool)>> {
    let start = source.length().saturating_sub(END as u64 + 0xffff);
    let tail = source.peek(start, END + 0xffff)?;
    let records =
        tail.windows(END).enumerate().rev().filter(|(_, record)| record.starts_with(b"PK\x05\x06"));
    let mut found = records.map(|(at, record)| {
        (start + at as u64, at + END + number(record, 20, 2) as usize == tail.len())
    });
    Ok(found.clone().find(|&(_, exact)| exact).or_else(|| found.next()))
}

pub fn split() -> Refusal {
    Refusal::left_alone("one part of a split zip")
}

pub fn read(source: &dyn Source, at: u64) -> Outcome<End> {
    let record = source.read(at, (source.length() - at) as usize)?;
    let damaged = || Refusal::corrupt("the zip's end record is damaged");
    let (mut entries, mut size, mut offset) =
        (number(&record, 10, 2), number(&record, 12, 4), number(&record, 16, 4));
    let mut offsets = vec![Field { at: at + 16, width: 4 }];
    let (mut disks, mut directory_end) = (number(&record, 4, 4), at);
    let locator = source.peek(at.saturating_sub(LOCATOR), LOCATOR as usize)?;
    if at >= LOCATOR + END_64 && locator.starts_with(b"PK\x06\x07") {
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
        if offset != number(&wide, 48, 8) || offset == 0xffff_ffff {
            offsets.clear();
        }
        (disks, entries, size, offset) = (
            number(&wide, 16, 8),
            number(&wide, 32, 8),
            number(&wide, 40, 8),
            number(&wide, 48, 8),
        );
        if number(&locator, 8, 8) < offset {
            return Err(damaged());
        }
        offsets.splice(
            ..0,
            [Field { at: directory_end + 48, width: 8 }, Field { at: at - LOCATOR + 8, width: 8 }],
        );
    }
    if disks != 0 {
        return Err(split());
    }
    let start = directory_end.checked_sub(size).ok_or_else(damaged)?;
    let bias = start.checked_sub(offset).ok_or_else(damaged)?;
    Ok(End {
        directory: start..directory_end,
        entries,
        bias,
        offsets,
        comment: record[END..].into(),
    })
}
