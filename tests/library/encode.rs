//! The deflate encoder against zlib's inflate.

use crate::{data, families, stock};
use fastrand::Rng;
use flate2::{Decompress, FlushDecompress};
use optpart::{Encoder, Flush, Framing, Param, internals};
use std::io::Write;

fn encode(input: &[u8], params: &[(Param, i64)], piece: usize) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new());
    params.iter().for_each(|&(param, value)| encoder.set(param, value).unwrap());
    input.chunks(piece).for_each(|piece| encoder.write_all(piece).unwrap());
    encoder.finish().unwrap();
    assert_eq!(
        (encoder.stats().input, encoder.stats().output),
        (input.len() as u64, encoder.get_ref().len() as u64)
    );
    encoder.into_inner()
}

/// Copies of earlier stretches, of every length and distance, over a small alphabet.
fn repeats(rng: &mut Rng, length: usize) -> Vec<u8> {
    let (mut bytes, alphabet) = (vec![0], rng.u8(1..));
    while bytes.len() < length {
        let (farthest, longest) = (1 << rng.u32(..17), 1 << rng.u32(..11));
        let from = bytes.len() - rng.usize(1..=bytes.len().min(farthest));
        (from..from + rng.usize(..longest)).for_each(|from| bytes.push(bytes[from]));
        bytes.push(rng.u8(..alphabet));
    }
    bytes.truncate(length);
    bytes
}

/// Little room at a time makes zlib hold matches to the window that it was given.
fn inflate_into(inflater: &mut Decompress, stream: &[u8], content: &mut Vec<u8>) {
    loop {
        let (mut room, before) = ([0; 100], inflater.total_out());
        inflater
            .decompress(&stream[inflater.total_in() as usize..], &mut room, FlushDecompress::Sync)
            .unwrap();
        content.extend(&room[..(inflater.total_out() - before) as usize]);
        if inflater.total_out() == before {
            return;
        }
    }
}

#[test]
fn flushes_dictionaries_and_windows_decode_as_zlib_expects() {
    let mut rng = Rng::with_seed(1);
    let mut encoder = Encoder::new(Vec::new());
    for case in 0..crate::sampling::cases(360) {
        let length = rng.usize(..[6, 600, 9000, 70_000][case / 12 % 4]);
        let all = if rng.bool() {
            repeats(&mut rng, length)
        } else {
            data::mixed(rng.u64(..), length, 900)
        };
        let (dictionary, input) = all.split_at(rng.usize(..=length) * rng.usize(..2));
        let window_bits = rng.u8(9..=15);
        encoder.set(Param::Level, 1 + case as i64 % 12).unwrap();
        encoder.set(Param::Effort, rng.i64(1..=6)).unwrap();
        encoder.set(Param::WindowBits, window_bits.into()).unwrap();
        encoder.set_dictionary(dictionary).unwrap();
        let (mut inflater, mut content) =
            (Decompress::new_with_window_bits(false, window_bits), Vec::new());
        inflater.set_dictionary(dictionary).unwrap();
        let (mut fed, mut restart) = (0, None);
        while fed < input.len() {
            let count = rng.usize(..=input.len() - fed);
            encoder.write_all(&input[fed..fed + count]).unwrap();
            fed += count;
            let flush = [Flush::Sync, Flush::Full, Flush::Later].get(rng.usize(..8)).copied();
            flush.inspect(|&flush| encoder.flush_with(flush).unwrap());
            if matches!(flush, Some(Flush::Sync | Flush::Full)) {
                inflate_into(&mut inflater, encoder.get_ref(), &mut content);
                assert!(content == input[..fed] && encoder.get_ref().ends_with(&[0, 0, 255, 255]));
            }
            restart =
                (flush == Some(Flush::Full)).then_some((encoder.get_ref().len(), fed)).or(restart);
        }
        encoder.finish().unwrap();
        let stream = encoder.reset(Vec::new());
        inflate_into(&mut inflater, &stream, &mut content);
        assert!(content == input && inflater.total_in() == stream.len() as u64, "case {case}");
        assert!(!dictionary.is_empty() || internals::is_portable(&stream));
        restart.inspect(|&(at, fed)| {
            assert!(stock::inflate(&stream[at..]).unwrap().0 == input[fed..])
        });
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "slow there")]
fn the_bytes_depend_neither_on_threads_nor_on_vectors_nor_on_calls() {
    let input =
        [data::mixed(2, 600_000, 20_000), repeats(&mut Rng::with_seed(2), 500_000)].concat();
    for level in crate::sampling::some_of([1, 2, 3, 6, 9, 11]) {
        let on = |threads| {
            [
                (Param::Level, level),
                (Param::Threads, threads),
                (Param::Framing, Framing::Gzip as i64),
            ]
        };
        let usual = encode(&input, &on(3), input.len());
        assert!(stock::gunzip(&usual) == input, "level {level}");
        for (name, set) in internals::simd::InstructionSet::available() {
            assert!(
                set.force(|| encode(&input, &on(1), 997)) == usual,
                "level {level} with {name}"
            );
        }
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "the sizes are not zlib's")]
fn on_seven_kinds_no_level_is_half_a_percent_over_zlib_and_levels_1_to_2_and_3_to_12_improve() {
    let mut rng = Rng::with_seed(3);
    let words = ["yes,", "no,", "north,", "south,", "medium,"];
    let inputs: [Vec<u8>; 7] = [
        (0..40_000u16).flat_map(u16::to_be_bytes).collect(),
        (0..300).map(|_| if rng.u8(..12) == 0 { rng.u8(..) } else { 0 }).collect(),
        (0..40_000u32).flat_map(u32::to_le_bytes).collect(),
        (0..30_000).flat_map(|_| words[rng.usize(..5)].bytes()).collect(),
        (0..80_000)
            .flat_map(|_| [if rng.u8(..30) == 0 { rng.u8(b'1'..=b'9') } else { b'0' }, b','])
            .collect(),
        data::words(3, 150_000),
        data::random(3, 150_000),
    ];
    let mut losses = Vec::new();
    for (kind, input) in inputs.iter().enumerate() {
        let mut least = usize::MAX;
        for level in 1..=12 {
            let ours = encode(input, &[(Param::Level, level)], 1 << 20).len();
            let zlib = stock::deflate(input, level.min(9) as u32).len();
            // Level 3 has another parser and a shallower search than level 2, so it starts afresh.
            least = if level == 3 { ours } else { least.min(ours) };
            if ours > zlib + zlib / 200 || ours > least + least / 50 {
                losses
                    .push(format!("kind {kind}, level {level}: {ours} against {zlib} and {least}"));
            }
        }
    }
    assert!(losses.is_empty(), "{losses:#?}");
}

#[test]
fn on_regular_data_no_level_from_10_is_a_percent_over_the_one_below() {
    let mut inputs = Vec::new();
    for (width, side, channels) in
        [(640, 8, 3), (100, 8, 4), (800, 5, 4), (512, 16, 3), (1000, 32, 1)]
    {
        let shade = move |x: usize, y: usize| [167, 255][(x / channels / side + y / side) % 2];
        let row = |y| [0].into_iter().chain((0..width * channels).map(move |x| shade(x, y)));
        inputs.push(Vec::from_iter((0..64).flat_map(row)));
    }
    for seed in 0..4 {
        let mut rng = Rng::with_seed(seed);
        let first = rng.u32(..25_000);
        inputs.push(
            (first..first + 12_500).flat_map(|number| f64::from(number).to_le_bytes()).collect(),
        );
        inputs.push((0..20_000).map(|_| b"ACGT"[rng.u32(..4) as usize]).collect());
    }
    for (index, input) in inputs.iter().enumerate() {
        let sizes = [9, 10, 11, 12].map(|level| {
            let stream = encode(input, &[(Param::Level, level)], 1 << 20);
            assert!(stock::inflate(&stream).unwrap().0 == *input);
            stream.len()
        });
        assert!(
            sizes.is_sorted_by(|below, size| *size <= below + below / 100),
            "{index}: {sizes:?}"
        );
    }
}

/// A few generated inputs in a thousand are over 3% larger than zlib's, as docs/benchmarks.md says. So
/// this bounds their share and the mean, which holds for any seeds.
#[test]
#[cfg_attr(target_family = "wasm", ignore = "the sizes are not zlib's")]
fn regular_data_is_shorter_than_zlibs_on_average_and_seldom_longer() {
    const INPUTS: u64 = 60;
    for level in crate::sampling::some_of([1, 2, 3, 6, 9]) {
        let ratio = |seed| {
            let input = families::member(seed, 100_000).1;
            let ours = encode(&input, &[(Param::Level, level)], 1 << 20);
            assert!(stock::inflate(&ours).unwrap().0 == input);
            ours.len() as f64 / stock::deflate(&input, level as u32).len() as f64
        };
        let ratios = Vec::from_iter((0..INPUTS).map(ratio));
        let larger = ratios.iter().filter(|&&ratio| ratio > 1.03).count();
        let mean = ratios.iter().sum::<f64>() / INPUTS as f64;
        assert!(larger <= 3 && mean < 0.98, "level {level}: {larger} larger, and a mean of {mean}");
    }
}

/// Each of these has been 10% or more larger than zlib's, under a shortcut that saves time.
#[test]
#[cfg_attr(target_family = "wasm", ignore = "the sizes are not zlib's")]
fn pointers_stripes_and_rare_ones_are_within_three_percent_of_zlib() {
    let mut rng = Rng::with_seed(5);
    let pointers = |stride: u64| {
        Vec::from_iter((0..30_000).flat_map(|at| (0x7f12_3456_0000 + stride * at).to_le_bytes()))
    };
    let stripes = (0..200_000).map(|at| [171, 175 + (at % 2400 / 14 % 4) as u8][at % 2]).collect();
    let rare_ones = (0..200_000).map(|_| u8::from(rng.u8(..100) == 0)).collect();
    for (kind, input) in [pointers(48), pointers(80), stripes, rare_ones].iter().enumerate() {
        for (level, window_bits) in [(1, 15), (6, 15), (9, 15), (9, 12)] {
            let params = [(Param::Level, level), (Param::WindowBits, window_bits)];
            let ours = encode(input, &params, 1 << 20);
            assert!(stock::inflate(&ours).unwrap().0 == *input);
            let compression = flate2::Compression::new(level as u32);
            let mut zlib =
                flate2::Compress::new_with_window_bits(compression, false, window_bits as u8);
            let mut theirs = Vec::with_capacity(input.len());
            zlib.compress_vec(input, &mut theirs, flate2::FlushCompress::Finish).unwrap();
            let sizes = [ours.len(), theirs.len()];
            assert!(sizes[0] <= sizes[1] * 103 / 100, "kind {kind}, {params:?}: {sizes:?}");
        }
    }
}

/// Positions are skipped in noise, so a repeat that follows it could be missed.
#[test]
fn a_repeat_amid_noise_is_found() {
    let mut rng = Rng::with_seed(7);
    let (mut input, mut fresh) = (data::random(7, 1000), 1000);
    for seed in 0..300 {
        let (from, noise) = (input.len() - rng.usize(200..1000), rng.usize(..700));
        input.extend_from_within(from..from + 200);
        input.extend(data::random(100 + seed, noise));
        fresh += noise;
    }
    for level in [1, 6, 9, 10] {
        let ours = encode(&input, &[(Param::Level, level)], 1 << 20);
        assert!(stock::inflate(&ours).unwrap().0 == input);
        assert!(ours.len() < fresh + 300 * 8, "level {level}: {} for {fresh}", ours.len());
    }
}

/// Positions are skipped in them, across slices and up to the input's end.
#[test]
fn long_repeats_take_the_longest_matches() {
    for (period, length) in
        [(1, 700_000), (2, 70_001), (7, 33_000), (300, 100_003), (5000, 300_000)]
    {
        let input = Vec::from_iter(data::random(6, period).into_iter().cycle().take(length));
        let zlib = stock::deflate(&input, 9).len();
        for level in 1..=10 {
            let ours = encode(&input, &[(Param::Level, level)], 1 << 20);
            assert!(stock::inflate(&ours).unwrap().0 == input);
            assert!(
                ours.len() <= zlib + zlib / 100 + 4,
                "period {period}, level {level}: {} against {zlib}",
                ours.len()
            );
        }
    }
}

#[test]
fn small_inputs_take_the_shortest_kind_of_block() {
    for level in 1..=12 {
        let length = |input: &[u8]| encode(input, &[(Param::Level, level)], 99).len();
        let high: Vec<u8> = (144..=255).collect();
        assert_eq!([length(b""), length(b"a"), length(&high)], [2, 3, 5 + high.len()]);
        assert_eq!(length(&data::random(4, 3 * 65_535)), 3 * (65_535 + 5));
    }
}

#[test]
fn planned_blocks_beat_equal_ones() {
    let input = data::mixed(5, 400_000, 9000);
    let equal = internals::deflate_in_equal_blocks(&input, 6, 32 << 10).unwrap();
    assert!(
        stock::inflate(&equal).unwrap().0 == input
            && encode(&input, &[], 1 << 20).len() < equal.len() * 98 / 100
    );
}

#[test]
fn at_most_8_mb_wait_for_their_output() {
    use std::io::Write;
    for piece in [vec![0; 100_000], data::words(1, 1000).repeat(100)] {
        let (mut encoder, mut decoder) = (Encoder::new(Vec::new()), flate2::Decompress::new(false));
        encoder.set(Param::Level, 1).unwrap();
        let mut decoded = vec![0; 9_000_000];
        for _ in 0..170 {
            encoder.write_all(&piece).unwrap();
            let new = &encoder.get_ref()[decoder.total_in() as usize..];
            decoder.decompress(new, &mut decoded, flate2::FlushDecompress::None).unwrap();
            assert!(encoder.stats().input - decoder.total_out() <= 8_000_000);
        }
    }
}
