//! Signs that something covers a gzip file's compressed bytes or their offsets.

use crate::base::error::Error;
use crate::base::memory;
use crate::deflate::format::inflater::{Event, Inflater};
use crate::shrink::bytes::number;
use crate::shrink::job::Job;
use crate::shrink::refusal::{Escaped, Outcome, Refusal};

/// Subfields that describe the original file, and not the compressed one: for Apollo, RISC OS,
/// Macintosh and cpio.
const HARMLESS: [&[u8]; 6] = [b"Ap", b"AP", b"AC", b"RO", b"Mc", b"cp"];
const TAR_RECORD: usize = 512;
/// How much of the content is looked at.
const HEAD: usize = 64 * TAR_RECORD;

/// Many formats keep sizes or offsets here, so whatever is not known to be harmless is a reason.
pub fn check_subfields(job: &Job, mut field: &[u8]) -> Outcome<()> {
    let mut unknown = None;
    while !field.is_empty() {
        let subfield =
            field.get(..4).and_then(|head| field.split_off(..4 + number(head, 2, 2) as usize));
        let Some(subfield) = subfield else {
            return job
                .suspect("its extra field is in an unknown format, and may depend on its layout");
        };
        match &subfield[..2] {
            b"BC" => return Err(Refusal::left_alone("BGZF file, whose index needs its layout")),
            b"RA" => return Err(Refusal::left_alone("dictzip file, whose index needs its layout")),
            // eStargz, mgzip, MiGz, QATzip, pgzip and wget's WARC files.
            name @ (b"SG" | b"IG" | b"MZ" | b"QZ" | b"ZC" | b"sl") => {
                return Err(Refusal::left_alone(format_args!(
                    "its extra subfield '{}' holds compressed sizes or offsets",
                    Escaped(name)
                )));
            }
            name if HARMLESS.contains(&name) => {}
            name => unknown = unknown.or(Some(name)),
        }
    }
    unknown.map_or(Ok(()), |name| {
        job.suspect(format_args!("its extra subfield '{}' may depend on its layout", Escaped(name)))
    })
}

/// `comment` is the start of one, and what follows it.
pub fn check_comment(job: &Job, comment: &[u8]) -> Outcome<()> {
    match comment {
        [0, ..] => Ok(()),
        _ if comment.starts_with(b"untrusted comment: ") => Err(Refusal::left_alone(
            "its comment holds a signify signature, which covers its compressed bytes",
        )),
        _ => job.suspect("it has a comment, which may hold a signature or a checksum"),
    }
}

/// `stream` is the start of the first member's deflate stream.
pub fn check_content(stream: &[u8]) -> Outcome<()> {
    let mut head = memory::with_capacity(HEAD)?;
    let decoded = Inflater::default().feed(stream, |event| {
        if let Event::Content { bytes, .. } = event {
            head.extend_from_slice(&bytes[..bytes.len().min(HEAD - head.len())]);
        }
        if head.len() < HEAD { Ok(()) } else { Err(Error::Cancelled) }
    });
    // Any damage is met again, and reported, when the member itself is read.
    if decoded == Err(Error::Memory) {
        return Err(Error::Memory.into());
    }
    if is_alpine(&head) {
        Err(Refusal::left_alone(
            "Alpine package or index, whose signature covers its compressed bytes",
        ))
    } else if head.starts_with(b"WARC/") || head.starts_with(b"filedesc://") {
        Err(Refusal::left_alone("WARC or ARC file, whose index holds its members' offsets"))
    } else if is_cdx(&head) {
        Err(Refusal::left_alone("CDX index, whose own index may hold its members' offsets"))
    } else {
        Ok(())
    }
}

/// By apk-v2(5), the tar starts with signatures over the compressed control member, or with that
/// member, whose .PKGINFO has a hash of the compressed data member.
fn is_alpine(mut tar: &[u8]) -> bool {
    while let Some(header) = tar.get(..TAR_RECORD) {
        let name = header.strip_prefix(b"./").unwrap_or(header);
        let digits = header[124..136].iter().filter(|digit| digit.is_ascii_digit());
        let size = digits.fold(0u64, |size, digit| 8 * size + u64::from(digit - b'0'));
        if name.starts_with(b".SIGN.") || name.starts_with(b".PKGINFO\0") {
            return true;
        }
        if !name.starts_with(b".") && !b"xg".contains(&header[156]) {
            break;
        }
        let content = (size.min(HEAD as u64) as usize).next_multiple_of(TAR_RECORD);
        tar = tar.get(TAR_RECORD + content..).unwrap_or_default();
    }
    false
}

/// Its lines start with a reversed URL and a time, as in `org,example)/page 20240101120000`.
fn is_cdx(text: &[u8]) -> bool {
    let mut words = text.split(|&byte| byte == b' ');
    words
        .next()
        .is_some_and(|url| url.windows(2).any(|pair| pair == b")/") && !url.contains(&b'\n'))
        && words.next().is_some_and(|time| time.len() == 14 && time.iter().all(u8::is_ascii_digit))
}
