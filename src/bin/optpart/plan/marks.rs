//! Reads the input as a stream of bytes and marks.

use crate::failure::Failure;
use crate::tar_reader::{Next, TarReader};
use std::io::{BufReader, Read};

pub trait Pages {
    fn bytes(&mut self, bytes: &[u8]) -> Result<(), Failure>;
    fn mark(&mut self) -> Result<(), Failure>;
}

const BUFFER: usize = 64 << 10;

/// Marks follow each `delimiter`, if there is one.
pub fn read_plain(
    mut input: impl Read,
    delimiter: Option<&[u8]>,
    pages: &mut impl Pages,
) -> Result<(), Failure> {
    let mut buffer = Vec::new();
    if delimiter.is_some() {
        pages.mark()?;
    }
    while input.by_ref().take(BUFFER as u64).read_to_end(&mut buffer)? > 0 {
        let mut rest = &buffer[..];
        let find = |rest: &[u8], wanted: &[u8]| {
            Some(rest.windows(wanted.len()).position(|at| at == wanted)? + wanted.len())
        };
        while let Some(end) = delimiter.and_then(|wanted| find(rest, wanted)) {
            pages.bytes(&rest[..end])?;
            pages.mark()?;
            rest = &rest[end..];
        }
        // The start of a delimiter may be at the buffer's end.
        let held = delimiter.map_or(0, |wanted| wanted.len() - 1).min(rest.len());
        pages.bytes(&rest[..rest.len() - held])?;
        buffer.drain(..buffer.len() - held);
    }
    pages.bytes(&buffer)
}

/// Marks fall between the members of a tar archive. A long name stays with its member.
pub fn read_tar(input: impl Read, pages: &mut impl Pages) -> Result<(), Failure> {
    let mut reader = TarReader::new(BufReader::with_capacity(BUFFER, input));
    loop {
        let mut is_first = true;
        let next = reader.next(&mut |bytes| {
            // The end marker stays with the last member.
            if std::mem::take(&mut is_first) && bytes.iter().any(|&byte| byte != 0) {
                pages.mark()?;
            }
            pages.bytes(bytes)
        })?;
        if !matches!(next, Next::Member(_)) {
            return read_plain(reader.input, None, pages);
        }
    }
}
