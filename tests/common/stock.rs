//! Stock compressors and decoders, as independent answers.
#![allow(dead_code, unsafe_code)]

use flate2::{Compression, Decompress, FlushDecompress, Status};
use std::io::{Read, Write};

pub fn deflate(data: &[u8], level: u32) -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

/// The content and the stream's length, if zlib finds a whole stream at the start of `stream`.
pub fn inflate(stream: &[u8]) -> Option<(Vec<u8>, usize)> {
    let (mut inflater, mut content) = (Decompress::new(false), Vec::new());
    loop {
        content.reserve(content.len() + (1 << 16));
        let rest = &stream[inflater.total_in() as usize..];
        match inflater.decompress_vec(rest, &mut content, FlushDecompress::None).ok()? {
            Status::StreamEnd => return Some((content, inflater.total_in() as usize)),
            _ if content.len() < content.capacity() => return None,
            _ => {}
        }
    }
}

/// The type of each block of a valid stream, from where zlib says that they start.
#[cfg(feature = "dev")]
pub fn block_types(stream: &[u8]) -> Vec<u8> {
    use libz_sys::*;
    let (mut inflater, mut room) = (std::mem::MaybeUninit::<z_stream>::zeroed(), vec![0; 1 << 24]);
    let (inflater, mut types, mut position) = (inflater.as_mut_ptr(), Vec::new(), 0);
    // SAFETY: the stream starts zeroed as zlib asks, and both buffers outlive it.
    unsafe {
        assert_eq!(inflateInit2_(inflater, -15, zlibVersion(), size_of::<z_stream>() as i32), Z_OK);
        ((*inflater).next_in, (*inflater).avail_in) =
            (stream.as_ptr().cast_mut(), stream.len() as u32);
        ((*inflater).next_out, (*inflater).avail_out) = (room.as_mut_ptr(), room.len() as u32);
        loop {
            let bit = |at: usize| stream[(position + at) / 8] >> ((position + at) % 8) & 1;
            types.push(bit(1) | bit(2) << 1);
            if bit(0) == 1 {
                inflateEnd(inflater);
                return types;
            }
            assert_eq!(libz_sys::inflate(inflater, Z_BLOCK), Z_OK);
            position = 8 * (*inflater).total_in as usize - (*inflater).data_type as usize % 64;
        }
    }
}

pub fn gzip(data: &[u8], level: u32, header: flate2::GzBuilder) -> Vec<u8> {
    let mut encoder = header.write(Vec::new(), Compression::new(level));
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

/// The first member's content alone, as some decoders read it.
pub fn gunzip(member: &[u8]) -> Vec<u8> {
    let mut content = Vec::new();
    flate2::read::GzDecoder::new(member).read_to_end(&mut content).unwrap();
    content
}

#[cfg(feature = "dev")]
fn with_bzip2(input: &[u8], level: Option<i32>, room: usize) -> Vec<u8> {
    use bzip2_sys::*;
    let mut output = vec![0u8; room];
    // SAFETY: the stream starts zeroed as libbz2 asks, and both buffers outlive it.
    unsafe {
        let mut stream: bz_stream = std::mem::zeroed();
        (stream.next_in, stream.avail_in) = (input.as_ptr().cast_mut().cast(), input.len() as u32);
        (stream.next_out, stream.avail_out) = (output.as_mut_ptr().cast(), room as u32);
        if let Some(level) = level {
            assert_eq!(BZ2_bzCompressInit(&mut stream, level, 0, 0), BZ_OK);
            BZ2_bzCompress(&mut stream, BZ_RUN);
            assert_eq!(BZ2_bzCompress(&mut stream, BZ_FINISH), BZ_STREAM_END);
            BZ2_bzCompressEnd(&mut stream);
        } else {
            assert_eq!(BZ2_bzDecompressInit(&mut stream, 0, 0), BZ_OK);
            assert_eq!(BZ2_bzDecompress(&mut stream), BZ_STREAM_END);
            BZ2_bzDecompressEnd(&mut stream);
        }
        output.truncate(room - stream.avail_out as usize);
    }
    output
}

/// What the bzip2 command writes.
#[cfg(feature = "dev")]
pub fn bzip2(data: &[u8], level: i32) -> Vec<u8> {
    with_bzip2(data, Some(level), data.len() + data.len() / 3 + 1000)
}

/// The first stream's content alone, which is at most `length` long.
#[cfg(feature = "dev")]
pub fn bunzip2(stream: &[u8], length: usize) -> Vec<u8> {
    with_bzip2(stream, None, length + 1)
}

#[cfg(feature = "dev")]
pub fn unzstd(frames: &[u8], length: usize) -> Vec<u8> {
    let mut content = vec![0u8; length];
    // SAFETY: each pointer comes with its buffer's length.
    let written = unsafe {
        zstd_sys::ZSTD_decompress(
            content.as_mut_ptr().cast(),
            length,
            frames.as_ptr().cast(),
            frames.len(),
        )
    };
    assert_eq!(written, length);
    content
}
