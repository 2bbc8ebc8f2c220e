//! The real compressors that check an order, and that write a compressed tar.

use super::decoding::LARGEST_ZSTD_LOG;
use crate::failure::Failure;
use crate::tar_reader::Sink;
use optpart::{Encoder, Framing, Param};
use std::fmt;
use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::Path;

/// Gives all of some input, as often as it is asked to.
pub type Produce<'a> = &'a (dyn Fn(Sink) -> Result<(), Failure> + Sync);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Program {
    Optgzip,
    Zlib,
    /// In pieces that are each compressed alone, so it is good only for measuring.
    Libdeflate,
    Bzip2,
    Zstd,
    Xz,
}

#[derive(Clone, Copy)]
pub struct Compressor {
    pub program: Program,
    pub level: u32,
    /// `None` leaves it to the level.
    pub window: Option<u64>,
    /// The length of the input, if it is known. zstd fits its tables to that, as its command does.
    pub length: Option<u64>,
    pub threads: i64,
}

impl Program {
    /// The one that a file's name asks for, if any.
    pub fn for_name(path: &Path) -> Result<Option<Self>, Failure> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Ok(Some(match &extension.to_lowercase()[..] {
            "gz" | "tgz" => Self::Optgzip,
            "bz2" | "tbz" | "tbz2" | "tb2" => Self::Bzip2,
            "zst" | "tzst" | "zstd" => Self::Zstd,
            "xz" | "txz" => Self::Xz,
            "z" | "taz" | "lz" | "tlz" | "lz4" | "lzma" | "lzo" | "br" | "zip" | "7z" => {
                return Err(format!("cannot write .{extension}; pipe the output to its compressor, or name a .gz, .bz2, .xz or .zst file").into());
            }
            _ => return Ok(None),
        }))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Optgzip => "optgzip",
            Self::Zlib => "zlib",
            Self::Libdeflate => "libdeflate",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
        }
    }

    pub fn levels(self) -> RangeInclusive<u32> {
        match self {
            Self::Optgzip | Self::Libdeflate => 1..=12,
            Self::Zlib | Self::Bzip2 => 1..=9,
            Self::Zstd => 1..=22,
            Self::Xz => 0..=9,
        }
    }

    /// The largest window that it can be given, if it has a choice of long ones.
    pub fn largest_window(self) -> Option<u64> {
        match self {
            Self::Zstd => Some(1 << LARGEST_ZSTD_LOG),
            Self::Xz => Some(1536 << 20),
            _ => None,
        }
    }

    pub fn usual_level(self) -> u32 {
        match self {
            Self::Optgzip | Self::Zlib | Self::Bzip2 => 9,
            Self::Libdeflate | Self::Xz => 6,
            Self::Zstd => 3,
        }
    }
}

impl fmt::Display for Compressor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} -{}", self.program.name(), self.level)
    }
}

fn feed<W: Write>(mut encoder: W, produce: Produce) -> Result<W, Failure> {
    produce(&mut |bytes| Ok(encoder.write_all(bytes)?)).map(|()| encoder)
}

impl Compressor {
    /// At its usual level, with that level's window.
    pub fn new(program: Program) -> Self {
        Self { program, level: program.usual_level(), window: None, length: None, threads: 1 }
    }

    /// The same with the window that its input was compressed with, if that is larger than its level's
    /// and it has not been given one.
    pub fn keeping(self, input_window: Option<u64>) -> Self {
        let kept =
            input_window.zip(self.program.largest_window()).map(|(window, most)| window.min(most));
        Self { window: self.window.or(kept.filter(|&window| window > self.reach())), ..self }
    }

    /// What `zstd -d` has to be given, if it would refuse this one's output by default.
    pub fn flag_for_decoding(&self) -> Option<String> {
        let log = self.reach().min(self.length?).next_power_of_two().ilog2();
        (self.program == Program::Zstd && log > 27).then(|| format!("--long={log}"))
    }

    /// How far back it finds repeats in a long input, in bytes.
    pub fn reach(&self) -> u64 {
        self.window.unwrap_or(match (self.program, self.level) {
            (Program::Optgzip | Program::Zlib | Program::Libdeflate, _) => 32 << 10,
            (Program::Bzip2, level) => 100_000 * u64::from(level),
            (Program::Zstd, level @ ..=2) => 256 << 10 << level,
            (Program::Zstd, 3..=8) => 2 << 20,
            (Program::Zstd, 9..=16) => 4 << 20,
            (Program::Zstd, 17..=19) => 8 << 20,
            (Program::Zstd, level) => 32 << 20 << (level - 20),
            (Program::Xz, 0) => 256 << 10,
            (Program::Xz, level) => [1, 2, 4, 4, 8, 8, 16, 32, 64][level as usize - 1] << 20,
        })
    }

    pub fn compress(&self, produce: Produce, output: &mut dyn Write) -> Result<(), Failure> {
        match self.program {
            Program::Optgzip => {
                let mut encoder = Encoder::new(output);
                encoder.set(Param::Level, self.level.into())?;
                encoder.set(Param::Threads, self.threads)?;
                encoder.set(Param::Framing, Framing::Gzip as i64)?;
                feed(encoder, produce)?.finish()?;
            }
            Program::Zlib => {
                let bits = self.reach().next_power_of_two().ilog2().clamp(9, 15);
                let level = flate2::Compression::new(self.level);
                let state = flate2::Compress::new_gzip(level, bits as u8);
                let encoder = flate2::write::ZlibEncoder::new_with_compress(output, state);
                feed(encoder, produce)?.finish()?;
            }
            Program::Libdeflate => libdeflate(produce, output)?,
            Program::Bzip2 => {
                let level = libbz2::Compression::new(self.level);
                feed(libbz2::write::BzEncoder::new(output, level), produce)?.finish()?;
            }
            Program::Zstd => {
                feed(self.zstd_encoder(output)?, produce)?.finish()?;
            }
            Program::Xz => {
                let encoder = liblzma::write::XzEncoder::new_stream(output, self.xz_stream()?);
                feed(encoder, produce)?.finish()?;
            }
        }
        Ok(())
    }

    fn zstd_encoder<W: Write>(&self, output: W) -> io::Result<zstd::Encoder<'static, W>> {
        let mut encoder = zstd::Encoder::new(output, self.level as i32)?;
        encoder.include_checksum(true)?;
        encoder.set_pledged_src_size(self.length)?;
        if let Some(window) = self.window {
            encoder.window_log(window.next_power_of_two().ilog2().max(10))?;
            // A level's tables hold too little for a larger window than its own.
            encoder.long_distance_matching(window > Self { window: None, ..*self }.reach())?;
        }
        Ok(encoder)
    }

    fn xz_stream(&self) -> Result<liblzma::stream::Stream, liblzma::stream::Error> {
        use liblzma::stream::{Check, Filters, LzmaOptions, Stream};
        let mut options = LzmaOptions::new_preset(self.level)?;
        options.dict_size(self.reach().max(4096) as u32);
        Stream::new_stream_encoder(Filters::new().lzma2(&options), Check::Crc64)
    }
}

fn libdeflate(produce: Produce, output: &mut dyn Write) -> Result<(), Failure> {
    const PIECE: usize = 2 << 20;
    let mut compressor = libdeflater::Compressor::default();
    let (mut piece, mut packed) = (Vec::new(), vec![0; compressor.deflate_compress_bound(PIECE)]);
    let mut pack = |piece: &mut Vec<u8>| -> Result<(), Failure> {
        let length = compressor.deflate_compress(piece, &mut packed)?;
        piece.clear();
        Ok(output.write_all(&packed[..length])?)
    };
    produce(&mut |mut bytes| {
        while let Some(rest_of_piece) = bytes.split_off(..PIECE - piece.len()) {
            piece.extend_from_slice(rest_of_piece);
            pack(&mut piece)?;
        }
        piece.extend_from_slice(bytes);
        Ok(())
    })?;
    pack(&mut piece)
}
