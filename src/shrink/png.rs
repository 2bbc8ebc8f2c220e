//! PNG and APNG: an image's zlib stream lies in a row of IDAT chunks, and each later frame's in fdAT
//! chunks, between which others may stand. Text and colour profiles have streams of their own.

use super::bytes::{Sink, Source, Spool};
use super::embedded::PROVENANCE;
use super::job::{Job, Pass};
use super::refusal::{Outcome, Refusal};
use super::stream::{Flushes, Stream};
use super::{embedded, zlib};
use crate::base::error::Error;
use crate::base::workers;
use std::fmt;
use std::ops::Range;

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const LONGEST_CHUNK: u64 = (1 << 31) - 1;
/// The bytes before the stream's own in an fdAT chunk.
const SEQUENCE_NUMBER: u64 = 4;
const XMP_KEYWORD: &[u8] = b"XML:com.adobe.xmp\0";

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
    /// Reads a chunk, and checks it.
    fn read(source: &dyn Source, at: u64) -> Outcome<Self> {
        let head = source
            .read(at, 8)
            .map_err(|refusal| refusal.within(format_args!("the chunk at offset {at}")))?;
        let (length, kind) = (u32::from_be_bytes(head.as_chunks().0[0]), head.as_chunks().0[1]);
        let chunk = Self { kind, data: at + 8..at + 8 + u64::from(length) };
        let check = || {
            if !kind.iter().all(u8::is_ascii_alphabetic) || u64::from(length) > LONGEST_CHUNK {
                return Err(Refusal::corrupt("invalid chunk"));
            }
            let (found, mut crc) = (source.read(chunk.data.end, 4)?, crc32fast::Hasher::new());
            crc.update(&kind);
            source.copy(chunk.data.clone(), &mut |bytes| {
                crc.update(bytes);
                Ok(())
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

    fn whole(&self) -> Range<u64> {
        self.data.start - 8..self.end()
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
        let chunk = Chunk::read(source, at)?;
        if &chunk.kind == b"IDAT" && std::mem::replace(&mut seen_image, true) {
            return Err(Refusal::corrupt("the IDAT chunks are not all in a row")
                .within(Place(chunk.kind, at)));
        }
        at = match &chunk.kind {
            b"IDAT" | b"fdAT" => shrink_image(job, chunk.kind, at, sink)?,
            _ => pass_on(job, &chunk, sink).map(|()| chunk.end())?,
        };
        if &chunk.kind == b"IEND" {
            return Ok(at);
        }
    }
}

/// For a chunk that holds no part of an image.
fn pass_on(job: &mut Job, chunk: &Chunk, sink: Sink) -> Outcome<()> {
    check_kind(&chunk.kind)?;
    embedded::check(job.source, chunk.whole())?;
    if points_to_manifest(job, chunk)? {
        return Err(embedded::points_to_a_manifest());
    }
    match &chunk.kind {
        b"zTXt" | b"iTXt" | b"iCCP" => shrink_metadata(job, chunk, sink),
        _ => job.source.copy(chunk.whole(), sink),
    }
}

fn points_to_manifest(job: &Job, chunk: &Chunk) -> Outcome<bool> {
    let source = job.source;
    let is_text = matches!(&chunk.kind, b"tEXt" | b"zTXt" | b"iTXt");
    if !is_text || source.peek(chunk.data.start, XMP_KEYWORD.len())? != XMP_KEYWORD {
        return Ok(false);
    }
    let search = || {
        let Some(start) = stream_start(source, chunk)? else {
            return source.contains(chunk.data.clone(), PROVENANCE);
        };
        let (range, most_content) = (start + 2..chunk.data.end, job.allowance());
        let stream =
            Stream { source, range, zlib_window_bits: None, flushes: Flushes::Drop, most_content };
        let text = workers::own(&job.codecs[0])?.decompress(&stream)?;
        text.source().contains(0..text.length(), PROVENANCE)
    };
    // Readers pass over a text that is damaged.
    search().or_else(|refusal| if refusal.is_damage() { Ok(false) } else { Err(refusal) })
}

/// An image's zlib stream, put together from its chunks.
struct Image {
    stream: Spool,
    chunks: u64,
    /// Where the last of them ends.
    end: u64,
}

impl Image {
    fn read(source: &dyn Source, kind: [u8; 4], start: u64) -> Outcome<Self> {
        let (mut image, mut at) = (Self { stream: Spool::default(), chunks: 0, end: start }, start);
        let is_frame = &kind == b"fdAT";
        loop {
            let next = source.peek(at + 4, 4)?;
            if next != kind && (!is_frame || matches!(&next[..], b"fcTL" | b"IEND" | b"IDAT")) {
                return Ok(image);
            }
            let chunk = Chunk::read(source, at)?;
            if chunk.kind == kind {
                let data = chunk.data.start + if is_frame { SEQUENCE_NUMBER } else { 0 };
                if data > chunk.data.end {
                    return Err(Refusal::corrupt("no sequence number").within(Place(kind, at)));
                }
                source.copy(data..chunk.data.end, &mut |bytes| image.stream.write(bytes))?;
                (image.chunks, image.end) = (image.chunks + 1, chunk.end());
            }
            at = chunk.end();
        }
    }
}

/// Rewrites the image whose first chunk is at `start`, and returns where its last ends. IDAT chunks become
/// one. A frame keeps its number of chunks, so that every sequence number stays.
fn shrink_image(job: &mut Job, kind: [u8; 4], start: u64, sink: Sink) -> Outcome<u64> {
    let (source, Image { stream, chunks, end }) =
        (job.source, Image::read(job.source, kind, start)?);
    let shorter =
        zlib::shrink(job, &stream, Flushes::Drop).map_err(|refusal| match refusal.error() {
            Error::Cancelled | Error::TooMany => refusal,
            _ => refusal.within(Place(kind, start)),
        })?;
    let write_part = |new: &Spool, (index, count): (u64, u64), number: &[u8], sink: Sink| {
        let border =
            |index: u64| (u128::from(new.length()) * u128::from(index) / u128::from(count)) as u64;
        let part = border(index)..border(index + 1);
        write_chunk(kind, number.len() as u64 + part.end - part.start, sink, |sink| {
            sink(number)?;
            new.source().copy(part, sink)
        })
    };
    if &kind == b"IDAT" {
        // Joining them gains by itself.
        let new = shorter.as_ref().unwrap_or(&stream);
        let count = if job.pass == Pass::Check { 0 } else { new.length().div_ceil(LONGEST_CHUNK) };
        (0..count).try_for_each(|index| write_part(new, (index, count), &[], sink))?;
        return Ok(end);
    }
    let (mut at, mut index) = (start, 0);
    while at < end {
        let chunk = Chunk::read(source, at)?;
        match &shorter {
            _ if chunk.kind != kind => pass_on(job, &chunk, sink)?,
            Some(new) if new.length() >= chunks => {
                let number = source.read(chunk.data.start, SEQUENCE_NUMBER as usize)?;
                write_part(new, (index, chunks), &number, sink)?;
                index += 1;
            }
            _ => source.copy(chunk.whole(), sink)?,
        }
        at = chunk.end();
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
        _ => source.copy(chunk.whole(), sink),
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
