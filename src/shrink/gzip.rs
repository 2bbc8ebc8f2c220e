//! gzip (RFC 1952): members one after another, each a header, a deflate stream and a trailer.

use super::bytes::{Sink, Source, number};
use super::job::Job;
use super::refusal::{Outcome, Refusal, shown};
use super::stream::Stream;
use crate::deflate::inflater::{Event, Inflater};
use crate::error::Error;

const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
const TEXTS: [u8; 2] = [8, 16];
const RESERVED: u8 = 0xe0;

/// Subfields that describe the original file, and not the compressed one: for Apollo, RISC OS,
/// Macintosh and cpio.
const HARMLESS: [&[u8]; 6] = [b"Ap", b"AP", b"AC", b"RO", b"Mc", b"cp"];

/// The second magic number is that of gzip's earliest releases.
pub fn starts(bytes: &[u8]) -> bool {
    matches!(bytes, [0x1f, 0x8b | 0x9e, ..])
}

/// Returns where the last member ends.
pub fn shrink(job: &mut Job, sink: Sink) -> Outcome<u64> {
    let (source, mut at) = (job.source, 0);
    while starts(&source.peek(at, 2)?) {
        let start = header_end(source, at)?;
        if at == 0 && is_alpine(&source.peek(start, 16 << 10)?) {
            return Err(Refusal::left_alone(
                "Alpine package or index, whose signature covers its compressed bytes",
            ));
        }
        source.copy(at..start, sink)?;
        let most_content = job.allowance();
        let stream = Stream {
            source,
            range: start..source.length(),
            zlib_window_bits: None,
            keeps_flushes: true,
            most_content,
        };
        let verify = &|length, survey: &super::survey::Survey| {
            let (found, wanted) = (source.read(start + length, 8)?, survey.crc.trailer());
            match (found[..4] == wanted[..4], found == wanted) {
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

fn header_end(source: &dyn Source, start: u64) -> Outcome<u64> {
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
        check_subfields(&source.read(at + 2, length as usize)?)?;
        at += 2 + length;
    }
    for _ in TEXTS.iter().filter(|&&text| flags & text != 0) {
        source.scan(at..source.length(), |bytes| {
            let end = bytes.iter().position(|&byte| byte == 0);
            at += end.unwrap_or(bytes.len()) as u64;
            Ok(end.is_some())
        })?;
        at += 1;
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
    if at > source.length() { Err(Error::Truncated.into()) } else { Ok(at) }
}

/// Many formats keep sizes or offsets here, so whatever is not known to be harmless is a reason.
fn check_subfields(mut field: &[u8]) -> Outcome<()> {
    let mut unknown = None;
    while !field.is_empty() {
        let subfield =
            field.get(..4).and_then(|head| field.split_off(..4 + number(head, 2, 2) as usize));
        let Some(subfield) = subfield else {
            return Err(Refusal::left_alone(
                "its extra field is in an unknown format, and may depend on its layout",
            ));
        };
        match &subfield[..2] {
            b"BC" => return Err(Refusal::left_alone("BGZF file, whose index needs its layout")),
            b"RA" => return Err(Refusal::left_alone("dictzip file, whose index needs its layout")),
            name if HARMLESS.contains(&name) => {}
            name => unknown = unknown.or(Some(name)),
        }
    }
    unknown.map_or(Ok(()), |name| {
        Err(Refusal::left_alone(format!(
            "its extra subfield '{}' may depend on its layout",
            shown(name)
        )))
    })
}

/// By apk-v2(5), the tar starts with signatures over the compressed control member, or with that
/// member, whose .PKGINFO has a hash of the compressed data member.
fn is_alpine(stream: &[u8]) -> bool {
    const RECORD: usize = 512;
    const ENOUGH: usize = 64 * RECORD;
    let mut tar = Vec::new();
    // Any fault is met again, and reported, when the member itself is read.
    let _ = Inflater::new().feed(stream, |event| {
        if let Event::Content { bytes, .. } = event {
            tar.extend_from_slice(&bytes[..bytes.len().min(ENOUGH)]);
        }
        if tar.len() < ENOUGH { Ok(()) } else { Err(Error::Cancelled) }
    });
    let mut rest = &tar[..];
    while let Some(header) = rest.get(..RECORD) {
        let name = header.strip_prefix(b"./").unwrap_or(header);
        let digits = header[124..136].iter().filter(|digit| digit.is_ascii_digit());
        let size = digits.fold(0u64, |size, digit| 8 * size + u64::from(digit - b'0'));
        if name.starts_with(b".SIGN.") || name.starts_with(b".PKGINFO\0") {
            return true;
        }
        if !name.starts_with(b".") && !b"xg".contains(&header[156]) {
            break;
        }
        rest = rest
            .get(RECORD + (size.min(ENOUGH as u64) as usize).next_multiple_of(RECORD)..)
            .unwrap_or_default();
    }
    false
}
