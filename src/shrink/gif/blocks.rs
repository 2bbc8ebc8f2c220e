//! Finds a GIF's frames, and refuses a file that has a part which could not be moved or rewritten.

use super::decoder::Decoder;
use super::sub_blocks::Reader;
use crate::base::error::Error;
use crate::shrink::bytes::{Source, number};
use crate::shrink::embedded;
use crate::shrink::job::Job;
use crate::shrink::refusal::{Outcome, Refusal};
use std::ops::Range;

const HEADER_BYTES: usize = 13;
const DESCRIPTOR_BYTES: usize = 9;
const EXTENSION: u8 = 0x21;
const IMAGE: u8 = 0x2c;
const TRAILER: u8 = 0x3b;
/// What follows the byte `EXTENSION` in two applications' extensions.
const C2PA: &[u8] = b"\xff\x0bC2PA_GIF";
const XMP: &[u8] = b"\xff\x0bXMP Data";
/// After a frame's last pixel, this many bytes hold a clear code and the end code.
const CLOSING_BYTES: usize = 3;

pub struct Frame {
    /// Where its sub-blocks lie in the file, with the empty one that ends them.
    pub data: Range<u64>,
    pub code_size: u8,
    pub pixels: u64,
}

/// Goes through the blocks that follow the file's header.
pub struct Blocks<'a> {
    source: &'a dyn Source,
    reader: Reader<'a>,
    has_ended: bool,
}

impl<'a> Blocks<'a> {
    pub fn new(source: &'a dyn Source) -> Outcome<Self> {
        let start = HEADER_BYTES as u64 + palette_bytes(source.read(0, HEADER_BYTES)?[10]);
        if start > source.length() {
            return Err(Error::Truncated.into());
        }
        embedded::check(source, 0..start)?;
        Ok(Self { source, reader: Reader::new(source, start), has_ended: false })
    }

    /// Where the blocks that have been read end.
    pub fn offset(&self) -> u64 {
        self.reader.offset()
    }

    pub fn next_frame(&mut self) -> Outcome<Option<Frame>> {
        // Many writers leave the trailer out, and decoders do without it.
        while !self.has_ended && self.reader.offset() < self.source.length() {
            let start = self.reader.offset();
            match self.reader.byte()? {
                TRAILER => self.has_ended = true,
                EXTENSION => {
                    self.reader.byte()?;
                    self.reader.skip_sub_blocks()?;
                    self.check_extension(start + 1..self.reader.offset())?;
                }
                IMAGE => return self.read_frame().map(Some),
                other => {
                    return Err(Refusal::left_alone(format_args!(
                        "the byte {other:#04x} at offset {start} starts no block of a GIF"
                    )));
                }
            }
        }
        Ok(None)
    }

    fn check_extension(&self, range: Range<u64>) -> Outcome<()> {
        let name = self.source.peek(range.start, C2PA.len())?;
        if name == C2PA {
            return Err(Refusal::left_alone(
                "it holds a C2PA manifest, which signs the compressed data",
            ));
        }
        if name == XMP && self.source.contains(range.clone(), embedded::PROVENANCE)? {
            return Err(embedded::points_to_a_manifest());
        }
        embedded::check(self.source, range)
    }

    fn read_frame(&mut self) -> Outcome<Frame> {
        let descriptor = self.source.read(self.reader.offset(), DESCRIPTOR_BYTES)?;
        let pixels = number(&descriptor, 4, 2) * number(&descriptor, 6, 2);
        let palette_start = self.reader.offset() + DESCRIPTOR_BYTES as u64;
        self.reader.skip(DESCRIPTOR_BYTES as u64 + palette_bytes(descriptor[8]));
        let (code_size, start) = (self.reader.byte()?, self.reader.offset());
        embedded::check(self.source, palette_start..start)?;
        self.reader.skip_sub_blocks()?;
        Ok(Frame { data: start..self.reader.offset(), code_size, pixels })
    }
}

impl Frame {
    /// Refuses the frame unless all decoders would read it alike, and nothing but its pixels would be lost.
    /// Returns whether it has a deferred clear.
    pub fn check(&self, job: &Job) -> Outcome<bool> {
        let Self { code_size, pixels, .. } = *self;
        match code_size {
            2..=8 => {}
            1 => {
                return Err(Refusal::left_alone(
                    "its code size is 1, which decoders read in different ways",
                ));
            }
            _ => {
                return Err(Refusal::left_alone(format_args!(
                    "its code size is {code_size}, not 2 to 8"
                )));
            }
        }
        let mut reader = Reader::new(job.source, self.data.start);
        let (mut decoder, mut found) = (Decoder::new(&mut reader, code_size), 0);
        while found < pixels {
            let Some(length) = decoder.skip_string()? else {
                return Err(Refusal::left_alone(format_args!(
                    "it has only {found} of its {pixels} pixels, and decoders fill the rest in different ways"
                )));
            };
            found += length as u64;
        }
        let defers = decoder.has_deferred();
        if !decoder.only_zeros_after(CLOSING_BYTES)? {
            job.suspect("more data follows its last pixel, and would be lost")?;
        }
        Ok(defers)
    }
}

/// The length of the palette that follows a header or a descriptor with these flags.
fn palette_bytes(flags: u8) -> u64 {
    if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) }
}
