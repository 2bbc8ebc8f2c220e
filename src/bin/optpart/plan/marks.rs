//! Reads the input as a stream of bytes and marks.

use crate::failure::Failure;
use crate::tar_reader::{Next, TarReader};
use std::io::{BufReader, Read};

pub trait Pages {
    fn bytes(&mut self, bytes: &[u8]) -> Result<(), Failure>;
    fn mark(&mut self) -> Result<(), Failure>;
}

const BUFFER: usize = 64 << 10;
/// How many places to cut a long member gets for each block's length of it.
const MARKS_IN_A_BLOCK: usize = 64;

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

/// Marks fall between the members of a tar archive, and inside any that is longer than `longest`.
pub fn read_tar(input: impl Read, longest: usize, pages: &mut impl Pages) -> Result<(), Failure> {
    let mut limited = Limited { pages, longest, held: Vec::new(), is_too_long: false };
    read_members(input, &mut limited)?;
    limited.pages.bytes(&limited.held)
}

/// Holds each page back until it is known to fit in a block, or else adds marks inside it.
struct Limited<'a, P> {
    pages: &'a mut P,
    longest: usize,
    held: Vec<u8>,
    is_too_long: bool,
}

impl<P: Pages> Pages for Limited<'_, P> {
    fn bytes(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.held.extend_from_slice(bytes);
        self.is_too_long |= self.held.len() > self.longest;
        if self.is_too_long {
            let step = self.longest.div_ceil(MARKS_IN_A_BLOCK);
            for part in self.held.chunks_exact(step) {
                self.pages.bytes(part)?;
                self.pages.mark()?;
            }
            self.held.drain(..self.held.len() / step * step);
        }
        Ok(())
    }

    fn mark(&mut self) -> Result<(), Failure> {
        self.pages.bytes(&self.held)?;
        self.held.clear();
        self.is_too_long = false;
        self.pages.mark()
    }
}

/// A long name stays with its member.
fn read_members(input: impl Read, pages: &mut impl Pages) -> Result<(), Failure> {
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
