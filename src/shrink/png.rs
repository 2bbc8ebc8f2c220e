//! PNG and APNG: an image's zlib stream lies in a row of IDAT chunks, and each later frame's in a row
//! of fdAT chunks.

use super::bytes::{Sink, Source, Spool};
use super::job::{Job, Pass};
use super::refusal::{Outcome, Refusal};
use super::zlib;
use crate::error::Error;
use crate::memory;
use std::ops::Range;

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const LONGEST_CHUNK: u64 = (1 << 31) - 1;
const MOST_FRAME_CHUNKS: usize = 1 << 22;

/// The chunks that the specification marks as unsafe to copy, and that depend on the pixels alone.
const KNOWN: [&[u8; 4]; 23] = [
    b"IHDR", b"PLTE", b"IDAT", b"IEND", b"acTL", b"fcTL", b"fdAT", b"tRNS", b"cHRM", b"gAMA",
    b"iCCP", b"sBIT", b"sRGB", b"cICP", b"mDCV", b"cLLI", b"bKGD", b"hIST", b"sPLT", b"tIME",
    b"pCAL", b"sCAL", b"sTER",
];

struct Chunk {
    kind: [u8; 4],
    data: Range<u64>,
}

impl Chunk {
    /// Reads a chunk, checks it, and gives its data to `sink`.
    fn read(source: &dyn Source, at: u64, sink: Sink) -> Outcome<Self> {
        let head = source
            .read(at, 8)
            .map_err(|refusal| refusal.within(format!("the chunk at offset {at}").as_bytes()))?;
        let (length, kind) = (u32::from_be_bytes(head.as_chunks().0[0]), head.as_chunks().0[1]);
        let chunk = Self { kind, data: at + 8..at + 8 + u64::from(length) };
        let mut check = || {
            if !kind.iter().all(u8::is_ascii_alphabetic) || u64::from(length) > LONGEST_CHUNK {
                return Err(Refusal::corrupt("invalid chunk"));
            }
            let (found, mut crc) = (source.read(chunk.data.end, 4)?, crc32fast::Hasher::new());
            crc.update(&kind);
            source.copy(chunk.data.clone(), &mut |bytes| {
                crc.update(bytes);
                sink(bytes)
            })?;
            if found == crc.finalize().to_be_bytes() {
                Ok(())
            } else {
                Err(Refusal::corrupt("crc error"))
            }
        };
        check().map_err(|refusal| refusal.within(&named(kind, at))).map(|()| chunk)
    }

    fn end(&self) -> u64 {
        self.data.end + 4
    }
}

fn named(kind: [u8; 4], at: u64) -> Vec<u8> {
    [&kind[..], format!(" at offset {at}").as_bytes()].concat()
}

fn objection(kind: &[u8; 4]) -> Option<String> {
    Some(match kind {
        b"CgBI" => "Apple's CgBI variant, which is not standard PNG".into(),
        b"iDOT" => "its iDOT chunk holds offsets into the compressed data".into(),
        b"dSIG" => "its dSIG chunk signs the compressed data".into(),
        b"caBX" => "its caBX chunk holds a C2PA manifest, which signs the compressed data".into(),
        // The first letter says whether a chunk is optional, and the last whether it is safe to copy.
        _ if KNOWN.contains(&kind) => return None,
        _ if kind[0].is_ascii_lowercase() && kind[3].is_ascii_lowercase() => return None,
        _ => format!(
            "its {} chunk is unknown, and marked as depending on the image data",
            kind.escape_ascii()
        ),
    })
}

/// Returns where IEND ends.
pub fn shrink(job: &mut Job, sink: Sink) -> Outcome<u64> {
    let (source, mut at, mut seen_image) = (job.source, SIGNATURE.len() as u64, false);
    sink(SIGNATURE)?;
    loop {
        let chunk = Chunk::read(source, at, &mut |_| Ok(()))?;
        if let Some(why) = objection(&chunk.kind) {
            return Err(Refusal::left_alone(why));
        }
        if &chunk.kind == b"IDAT" && std::mem::replace(&mut seen_image, true) {
            return Err(Refusal::corrupt("the IDAT chunks are not all in a row")
                .within(&named(chunk.kind, at)));
        }
        at = match &chunk.kind {
            b"IDAT" | b"fdAT" => shrink_row(job, chunk.kind, at, sink)?,
            _ => source.copy(at..chunk.end(), sink).map(|()| chunk.end())?,
        };
        if &chunk.kind == b"IEND" {
            return Ok(at);
        }
    }
}

/// Rewrites the row of chunks that starts at `start`, and returns where it ends. IDAT chunks become
/// one. A frame keeps its number of chunks, so that every sequence number stays.
fn shrink_row(job: &mut Job, kind: [u8; 4], start: u64, sink: Sink) -> Outcome<u64> {
    let (source, numbered) = (job.source, &kind == b"fdAT");
    let (mut end, mut stream, mut numbers) = (start, Spool::default(), Vec::<[u8; 4]>::new());
    while source.peek(end + 4, 4)? == kind {
        let mut number = Vec::new();
        let chunk = Chunk::read(source, end, &mut |bytes| {
            let (head, rest) =
                bytes.split_at(if numbered { bytes.len().min(4 - number.len()) } else { 0 });
            number.extend_from_slice(head);
            stream.write(rest)
        })?;
        if numbered {
            let number = number
                .try_into()
                .map_err(|_| Refusal::corrupt("no sequence number").within(&named(kind, end)))?;
            memory::push(&mut numbers, number)?;
        }
        if numbers.len() > MOST_FRAME_CHUNKS {
            return Err(Refusal::left_alone(format!(
                "a frame has over {MOST_FRAME_CHUNKS} chunks, which is the limit"
            )));
        }
        end = chunk.end();
    }
    let shorter = zlib::shrink(job, &stream, false).map_err(|refusal| match refusal.error() {
        Error::Cancelled | Error::TooMany => refusal,
        _ => refusal.within(&named(kind, start)),
    })?;
    let new = shorter.as_ref().unwrap_or(&stream);
    let count = if numbered { numbers.len() as u64 } else { new.length().div_ceil(LONGEST_CHUNK) };
    // Joining IDAT chunks gains by itself.
    if job.pass == Pass::Check || (numbered && (shorter.is_none() || new.length() < count)) {
        return source.copy(start..end, sink).map(|()| end);
    }
    for index in 0..count {
        let border =
            |index: u64| (u128::from(new.length()) * u128::from(index) / u128::from(count)) as u64;
        let (part, number) = (
            border(index)..border(index + 1),
            numbers.get(index as usize).map_or(&[][..], |number| number),
        );
        sink(&((part.end - part.start) as u32 + number.len() as u32).to_be_bytes())?;
        let mut crc = crc32fast::Hasher::new();
        let summed = &mut |bytes: &[u8]| {
            crc.update(bytes);
            sink(bytes)
        };
        summed(&[&kind, number].concat())?;
        new.source().copy(part, summed)?;
        sink(&crc.finalize().to_be_bytes())?;
    }
    Ok(end)
}
