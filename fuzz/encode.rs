//! Whatever is encoded, zlib's inflate gives it back.
#![no_main]

use flate2::{Decompress, FlushDecompress, Status};
use optpart::{Encoder, Flush, Param};
use std::io::Write;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[level, window, split, piece], rest)) = data.split_first_chunk() else { return };
    let (dictionary, input) = rest.split_at(rest.len().min(split.into()));
    let mut encoder = Encoder::new(Vec::new());
    encoder.set(Param::Level, (level % 12 + 1).into()).unwrap();
    encoder.set(Param::WindowBits, (window % 8 + 8).into()).unwrap();
    encoder.set_dictionary(dictionary).unwrap();
    for piece in input.chunks(200 + 64 * usize::from(piece)) {
        encoder.write_all(piece).unwrap();
        if let Some(&flush) =
            [Flush::Sync, Flush::Full, Flush::Later].get(usize::from(piece[0] % 6))
        {
            encoder.flush_with(flush).unwrap();
        }
    }
    encoder.finish().unwrap();
    let (mut inflater, mut content) = (Decompress::new(false), Vec::with_capacity(input.len() + 1));
    inflater.set_dictionary(dictionary).unwrap();
    let status = inflater.decompress_vec(encoder.get_ref(), &mut content, FlushDecompress::Finish);
    assert!(status.unwrap() == Status::StreamEnd && content == input);
});
