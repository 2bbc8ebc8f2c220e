//! Whatever is encoded, zlib's inflate gives it back.
#![no_main]

use flate2::{Decompress, FlushDecompress, Status};
use optpart::{Encoder, Flush, Param};
use std::io::Write;

/// A byte from 250 up and the two after it stand for a copy, so that short data reach long repeats.
fn expand(mut data: &[u8], most: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        data = match *data {
            [scale @ 250..=255, length, distance, ref rest @ ..] if !bytes.is_empty() => {
                let from = bytes.len().saturating_sub(1 + usize::from(distance).pow(2) / 16);
                let length =
                    (usize::from(length) << (scale - 250)).min(most.saturating_sub(bytes.len()));
                (from..from + length).for_each(|from| bytes.push(bytes[from]));
                rest
            }
            [byte, ref rest @ ..] => {
                bytes.push(byte);
                rest
            }
            [] => return bytes,
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[level, window, split, piece], rest)) = data.split_first_chunk() else { return };
    // Where the level is quick, enough to pass the window and to count as long.
    let rest = expand(rest, [70_000, 70_000, 40_000, 1500][usize::from(level % 12) / 3]);
    let (dictionary, input) = rest.split_at(rest.len().min(split.into()));
    let mut encoder = Encoder::new(Vec::new());
    encoder.set(Param::Level, (level % 12 + 1).into()).unwrap();
    encoder.set(Param::WindowBits, (window % 8 + 8).into()).unwrap();
    encoder.set(Param::Strategy, (window / 16).saturating_sub(11).into()).unwrap();
    encoder.set_dictionary(dictionary).unwrap();
    for piece in input.chunks(20 + input.len() / (1 + usize::from(piece % 8))) {
        encoder.write_all(piece).unwrap();
        let flushes = [Flush::Sync, Flush::Full, Flush::Later, Flush::Partial, Flush::Block];
        if let Some(&flush) = flushes.get(usize::from(piece[0] % 8)) {
            encoder.flush_with(flush).unwrap();
        }
    }
    encoder.finish().unwrap();
    let (mut inflater, mut content) = (Decompress::new(false), Vec::with_capacity(input.len() + 1));
    inflater.set_dictionary(dictionary).unwrap();
    let status = inflater.decompress_vec(encoder.get_ref(), &mut content, FlushDecompress::Finish);
    assert!(status.unwrap() == Status::StreamEnd && content == input);
});
