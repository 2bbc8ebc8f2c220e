//! zlib (RFC 1950): two bytes, a deflate stream, and an Adler-32.

use super::bytes::{Source, Spool};
use super::job::Job;
use super::refusal::{Outcome, Refusal};
use super::stream::{Flushes, Stream};
use crate::base::error::Error;
use crate::base::memory;
use crate::deflate::format::WINDOW;
use crate::deflate::format::inflater::Inflater;

const HAS_DICTIONARY: u8 = 0x20;

/// Whether the bytes start with a valid zlib header. One random pair of bytes in a thousand does.
pub fn may_start(bytes: &[u8]) -> bool {
    matches!(*bytes, [method @ ..0x80, flags, ..] if method % 16 == 8 && u16::from_be_bytes([method, flags]) % 31 == 0)
}

/// Whether it is one of the headers that zlib usually writes, none of which is text.
pub fn surely_starts(bytes: &[u8]) -> bool {
    matches!(bytes, [0x78, 0x01 | 0x9c | 0xda, ..])
}

/// A shorter form of a file that is a zlib stream, if there is any.
pub fn shrink_file(job: &mut Job) -> Outcome<Option<Spool>> {
    let source = job.source;
    if source.read(1, 1)?[0] & HAS_DICTIONARY != 0 && decodes_with_a_dictionary(source)? {
        return Err(Refusal::left_alone("its zlib stream needs a preset dictionary"));
    }
    shrink(job, source, Flushes::Keep)
}

/// Text can start like such a stream, so it must decode, and end four bytes before the file does.
fn decodes_with_a_dictionary(source: &dyn Source) -> Outcome<bool> {
    const HEADER_AND_DICTIONARY_ID: u64 = 6;
    let (mut inflater, mut end) = (Inflater::default(), HEADER_AND_DICTIONARY_ID);
    inflater.set_dictionary(&memory::filled(0, WINDOW)?)?;
    source.scan(end..source.length(), |bytes| {
        end += inflater.feed(bytes, |_| Ok::<_, Error>(()))? as u64;
        Ok(inflater.ended)
    })?;
    Ok(inflater.ended && end + 4 == source.length())
}

/// A shorter form of all of `source`, if there is any.
pub fn shrink(job: &mut Job, source: &dyn Source, flushes: Flushes) -> Outcome<Option<Spool>> {
    let header = source.read(0, 2)?;
    if !may_start(&header) || header[1] & HAS_DICTIONARY != 0 {
        return Err(Refusal::corrupt("invalid zlib header"));
    }
    let (zlib_window_bits, most_content) = (Some(usize::from(header[0] >> 4) + 8), job.allowance());
    let stream =
        Stream { source, range: 2..source.length(), zlib_window_bits, flushes, most_content };
    let (length, shorter) = job.improve(stream, &|length, summary| {
        if source.read(2 + length, 4)? != summary.adler.trailer()[..] {
            return Err(Refusal::corrupt("invalid compressed data--Adler-32 error"));
        }
        Ok(())
    })?;
    // No writer pads it, so even zeros belong to some other format.
    if 2 + length + 4 < source.length() {
        job.suspect("other data follows its zlib stream, and may depend on its length")?;
    }
    let Some(shorter) = shorter else { return Ok(None) };
    let mut whole = Spool::default();
    whole.write(&header)?;
    shorter.copy(&mut |bytes| whole.write(bytes))?;
    source.copy(2 + length..source.length(), &mut |bytes| whole.write(bytes))?;
    Ok(Some(whole))
}
