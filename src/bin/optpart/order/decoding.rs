//! Reads a tar that is compressed with gzip, bzip2, xz or zstd.

use crate::tar_reader;
use flate2::bufread::GzDecoder;
use libbz2::bufread::BzDecoder;
use liblzma::bufread::XzDecoder;
use std::io::{self, BufRead, BufReader, Read};

/// How many of a file's first bytes tell its format, and its window.
pub const MAGIC_LENGTH: u64 = tar_reader::RECORD as u64;
/// zstd's largest window, which `--long=31` asks for, as a power of two.
pub const LARGEST_ZSTD_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };
const UNREAD_FORMATS: [(&[u8], &str); 7] = [
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"LZIP\x01", "lzip"),
    (b"\x89LZO", "lzop"),
    (b"\x5d\0\0", "lzma"),
    (b"\x1f\x9d", "compress (.Z)"),
    (b"PK\x03\x04", "zip"),
    (b"7z\xbc\xaf", "7z"),
];

#[derive(Clone, Copy)]
pub enum Format {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

/// The name of the file's format, if it is a known one that is not read here.
pub fn unread_format(magic: &[u8]) -> Option<&'static str> {
    let found = UNREAD_FORMATS.iter().find(|(start, _)| magic.starts_with(start));
    found.filter(|_| !tar_reader::starts(magic)).map(|&(_, name)| name)
}

impl Format {
    pub fn of(magic: &[u8]) -> Option<Self> {
        match magic {
            _ if tar_reader::starts(magic) => None,
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', _, b'1' | 0x17, b'A' | b'r', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which pzstd starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// The window that a file of this format was written with, if the format lets it be chosen.
    pub fn window(self, magic: &[u8]) -> Option<u64> {
        match self {
            Self::Gzip | Self::Bzip2 => None,
            Self::Xz => xz_window(magic),
            Self::Zstd => zstd_window(magic),
        }
    }

    pub fn decode<'a>(self, input: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        let part = Some(Part::start(self, input)?);
        Ok(Box::new(BufReader::new(Parts { format: self, part })))
    }
}

/// The dictionary of LZMA2, which is the last filter in the first block's header.
fn xz_window(file: &[u8]) -> Option<u64> {
    const STREAM_HEADER: usize = 12;
    let block = file.get(STREAM_HEADER..)?;
    let before_checksum = block.get(..4 * usize::from(*block.first()?))?;
    before_checksum.windows(3).rev().find_map(|filter| match *filter {
        [0x21, 1, size @ ..=40] => Some(u64::from(2 | size & 1) << (size / 2 + 11)),
        _ => None,
    })
}

/// That of the first frame, by RFC 8878. A frame that fits its window gives only its own length.
fn zstd_window(file: &[u8]) -> Option<u64> {
    const SINGLE_SEGMENT: u8 = 0x20;
    match *file {
        [0x50..=0x5f, _, _, _, length, 0, 0, 0, ref rest @ ..] => {
            zstd_window(rest.get(length.into()..)?)
        }
        [0x28, _, _, _, flags, size, ..] if flags & SINGLE_SEGMENT == 0 => {
            Some((8 + u64::from(size & 7)) << (7 + (size >> 3)))
        }
        _ => zstd::zstd_safe::get_frame_content_size(file).ok()?,
    }
}

/// One of gzip's members, zstd's frames or the others' streams. A file may have several.
enum Part<R> {
    Gzip(GzDecoder<R>),
    Bzip2(BzDecoder<R>),
    Xz(XzDecoder<R>),
    Zstd(zstd::Decoder<'static, R>),
}

impl<R: BufRead> Part<R> {
    fn start(format: Format, input: R) -> io::Result<Self> {
        Ok(match format {
            Format::Gzip => Self::Gzip(GzDecoder::new(input)),
            Format::Bzip2 => Self::Bzip2(BzDecoder::new(input)),
            Format::Xz => Self::Xz(XzDecoder::new(input)),
            Format::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(LARGEST_ZSTD_LOG)?;
                Self::Zstd(decoder)
            }
        })
    }

    fn decoder(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
            Self::Xz(decoder) => decoder,
            Self::Zstd(decoder) => decoder,
        }
    }

    fn into_input(self) -> R {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
        }
    }
}

/// Decodes one part after another, and takes zeros after one for the padding that tar programs add.
struct Parts<R> {
    format: Format,
    /// `None` at the end.
    part: Option<Part<R>>,
}

impl<R: BufRead> Read for Parts<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut part) = self.part.take() {
            let count = part.decoder().read(buffer);
            if !matches!(count, Ok(0)) || buffer.is_empty() {
                self.part = Some(part);
                return count;
            }
            let mut rest = part.into_input();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            if !rest.fill_buf()?.is_empty() {
                self.part = Some(Part::start(self.format, rest)?);
            }
        }
        Ok(0)
    }
}
