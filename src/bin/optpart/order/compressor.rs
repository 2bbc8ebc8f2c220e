//! The real compressors that check an order, and that write a compressed tar.

use crate::failure::Failure;
use crate::tar_reader::Sink;
use optpart::{Encoder, Framing, Param};
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

/// Gives all of some input, as often as it is asked to.
pub type Produce<'a> = &'a (dyn Fn(Sink) -> Result<(), Failure> + Sync);

/// A window of `None` is the compressor's own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compressor {
    Optgzip {
        threads: i64,
    },
    Zlib {
        window: Option<u64>,
    },
    /// In pieces that are each compressed alone, so it is good only for measuring.
    Libdeflate,
    Bzip2 {
        level: u32,
    },
    Zstd {
        window: Option<u64>,
    },
    Xz {
        window: Option<u64>,
    },
}

impl fmt::Display for Compressor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optgzip { .. } => write!(formatter, "optgzip -9"),
            Self::Zlib { .. } => write!(formatter, "zlib -9"),
            Self::Libdeflate => write!(formatter, "libdeflate -6"),
            Self::Bzip2 { level } => write!(formatter, "bzip2 -{level}"),
            Self::Zstd { .. } => write!(formatter, "zstd -3"),
            Self::Xz { .. } => write!(formatter, "xz -6"),
        }
    }
}

/// xz -9's. A larger one would take gigabytes.
pub const LARGEST_XZ_WINDOW: u64 = 64 << 20;

fn feed<W: Write>(mut encoder: W, produce: Produce) -> Result<W, Failure> {
    produce(&mut |bytes| Ok(encoder.write_all(bytes)?)).map(|()| encoder)
}

impl Compressor {
    /// bzip2 with the block size that is nearest to `window`.
    pub fn bzip2(window: Option<u64>) -> Self {
        Self::Bzip2 {
            level: window.map_or(9, |window| ((window + 50_000) / 100_000).clamp(1, 9) as u32),
        }
    }

    /// The one that a file's name asks for, if any.
    pub fn for_name(
        path: &Path,
        window: Option<u64>,
        threads: i64,
    ) -> Result<Option<Self>, Failure> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Ok(Some(match &extension.to_lowercase()[..] {
            "gz" | "tgz" => Self::Optgzip { threads },
            "bz2" | "tbz" | "tbz2" | "tb2" => Self::bzip2(window),
            "zst" | "tzst" | "zstd" => Self::Zstd { window },
            "xz" | "txz" => Self::Xz { window },
            "z" | "taz" | "lz" | "tlz" | "lz4" | "lzma" | "lzo" | "br" | "zip" | "7z" => {
                return Err(format!("cannot write .{extension}; pipe the output to its compressor, or name a .gz, .bz2, .xz or .zst file").into());
            }
            _ => return Ok(None),
        }))
    }

    pub fn compress(self, produce: Produce, output: &mut dyn Write) -> Result<(), Failure> {
        match self {
            Self::Optgzip { threads } => {
                let mut encoder = Encoder::new(output);
                encoder.set(Param::Level, 9)?;
                encoder.set(Param::Threads, threads)?;
                encoder.set(Param::Framing, Framing::Gzip as i64)?;
                feed(encoder, produce)?.finish()?;
            }
            Self::Zlib { window } => {
                let bits =
                    window.map_or(15, |window| window.next_power_of_two().ilog2().clamp(9, 15));
                let state = flate2::Compress::new_gzip(flate2::Compression::best(), bits as u8);
                feed(flate2::write::ZlibEncoder::new_with_compress(output, state), produce)?
                    .finish()?;
            }
            Self::Libdeflate => libdeflate(produce, output)?,
            Self::Bzip2 { level } => {
                feed(
                    libbz2::write::BzEncoder::new(output, libbz2::Compression::new(level)),
                    produce,
                )?
                .finish()?;
            }
            Self::Zstd { window } => {
                feed(zstd_encoder(output, window)?, produce)?.finish()?;
            }
            Self::Xz { window } => {
                feed(liblzma::write::XzEncoder::new_stream(output, xz_stream(window)?), produce)?
                    .finish()?;
            }
        }
        Ok(())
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

fn zstd_encoder<W: Write>(output: W, window: Option<u64>) -> io::Result<zstd::Encoder<'static, W>> {
    /// Decoders refuse a larger window unless they are told to allow it.
    const LARGEST_LOG: u32 = 27;
    /// Level 3's tables hold too little for a larger one.
    const LARGEST_LOG_UNAIDED: u32 = 23;
    let mut encoder = zstd::Encoder::new(output, 3)?;
    encoder.include_checksum(true)?;
    if let Some(log) =
        window.map(|window| window.next_power_of_two().ilog2().clamp(10, LARGEST_LOG))
    {
        encoder.window_log(log)?;
        encoder.long_distance_matching(log > LARGEST_LOG_UNAIDED)?;
    }
    Ok(encoder)
}

fn xz_stream(window: Option<u64>) -> Result<liblzma::stream::Stream, liblzma::stream::Error> {
    use liblzma::stream::{Check, Filters, LzmaOptions, Stream};
    let mut options = LzmaOptions::new_preset(6)?;
    if let Some(window) = window {
        options.dict_size(window.clamp(4096, LARGEST_XZ_WINDOW) as u32);
    }
    Stream::new_stream_encoder(Filters::new().lzma2(&options), Check::Crc64)
}
