//! The same bytes on every platform: pinned digests of what seeded inputs give.
//!
//! A change that improves the output changes them too. Then take the new ones from the failure.

use crate::planning::is_built;
use crate::{containers, data, gifs};
use optpart::{
    Encoder, Flush, FlushMode, Framing, Model, Orderer, Param, Planner, Recutter, Shrinker, Stream,
};
use std::io::{Cursor, Write};

pub fn input() -> Vec<u8> {
    let rows = (0..30_000u32).flat_map(|index| ((index % 700) * (index / 700)).to_le_bytes());
    [data::mixed(1, 450_000, 9000), rows.collect()].concat()
}

#[track_caller]
pub fn check(outputs: impl IntoIterator<Item = Vec<u8>>, pinned: &str) {
    let digests = outputs.into_iter().map(|output| format!("{:08x}", crc32fast::hash(&output)));
    assert_eq!(Vec::from_iter(digests).join(" "), pinned);
}

fn encode(pieces: std::slice::Chunks<u8>, level: i64, framing: Framing) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new());
    encoder.set(Param::Level, level).unwrap();
    encoder.set(Param::Framing, framing as i64).unwrap();
    for piece in pieces {
        encoder.write_all(piece).and_then(|()| encoder.flush_with(Flush::Block)).unwrap();
    }
    encoder.finish().unwrap();
    encoder.into_inner()
}

fn whole(input: &[u8], level: i64, framing: Framing) -> Vec<u8> {
    encode(input.chunks(usize::MAX), level, framing)
}

#[test]
fn of_the_input_itself() {
    check([input()], "e9a7892f");
}

#[test]
fn of_long_streams() {
    let input = input();
    let outputs = |levels: [i64; 6]| levels.map(|level| whole(&input, level, Framing::Gzip));
    check(outputs([1, 2, 3, 4, 5, 6]), "a8b67598 301fb048 82926bab 40191493 9c7c19e0 22479134");
    check(outputs([7, 8, 9, 10, 11, 12]), "2ae7f58e a401ae5c 1be029d8 d98e4b34 86281bf0 7de4fd5c");
}

#[test]
fn of_messages() {
    let input = data::mixed(2, 60_000, 500);
    let outputs = [1, 4, 6, 9, 12].map(|level| encode(input.chunks(700), level, Framing::Zlib));
    check(outputs, "dcaa6bd9 4a69385d f9fba4a3 35608920 10fa9c89");
}

#[test]
fn of_streams_in_zlibs_memory() {
    let input = input();
    let streamed = |(memory_level, piece, mode): (u32, usize, FlushMode)| {
        let (mut stream, mut output) = (Stream::new(&[], memory_level, &[]).unwrap(), Vec::new());
        input.chunks(piece).for_each(|piece| stream.deflate(piece, mode, &mut output).unwrap());
        stream.deflate(&[], FlushMode::Finish, &mut output).unwrap();
        output
    };
    let ways =
        [(8, 1000, FlushMode::None), (8, 3000, FlushMode::Sync), (1, 9000, FlushMode::Block)];
    check(ways.map(streamed), "dbe0662d 603c296f 53874c75");
}

#[test]
fn of_cuts() {
    let input = input();
    let cuts = |(model, order): (Model, i64)| {
        let mut planner = Planner::new(model);
        for (param, value) in [(Param::Order, order), (Param::MaxBlock, 150_000)] {
            planner.set(param, value).unwrap();
        }
        planner.set(Param::Granularity, if model == Model::BwtPages { 4096 } else { 1 }).unwrap();
        let ends = planner.cuts(&input).unwrap();
        assert!(ends.len() > 3, "{model:?}");
        ends.into_iter()
            .chain([planner.stats().predicted_bits])
            .flat_map(u64::to_le_bytes)
            .collect()
    };
    let entropy = [(Model::Huffman, 0), (Model::Arithmetic, 0), (Model::Adaptive, 2)];
    check(entropy.map(cuts), "8098f7e2 efb68d42 b0ab1929");
    check([(Model::Deflate, 0), (Model::Lz, 0)].map(cuts), "08b990ee e58fbb37");
    if is_built(&Model::Bzip2) {
        check([(Model::Bzip2, 0), (Model::BwtPages, 0)].map(cuts), "a5fb12cf 430c8c2e");
    }
}

#[test]
fn of_orders() {
    let order = |(model, window)| {
        let mut orderer = Orderer::new(model).unwrap();
        orderer.set(Param::Window, window).unwrap();
        for item in 0..200 {
            let parts = [item % 23, 100 + item % 31]
                .map(|seed| data::words(seed, 200 + 37 * (seed * item % 150) as usize));
            orderer.feed(&parts.concat()).and_then(|()| orderer.end_item()).unwrap();
        }
        let order = orderer.finish().unwrap();
        assert!(!order.is_sorted());
        order.into_iter().map(|item| item as u8).collect()
    };
    check(
        [(Model::Deflate, 32_768), (Model::Bzip2, 100_000), (Model::Lz, 200_000)].map(order),
        "fdbce26f 08e48940 fe51646d",
    );
}

#[test]
fn of_rewritten_files() {
    let (mut recutter, mut recut) = (Recutter::new(), Vec::new());
    let mut write = |bytes: &[u8]| recut.write_all(bytes).map_err(|_| optpart::Error::Callback);
    recutter.feed(&encode(input().chunks(3000), 1, Framing::Raw), &mut write).unwrap();
    recutter.finish(&mut write).unwrap();
    let shrunk = |file: Vec<u8>| {
        let (mut shrinker, mut output) = (Shrinker::new(), Vec::new());
        shrinker.set(Param::Repack, 1).unwrap();
        shrinker.shrink(Cursor::new(&file), &mut output).unwrap();
        assert!(output.len() < file.len());
        output
    };
    let stored = [b"a", b"b"].map(|name| containers::entry(name, name[0].into(), 0));
    let files = [containers::plain(&stored), whole(&data::words(3, 50_000), 1, Framing::Gzip)];
    check([recut].into_iter().chain(files.map(shrunk)), "10445883 27ed3ddb c0dab0fc");
}

#[test]
fn of_gifs() {
    let frame =
        gifs::Frame { pixels: data::mixed(4, 90_000, 20_000), ..gifs::frame(1, (300, 300), 8) };
    let shrunk = |defers| {
        let (mut shrinker, mut output) = (Shrinker::new(), Vec::new());
        shrinker.set(Param::DeferredClear, defers).unwrap();
        shrinker
            .shrink(Cursor::new(gifs::gif(b"", std::slice::from_ref(&frame))), &mut output)
            .unwrap();
        output
    };
    check([0, 1].map(shrunk), "2c8ab421 d45f232d");
}
