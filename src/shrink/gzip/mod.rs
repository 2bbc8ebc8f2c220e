//! gzip (RFC 1952): members one after another, each a header, a deflate stream and a trailer.

mod guards;

use super::bytes::{Sink, number};
use super::embedded;
use super::job::Job;
use super::refusal::{Outcome, Refusal};
use super::stream::{Flushes, Stream};

const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
const NAME: u8 = 8;
const COMMENT: u8 = 16;
const RESERVED: u8 = 0xe0;

/// The second magic number is that of gzip's earliest releases.
pub fn starts(bytes: &[u8]) -> bool {
    matches!(bytes, [0x1f, 0x8b | 0x9e, ..])
}

/// Returns where the last member ends.
pub fn shrink(job: &mut Job, sink: Sink) -> Outcome<u64> {
    let (source, mut at) = (job.source, 0);
    while starts(&source.peek(at, 2)?) {
        let start = header_end(job, at)?;
        if at == 0 {
            guards::check_content(&source.peek(start, 16 << 10)?)?;
        }
        embedded::check(source, at..start)?;
        source.copy(at..start, sink)?;
        let most_content = job.allowance();
        let stream = Stream {
            source,
            range: start..source.length(),
            zlib_window_bits: None,
            flushes: Flushes::Keep,
            most_content,
        };
        let verify = &|length, summary: &crate::shrink::stream::Summary| {
            let (found, wanted) = (source.read(start + length, 8)?, summary.crc.trailer());
            match (found[..4] == wanted[..4], found == wanted[..]) {
                (false, _) => Err(Refusal::corrupt("invalid compressed data--crc error")),
                (_, false) => Err(Refusal::corrupt("invalid compressed data--length error")),
                _ => Ok(()),
            }
        };
        let end = start + job.rewrite(stream, verify, sink)?;
        at = end + 8;
        source.copy(end..at, sink)?;
    }
    Ok(at)
}

fn header_end(job: &Job, start: u64) -> Outcome<u64> {
    let source = job.source;
    let fixed = source.read(start, 10)?;
    let (flags, mut at) = (fixed[3], start + 10);
    if fixed[2] != 8 {
        return Err(Refusal::corrupt("unknown method -- not supported"));
    }
    if flags & RESERVED != 0 {
        return Err(Refusal::corrupt("is encrypted or has unknown flags -- not supported"));
    }
    if flags & EXTRA != 0 {
        let length = number(&source.read(at, 2)?, 0, 2);
        guards::check_subfields(job, &source.read(at + 2, length as usize)?)?;
        at += 2 + length;
    }
    if flags & NAME != 0 {
        at = source.after_zero(at..source.length())?;
    }
    let comment = (flags & COMMENT != 0).then_some(at);
    if comment.is_some() {
        at = source.after_zero(at..source.length())?;
    }
    if flags & HEADER_CRC != 0 {
        let (found, mut crc) = (number(&source.read(at, 2)?, 0, 2), crc32fast::Hasher::new());
        source.copy(start..at, &mut |bytes| {
            crc.update(bytes);
            Ok(())
        })?;
        if u64::from(crc.finalize() as u16) != found {
            return Err(Refusal::corrupt("header checksum does not match"));
        }
        at += 2;
    }
    if let Some(comment) = comment {
        guards::check_comment(job, &source.peek(comment, 64)?)?;
    }
    Ok(at)
}
