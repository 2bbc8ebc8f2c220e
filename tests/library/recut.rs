//! Recut against zlib: the same streams are accepted, with the same content, and none grows.

use crate::{data, stock};
use fastrand::Rng;
use flate2::{Compress, Compression, FlushCompress};
use optpart::{Error, Param, Recutter, internals};

/// The output, and how much of the input was the stream.
fn recut(
    stream: &[u8],
    piece: usize,
    effort: i64,
    threads: i64,
) -> Result<(Vec<u8>, usize), Error> {
    let (mut recutter, mut output, mut taken) = (Recutter::new(), Vec::new(), 0);
    recutter.set(Param::Effort, effort)?;
    recutter.set(Param::Threads, threads)?;
    let mut write = |bytes: &[u8]| {
        output.extend_from_slice(bytes);
        Ok(())
    };
    for piece in stream.chunks(piece) {
        taken += recutter
            .feed(piece, &mut write)
            .inspect_err(|_| assert!(recutter.fault().is_some()))?;
    }
    recutter.finish(&mut write)?;
    Ok((output, taken))
}

/// Returns the output's length, if the stream is valid.
fn agrees_with_zlib(stream: &[u8], piece: usize, effort: i64) -> Option<usize> {
    match (recut(stream, piece, effort, 1), stock::inflate(stream)) {
        (Ok((output, taken)), Some((content, length))) => {
            assert!(taken == length && output.len() <= length, "{} from {length}", output.len());
            assert!(stock::inflate(&output) == Some((content, output.len())));
            Some(output.len())
        }
        (Err(Error::Corrupt | Error::Truncated), None) => None,
        (ours, _) => panic!("zlib disagrees with {:?} on {stream:?}", ours.map(|_| ())),
    }
}

fn with_flushes(rng: &mut Rng, data: &[u8], spacing: usize) -> Vec<u8> {
    let mut compressor = Compress::new(Compression::new(rng.u32(..10)), false);
    let mut stream = Vec::with_capacity(2 * data.len() + 20 * (data.len() / spacing + 2));
    for piece in data.chunks(spacing) {
        let flush =
            [FlushCompress::Partial, FlushCompress::Sync, FlushCompress::Full][rng.usize(..3)];
        compressor.compress_vec(piece, &mut stream, flush).unwrap();
    }
    compressor.compress_vec(&[], &mut stream, FlushCompress::Finish).unwrap();
    stream
}

/// One block under the fixed codes: a literal, then this many matches of 258 at distance 1.
fn one_long_block(matches: usize) -> Vec<u8> {
    let words = ["110", "00110000"]
        .into_iter()
        .chain(std::iter::repeat_n("1100010100000", matches))
        .chain(["0000000"]);
    let bits: Vec<u8> = words.flat_map(str::bytes).collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, bit| 2 * sum + bit - b'0')).collect()
}

#[test]
fn valid_streams_keep_their_content_and_never_grow() {
    let mut rng = Rng::with_seed(1);
    for case in 0..crate::sampling::sample_of(300) {
        let (length, stretch) = (rng.usize(..[4, 300, 100_000][case % 3]), rng.usize(10..20_000));
        let (input, spacing) =
            (data::mixed(rng.u64(..), length, stretch), rng.usize(1..=length + 1));
        let stream = if rng.bool() {
            stock::deflate(&input, rng.u32(..10))
        } else {
            with_flushes(&mut rng, &input, spacing)
        };
        let effort = 1 + case as i64 / 3 % 9;
        agrees_with_zlib(&[&stream[..], b"trailer"].concat(), rng.usize(1..5000), effort).unwrap();
        let once = recut(&stream, 1000, effort, 1).unwrap().0;
        assert!(internals::is_portable(&once));
        let flushes =
            |stream| Vec::from_iter(internals::flush_points(stream).iter().map(|point| point.0));
        assert_eq!(flushes(&once), flushes(&stream));
        agrees_with_zlib(&once, 1000, 1).unwrap();
    }
}

#[test]
fn damaged_streams_are_judged_as_zlib_judges_them() {
    let mut rng = Rng::with_seed(2);
    let inputs = (0..40).map(|seed| data::mixed(seed, 20 + 30 * seed as usize, 300));
    let streams: Vec<_> = inputs.map(|input| with_flushes(&mut rng, &input, 500)).collect();
    let cases = crate::sampling::cases(20_000);
    let mut valid = 0;
    for _ in 0..cases {
        let mut stream = streams[rng.usize(..40)].clone();
        for _ in 0..rng.usize(1..4) {
            let near_the_table = rng.usize(1..=stream.len());
            let at = rng.usize(..near_the_table);
            match rng.u8(..10) {
                0 => stream.truncate(at + 1),
                1 => stream.insert(at, rng.u8(..)),
                _ => stream[at] ^= 1 << rng.u8(..8),
            }
        }
        valid += usize::from(agrees_with_zlib(&stream, rng.usize(1..200), 2).is_some());
    }
    assert!(valid > cases / 20 && valid < cases * 19 / 20, "{valid} were valid");
}

#[test]
fn long_streams_shrink_alike_on_any_threads() {
    let stream = stock::deflate(&data::mixed(3, 4 << 20, 8000), 6);
    let length = agrees_with_zlib(&stream, 70_001, 5).unwrap();
    assert!((length as f64) < 0.98 * stream.len() as f64);
    let best = recut(&stream, 333, 5, 3).unwrap().0;
    assert!(best == recut(&stream, stream.len(), 5, 1).unwrap().0);
    // A weaker search must fall back on copying.
    agrees_with_zlib(&best, 70_001, 1).unwrap();
}

#[test]
fn extreme_streams_are_read() {
    let stream = one_long_block(250_000);
    assert!(agrees_with_zlib(&stream, 4096, 3).unwrap() < stream.len() / 5);
    let empty_blocks = [[0, 0, 0, 255, 255].repeat(1_000_000), vec![3, 0]].concat();
    assert_eq!(agrees_with_zlib(&empty_blocks, 1 << 16, 5), Some(empty_blocks.len()));
    let (mut recutter, mut length) = (Recutter::new(), 0);
    let mut write = |bytes: &[u8]| {
        length += bytes.len();
        Ok(())
    };
    recutter.set(Param::DropFlushes, 1).unwrap();
    recutter.feed(&empty_blocks, &mut write).and_then(|_| recutter.finish(&mut write)).unwrap();
    assert_eq!(length, 2);
    let stored = stock::deflate(&data::random(4, 1 << 20), 0);
    agrees_with_zlib(&stored, 1 << 16, 5).unwrap();
}

#[test]
fn joined_chunks_make_one_stream() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20 {
        let input = data::mixed(rng.u64(..), 150_000, 9000);
        let (mut recutter, mut output, mut done) = (Recutter::new(), Vec::new(), 0);
        let mut write = |bytes: &[u8]| {
            output.extend_from_slice(bytes);
            Ok(())
        };
        while done < input.len() {
            let (overlap, end) =
                (rng.usize(..=done.min(32768)), input.len().min(done + rng.usize(..40_000)));
            recutter.join(overlap).unwrap();
            recutter
                .feed(&stock::deflate(&input[done - overlap..end], rng.u32(..10)), &mut write)
                .unwrap();
            if rng.u8(..4) == 0 {
                recutter.flush(&mut write).unwrap();
            }
            done = end;
        }
        recutter.finish(&mut write).unwrap();
        assert!(internals::is_portable(&output) && stock::inflate(&output).unwrap().0 == input);
    }
}
