//! Small files and flushed messages, against zlib.

use crate::{data, families, stock};
use fastrand::Rng;
use flate2::{Compression, write::DeflateEncoder};
use optpart::{Encoder, Flush, Param};
use std::io::Write;

fn encoder(level: u32, threads: i64) -> Encoder<Vec<u8>> {
    let mut encoder = Encoder::new(Vec::new());
    encoder.set(Param::Level, level.into()).unwrap();
    encoder.set(Param::Threads, threads).unwrap();
    encoder
}

#[test]
fn small_files_are_seldom_larger_than_zlib_makes_them() {
    let mut rng = Rng::with_seed(1);
    let files = Vec::from_iter((0..400).map(|seed| {
        let most = 40 << rng.u32(..8);
        data::words(seed, rng.usize(1..most))
    }));
    for (level, most_larger) in [(1, 20), (6, 8), (9, 8)] {
        let (mut larger, mut totals) = (0, [0, 0]);
        for file in &files {
            let mut ours = encoder(level, 1);
            ours.write_all(file).and_then(|()| ours.finish()).unwrap();
            assert!(stock::inflate(ours.get_ref()).unwrap().0 == *file);
            let sizes = [ours.get_ref().len(), stock::deflate(file, level).len()];
            larger += usize::from(sizes[0] > sizes[1]);
            totals = [totals[0] + sizes[0], totals[1] + sizes[1]];
        }
        assert!(larger <= most_larger, "level {level}: {larger} are larger");
        assert!(totals[0] < totals[1] * 99 / 100, "level {level}: {totals:?}");
    }
}

#[test]
fn flushed_messages_are_smaller_than_zlib_makes_them() {
    let input = [data::words(2, 100_000), families::member(2, 50_000).1].concat();
    for (level, length) in [(1, 200), (6, 30), (6, 200), (6, 2000), (9, 200), (12, 200)] {
        let mut ours = encoder(level, 1);
        let mut zlib = DeflateEncoder::new(Vec::new(), Compression::new(level.min(9)));
        for message in input.chunks(length) {
            for stream in [&mut ours as &mut dyn Write, &mut zlib] {
                stream.write_all(message).and_then(|()| stream.flush()).unwrap();
            }
        }
        ours.finish().unwrap();
        assert!(stock::inflate(ours.get_ref()).unwrap().0 == input);
        let sizes = [ours.get_ref().len(), zlib.finish().unwrap().len()];
        assert!(sizes[0] <= sizes[1], "level {level}, messages of {length}: {sizes:?}");
    }
}

/// One thread's chains go on from message to message. Of several, each misses most messages, and
/// catches up or starts afresh.
#[test]
fn messages_do_not_depend_on_which_thread_had_the_one_before() {
    let input = [data::mixed(3, 200_000, 5000), families::member(3, 100_000).1].concat();
    for level in [1, 2, 3, 6, 9, 10] {
        let [one, several] = [1, 5].map(|threads| {
            let (mut ours, mut rng, mut rest) =
                (encoder(level, threads), Rng::with_seed(level.into()), &input[..]);
            while !rest.is_empty() {
                let most = if rng.u8(..100) == 0 { 50_000 } else { 2 << rng.u32(..11) };
                let message = rest.split_off(..rng.usize(..most).min(rest.len())).unwrap();
                ours.write_all(message).unwrap();
                let flush = match rng.u8(..200) {
                    0 => Flush::Full,
                    1..8 => Flush::Sync,
                    _ => Flush::Later,
                };
                ours.flush_with(flush).unwrap();
            }
            ours.finish().unwrap();
            ours.into_inner()
        });
        assert!(one == several && stock::inflate(&one).unwrap().0 == input, "level {level}");
    }
}
