//! zlib (RFC 1950): two bytes, a deflate stream, and an Adler-32.

use super::bytes::{Source, Spool};
use super::job::Job;
use super::refusal::{Outcome, Refusal};
use super::stream::Stream;

const HAS_DICTIONARY: u8 = 0x20;

/// One pair of bytes in a thousand passes.
pub fn may_start(bytes: &[u8]) -> bool {
    matches!(*bytes, [method @ ..0x80, flags, ..] if method % 16 == 8 && u16::from_be_bytes([method, flags]) % 31 == 0)
}

/// Whether it is one of the headers that zlib usually writes, none of which is text.
pub fn surely_starts(bytes: &[u8]) -> bool {
    matches!(bytes, [0x78, 0x01 | 0x9c | 0xda, ..])
}

/// A shorter form of all of `source`, if there is any.
pub fn shrink(job: &mut Job, source: &dyn Source, keeps_flushes: bool) -> Outcome<Option<Spool>> {
    let header = source.read(0, 2)?;
    if !may_start(&header) {
        return Err(Refusal::corrupt("invalid zlib header"));
    }
    if header[1] & HAS_DICTIONARY != 0 {
        return Err(Refusal::corrupt("its zlib stream needs a preset dictionary"));
    }
    let (zlib_window_bits, most_content) = (Some(i64::from(header[0] >> 4) + 8), job.allowance());
    let stream =
        Stream { source, range: 2..source.length(), zlib_window_bits, keeps_flushes, most_content };
    let (length, shorter) = job.improve(stream, &|length, survey| {
        if source.read(2 + length, 4)? != survey.adler.trailer() {
            Err(Refusal::corrupt("invalid compressed data--Adler-32 error"))
        } else if length + 6 < source.length() {
            Err(Refusal::left_alone(
                "other data follows its zlib stream, and may depend on its length",
            ))
        } else {
            Ok(())
        }
    })?;
    let Some(shorter) = shorter else { return Ok(None) };
    let mut whole = Spool::default();
    whole.write(&header)?;
    shorter.copy(&mut |bytes| whole.write(bytes))?;
    whole.write(&source.read(2 + length, 4)?)?;
    Ok(Some(whole))
}
