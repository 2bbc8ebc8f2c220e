//! What stands before a zip. It is harmless only if it is a script or a program that finds the zip
//! as any reader does, from its end.

use super::executable;
use crate::shrink::bytes::Source;
use crate::shrink::job::Job;
use crate::shrink::refusal::{Outcome, Refusal};
use std::ops::Range;

const LONGEST_SCRIPT: u64 = 1 << 20;

/// Formats that hold a zip, and sign it or record its length: an offset, the bytes there, and why.
const WRAPPERS: [(usize, &[u8], &str); 9] = [
    (0, b"Cr24", "a Chrome extension, whose signature covers the zip"),
    (0, b"\x0c\x04\x01ed25519ph", "signed with zipsign, which covers the whole zip"),
    (0, b"!<arch>\n", "an ar archive, which records the zip's length"),
    (0, b"RIFF", "a RIFF file, which records the zip's length"),
    (0, b"%PDF-", "a PDF, which records offsets"),
    (0, b"07070", "a cpio archive, which records the zip's length"),
    (
        0,
        b"\xca\xfe\xba",
        "a universal executable, which records its parts' lengths and may be signed",
    ),
    (16, b"{\"files\"", "an Electron asar, which records the zip's length"),
    (257, b"ustar", "a tar archive, which records the zip's length"),
];

/// A script that names one of these may check what follows it.
const CHECKERS: [&[u8]; 9] = [
    b"cksum",
    b"md5",
    b"sha1",
    b"sha2",
    b"sha5",
    b"shasum",
    b"gpg",
    b"openssl",
    b"__halt_compiler",
];

/// Refuses a file of a format that is known to depend on a zip in it.
pub fn check_wrapper(source: &dyn Source) -> Outcome<()> {
    let head = source.peek(0, 512)?;
    // A zip's first entry can hold anything at those offsets.
    if head.starts_with(b"PK\x03\x04") {
        return Ok(());
    }
    let is_wrapper =
        |&&(at, magic, _): &&(usize, &[u8], &str)| head.get(at..at + magic.len()) == Some(magic);
    if let Some((_, _, why)) = WRAPPERS.iter().find(is_wrapper) {
        return Err(Refusal::left_alone(why));
    }
    match executable::read(source)? {
        Some(program) if program.is_signed => {
            Err(Refusal::left_alone("a signed executable, whose signature covers the zip"))
        }
        _ => Ok(()),
    }
}

/// `zip` is where the zip lies in the job's file.
pub fn check(job: &Job, zip: Range<u64>) -> Outcome<()> {
    let program_end = match executable::read(job.source)? {
        Some(program) if program.end > zip.start => {
            return Err(Refusal::left_alone("an executable whose headers record the zip's length"));
        }
        program => program.map_or(0, |program| program.end),
    };
    if zip.start - program_end <= LONGEST_SCRIPT {
        let rest = job.source.read(program_end, (zip.start - program_end) as usize)?;
        let zeros =
            if program_end > 0 { rest.iter().take_while(|&&byte| byte == 0).count() } else { 0 };
        // The two markers start a zip that was to be split, and then fitted in one part.
        if matches!(&rest[zeros..], b"" | b"PK00" | b"PK\x07\x08")
            || is_harmless_script(&rest[zeros..], &zip)
        {
            return Ok(());
        }
    }
    job.suspect("unknown data stands before the zip, and may depend on its bytes")
}

fn is_harmless_script(script: &[u8], zip: &Range<u64>) -> bool {
    let names =
        |word: &&[u8]| script.windows(word.len()).any(|text| text.eq_ignore_ascii_case(word));
    let has_length = script
        .split(|byte| !byte.is_ascii_digit())
        .filter_map(|digits| str::from_utf8(digits).ok()?.parse().ok())
        .any(|number: u64| number == zip.end || number == zip.end - zip.start);
    script.starts_with(b"#!") && !script.contains(&0) && !has_length && !CHECKERS.iter().any(names)
}
