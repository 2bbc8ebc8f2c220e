//! How much of a file the headers of a PE, ELF or Mach-O program account for.

use crate::shrink::bytes::{Source, number};
use crate::shrink::refusal::Outcome;

pub struct Executable {
    pub end: u64,
    pub is_signed: bool,
}

/// Reads little-endian numbers. What is not in the file reads as 0.
struct Headers<'a>(&'a dyn Source);

impl Headers<'_> {
    fn get(&self, at: u64, width: usize) -> Outcome<u64> {
        let bytes = self.0.peek(at, width)?;
        Ok(number(&bytes, 0, bytes.len()))
    }

    /// Where a stretch ends whose offset and size stand at these two places.
    fn end_of(&self, offset: u64, size: u64, width: usize) -> Outcome<u64> {
        match self.get(size, width)? {
            0 => Ok(0),
            size => Ok(self.get(offset, width)?.saturating_add(size)),
        }
    }
}

/// The program that the file starts with, if any.
pub fn read(source: &dyn Source) -> Outcome<Option<Executable>> {
    let headers = Headers(source);
    match source.peek(0, 6)?[..] {
        [b'M', b'Z', ..] => portable_executable(&headers),
        [0x7f, b'E', b'L', b'F', class @ (1 | 2), 1] => {
            elf(&headers, 4 * usize::from(class)).map(Some)
        }
        [0xce, 0xfa, 0xed, 0xfe, ..] => mach_o(&headers, 4).map(Some),
        [0xcf, 0xfa, 0xed, 0xfe, ..] => mach_o(&headers, 8).map(Some),
        _ => Ok(None),
    }
}

fn portable_executable(headers: &Headers) -> Outcome<Option<Executable>> {
    const CERTIFICATE_TABLE: u64 = 4;
    const SYMBOL_BYTES: u64 = 18;
    let start = headers.get(0x3c, 4)?;
    if headers.get(start, 4)? != 0x4550 {
        return Ok(None);
    }
    let directories = start + 24 + if headers.get(start + 24, 2)? == 0x20b { 112 } else { 96 };
    let (sections, count) = (start + 24 + headers.get(start + 20, 2)?, headers.get(start + 6, 2)?);
    let mut end = sections + 40 * count;
    for section in (sections..end).step_by(40) {
        end = end.max(headers.end_of(section + 20, section + 16, 4)?);
    }
    if let symbols @ 1.. = headers.get(start + 12, 4)? {
        let strings = symbols + SYMBOL_BYTES * headers.get(start + 16, 4)?;
        end = end.max(strings + headers.get(strings, 4)?);
    }
    let is_signed = headers.get(directories + 8 * CERTIFICATE_TABLE + 4, 4)? != 0;
    Ok(Some(Executable { end, is_signed }))
}

/// `width` is that of an address.
fn elf(headers: &Headers, width: usize) -> Outcome<Executable> {
    const TAKES_NO_ROOM: u64 = 8;
    let word = width as u64;
    // The fields that give each table's offset, and its entries' length and number.
    let table = |offset: u64, entries: u64| -> Outcome<_> {
        let start = headers.get(offset, width)?.min(headers.0.length());
        let (step, count) = (headers.get(entries, 2)?, headers.get(entries + 2, 2)?);
        Ok(((0..count).map(move |index| start + index * step), start + count * step))
    };
    let (segments, segments_end) = table(24 + word, 30 + 3 * word)?;
    let (sections, sections_end) = table(24 + 2 * word, 34 + 3 * word)?;
    let mut end = segments_end.max(sections_end);
    for segment in segments {
        end = end.max(headers.end_of(segment + word, segment + 4 * word, width)?);
    }
    for section in sections {
        if headers.get(section + 4, 4)? != TAKES_NO_ROOM {
            end = end.max(headers.end_of(section + 8 + 2 * word, section + 8 + 3 * word, width)?);
        }
    }
    Ok(Executable { end, is_signed: false })
}

fn mach_o(headers: &Headers, width: usize) -> Outcome<Executable> {
    const SEGMENTS: [u64; 2] = [0x01, 0x19];
    const CODE_SIGNATURE: u64 = 0x1d;
    const MOST_COMMANDS: u64 = 1 << 16;
    let (word, mut program) = (width as u64, Executable { end: 0, is_signed: false });
    let mut at = 24 + word;
    for _ in 0..headers.get(16, 4)?.min(MOST_COMMANDS) {
        let command = headers.get(at, 4)?;
        program.is_signed |= command == CODE_SIGNATURE;
        if SEGMENTS.contains(&command) {
            program.end =
                program.end.max(headers.end_of(at + 24 + 2 * word, at + 24 + 3 * word, width)?);
        }
        at += headers.get(at + 4, 4)?.max(8);
    }
    Ok(program)
}
