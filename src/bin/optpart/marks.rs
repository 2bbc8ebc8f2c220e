//! Reads the input as a stream of bytes and marks.

use crate::Failure;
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

/// The next `length` bytes, or as many as are left.
fn next(input: &mut impl Read, length: u64) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    input.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Marks fall between the members of a tar archive. A long name stays with its member.
pub fn read_tar(input: impl Read, pages: &mut impl Pages) -> Result<(), Failure> {
    const RECORD: u64 = 512;
    let mut input = BufReader::with_capacity(BUFFER, input);
    let mut starts_member = true;
    loop {
        let record = next(&mut input, RECORD)?;
        if record.iter().all(|&byte| byte == 0) {
            pages.bytes(&record)?;
            return read_plain(input, None, pages);
        }
        let header = (record.len() as u64 == RECORD).then(|| tar::Header::from_byte_slice(&record));
        let header = header
            .filter(|header| checks_out(header))
            .ok_or("not a tar archive, or a damaged one")?;
        if starts_member {
            pages.mark()?;
        }
        pages.bytes(&record)?;
        let mut content =
            input.by_ref().take(header.entry_size()?.saturating_add(RECORD - 1) / RECORD * RECORD);
        read_plain(&mut content, None, pages)?;
        if content.limit() > 0 {
            return Err("the tar archive ends inside a member".into());
        }
        let kind = header.entry_type();
        starts_member =
            !(kind.is_gnu_longname() || kind.is_gnu_longlink() || kind.is_pax_local_extensions());
    }
}

fn checks_out(header: &tar::Header) -> bool {
    let mut summed = header.clone();
    summed.set_cksum();
    header.cksum().is_ok_and(|stored| summed.cksum().is_ok_and(|sum| sum == stored))
}
