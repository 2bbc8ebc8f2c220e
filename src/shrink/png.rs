//! PNG and APNG: an image's zlib stream lies in a row of IDAT chunks, and each later frame's in a row
//! of fdAT chunks. Text and colour profiles have streams of their own.

use super::bytes::{Sink, Source, Spool};
use super::job::{Job, Pass};
use super::refusal::{Outcome, Refusal};
use super::stream::Flushes;
use super::zlib;
use crate::base::error::Error;
use crate::base::memory;
use arrayvec::ArrayVec;
use std::fmt;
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
            .map_err(|refusal| refusal.within(format_args!("the chunk at offset {at}")))?;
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
        check().map_err(|refusal| refusal.within(Place(kind, at))).map(|()| chunk)
    }

    fn end(&self) -> u64 {
        self.data.end + 4
    }
}

/// A chunk's kind and offset, in a message.
struct Place([u8; 4], u64);

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} at offset {}", self.0.escape_ascii(), self.1)
    }
}

fn check_kind(kind: &[u8; 4]) -> Outcome<()> {
    Err(Refusal::left_alone(match kind {
        b"CgBI" => "Apple's CgBI variant, which is not standard PNG",
        b"iDOT" => "its iDOT chunk holds offsets into the compressed data",
        b"dSIG" => "its dSIG chunk signs the compressed data",
        b"caBX" => "its caBX chunk holds a C2PA manifest, which signs the compressed data",
        _ if KNOWN.contains(&kind) => return Ok(()),
        // The first letter says whether a chunk is optional, and the last whether it is safe to copy.
        _ if kind[0].is_ascii_lowercase() && kind[3].is_ascii_lowercase() => return Ok(()),
        _ => {
            return Err(Refusal::left_alone(format_args!(
                "its {} chunk is unknown, and marked as depending on the image data",
                kind.escape_ascii()
            )));
        }
    }))
}

/// Returns where IEND ends.
pub fn shrink(job: &mut Job, sink: Sink) -> Outcome<u64> {
    let (source, mut at, mut seen_image) = (job.source, SIGNATURE.len() as u64, false);
    sink(SIGNATURE)?;
    loop {
        let chunk = Chunk::read(source, at, &mut |_| Ok(()))?;
        check_kind(&chunk.kind)?;
        if &chunk.kind == b"IDAT" && std::mem::replace(&mut seen_image, true) {
            return Err(Refusal::corrupt("the IDAT chunks are not all in a row")
                .within(Place(chunk.kind, at)));
        }
        at = match &chunk.kind {
            b"IDAT" | b"fdAT" => shrink_row(job, chunk.kind, at, sink)?,
            b"zTXt" | b"iTXt" | b"iCCP" => {
                shrink_metadata(job, &chunk, sink).map(|()| chunk.end())?
            }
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
        let mut number = ArrayVec::<u8, 4>::new();
        let chunk = Chunk::read(source, end, &mut |bytes| {
            let (head, rest) =
                bytes.split_at(if numbered { bytes.len().min(4 - number.len()) } else { 0 });
            number.extend(head.iter().copied());
            stream.write(rest)
        })?;
        if numbered {
            let number = number
                .into_inner()
                .map_err(|_| Refusal::corrupt("no sequence number").within(Place(kind, end)))?;
            memory::push(&mut numbers, number)?;
        }
        if numbers.len() > MOST_FRAME_CHUNKS {
            return Err(Refusal::left_alone(format_args!(
                "a frame has over {MOST_FRAME_CHUNKS} chunks, which is the limit"
            )));
        }
        end = chunk.end();
    }
    let shorter =
        zlib::shrink(job, &stream, Flushes::Drop).map_err(|refusal| match refusal.error() {
            Error::Cancelled | Error::TooMany => refusal,
            _ => refusal.within(Place(kind, start)),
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
        write_chunk(kind, number.len() as u64 + part.end - part.start, sink, |sink| {
            sink(number)?;
            new.source().copy(part, sink)
        })?;
    }
    Ok(end)
}

/// Rewrites a chunk of text or a colour profile. Readers pass over one that is damaged, so it is
/// copied as it is.
fn shrink_metadata(job: &mut Job, chunk: &Chunk, sink: Sink) -> Outcome<()> {
    let source = job.source;
    // libpng drops a shorter chunk.
    let least = if &chunk.kind == b"iCCP" { 92 } else { 14 };
    let mut attempt = || {
        let Some(start) = stream_start(source, chunk)? else { return Ok(None) };
        let mut stream = Spool::default();
        source.copy(start..chunk.data.end, &mut |bytes| stream.write(bytes))?;
        let shorter = zlib::shrink(job, &stream, Flushes::Drop)?;
        Ok::<_, Refusal>(shorter.map(|shorter| (chunk.data.start..start, shorter)))
    };
    match attempt() {
        Ok(Some((head, shorter))) if head.end - head.start + shorter.length() >= least => {
            write_chunk(chunk.kind, head.end - head.start + shorter.length(), sink, |sink| {
                source.copy(head, sink)?;
                shorter.copy(sink)
            })
        }
        Err(refusal) if !refusal.is_damage() && refusal.error() != Error::LeftAlone => Err(refusal),
        _ => source.copy(chunk.data.start - 8..chunk.end(), sink),
    }
}

/// Where the zlib stream in a zTXt, iTXt or iCCP chunk starts, if it has one.
fn stream_start(source: &dyn Source, chunk: &Chunk) -> Outcome<Option<u64>> {
    let after_text = |start| source.after_zero(start..chunk.data.end);
    let method = after_text(chunk.data.start)?;
    Ok(match (&chunk.kind, &source.read(method, 2)?[..]) {
        // A flag and the method, then a language and a translated keyword.
        (b"iTXt", [1, 0]) => Some(after_text(after_text(method + 2)?)?),
        (b"zTXt" | b"iCCP", [0, _]) => Some(method + 1),
        _ => None,
    })
}

fn write_chunk(
    kind: [u8; 4],
    length: u64,
    sink: Sink,
    data: impl FnOnce(Sink) -> Outcome<()>,
) -> Outcome<()> {
    sink(&(length as u32).to_be_bytes())?;
    let mut crc = crc32fast::Hasher::new();
    let summed = &mut |bytes: &[u8]| {
        crc.update(bytes);
        sink(bytes)
    };
    summed(&kind)?;
    data(summed)?;
    sink(&crc.finalize().to_be_bytes())
}
