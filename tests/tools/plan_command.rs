//! optpart plan.

use crate::folder::Folder;
use crate::tars::{archive, member};
use crate::{OPTPART, data, stock};
use flate2::{Compress, Compression, FlushCompress};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Every number that follows `key` in the JSON.
fn values(json: &[u8], key: &str) -> Vec<f64> {
    let text = String::from_utf8_lossy(json);
    text.split(&format!("\"{key}\": "))
        .skip(1)
        .map(|rest| rest.split([',', '}']).next().unwrap().parse().unwrap())
        .collect()
}

#[test]
fn the_three_outputs_show_the_same_plan() {
    let name = "<a&\"b\n";
    let folder = Folder::with(&[(name, &[[0; 4096], [1; 4096]].concat())]);
    let run = |format: &str| {
        folder.expect(
            OPTPART,
            &format!("$Z plan --model arithmetic --block-overhead 8 --format {format} *"),
            0,
            "",
        )
    };
    let json = run("json");
    assert_eq!(
        (values(&json, "offset"), values(&json, "bits")),
        (vec![0.0, 4096.0], vec![20.0, 20.0])
    );
    assert_eq!(values(&json, "unplanned_bits"), [8192.0 + 2.0 * 13.0 + 8.0]);
    let [json, table, svg] =
        [json, run("table"), run("svg")].map(|output| String::from_utf8(output).unwrap());
    assert!(json.contains(r#""<a&\"b\n""#) && table.contains("predicted saving: 99.51%"));
    assert!(svg.contains("&#60;a&#38;") && svg.contains("99.51%") && svg.ends_with("</svg>\n"));
}

#[test]
fn every_model_predicts_a_saving_on_mixed_data() {
    let input = data::mixed(1, 330_000, 40_000);
    let folder = Folder::with(&[("a", &input), ("empty", b"")]);
    for model in [
        "huffman",
        "arithmetic",
        "adaptive --order 1",
        "deflate",
        "lz --max-block 100K",
        "bzip2 --bzip2-level 1",
        "bwt-pages --granularity 20K",
    ] {
        let json = folder.expect(OPTPART, &format!("$Z plan --json --model {model} - <a"), 0, "");
        assert!(
            values(&json, "saving_percent")[0] > 0.5
                && values(&json, "length")[1..].iter().sum::<f64>() == 330_000.0,
            "{model}"
        );
        folder.expect(OPTPART, &format!("$Z plan --svg --model {model} empty"), 0, "");
        if model.starts_with("bzip2") {
            let real = 8.0 * stock::bzip2(&input, 1).len() as f64;
            assert!((values(&json, "unplanned_bits")[0] / real - 1.0).abs() < 0.04);
        }
    }
}

fn counts(block: &[u8]) -> impl Iterator<Item = usize> {
    let mut counts = [0; 256];
    block.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts.into_iter().filter(|&count| count > 0)
}

/// With a table of a byte for each symbol.
fn huffman_bytes(block: &[u8]) -> usize {
    let mut trees = BinaryHeap::from_iter(counts(block).map(Reverse));
    let mut bits = 8 * (32 + trees.len());
    while let (Some(Reverse(one)), Some(Reverse(other))) = (trees.pop(), trees.pop()) {
        bits += one + other;
        trees.push(Reverse(one + other));
    }
    bits.max(block.len()) / 8
}

/// What an exact arithmetic coder writes, with counts that start at a half.
fn arithmetic_bytes(block: &[u8]) -> usize {
    let log_rising = |from: f64, count| (0..count).map(|n| (from + n as f64).log2()).sum::<f64>();
    let known: f64 = counts(block).map(|count| log_rising(0.5, count)).sum();
    (log_rising(128.0, block.len()) - known) as usize / 8
}

#[test]
fn the_predicted_saving_has_the_real_ones_sign_and_rough_size() {
    let zlib = |block: &[u8]| stock::deflate(block, 6).len();
    let bzip2 = |block: &[u8]| stock::bzip2(block, 1).len();
    let zstd = |block: &[u8]| zstd::bulk::compress(block, 9).unwrap().len();
    // Each stretch comes twice, so that a cut in the wrong place costs something with any coder.
    let twice = |seed| data::words(seed, 14_000 + 3000 * (seed as usize % 7)).repeat(2);
    let (mixed, uniform) = ((0..12).flat_map(twice).collect(), data::words(1, 500_000));
    let folder = Folder::with(&[]);
    for (input, is_mixed) in [(mixed, true), (uniform, false)] {
        std::fs::write(folder.path("a"), &input).unwrap();
        for (model, real) in [
            ("huffman", &huffman_bytes as &dyn Fn(&[u8]) -> usize),
            ("arithmetic", &arithmetic_bytes),
            ("adaptive", &arithmetic_bytes),
            ("deflate", &zlib),
            ("bzip2 --bzip2-level 1", &bzip2),
            ("bwt-pages --granularity 3K", &bzip2),
            ("lz", &zstd),
        ] {
            let json = folder.expect(
                OPTPART,
                &format!("$Z plan --json --max-block 96K -m {model} a"),
                0,
                "",
            );
            let offsets = values(&json, "offset").into_iter().map(|offset| offset as usize);
            let cuts = Vec::from_iter(offsets.chain([input.len()]));
            let (planned, unplanned) = match model {
                // Its window survives a cut.
                "deflate" => (zlib_in_blocks(&input, &cuts), real(&input)),
                _ => (
                    cuts.windows(2).map(|block| real(&input[block[0]..block[1]])).sum(),
                    input.chunks(96 << 10).map(real).sum(),
                ),
            };
            let real = 100.0 * (1.0 - planned as f64 / unplanned as f64);
            let predicted = values(&json, "saving_percent")[0];
            let is_near = match is_mixed {
                true => real > 1.0 && (0.5..2.0).contains(&(predicted / real)),
                false => (predicted - real).abs() < 0.5,
            };
            assert!(is_near, "{model}: {predicted} predicted, {real} real");
        }
    }
}

fn zlib_in_blocks(input: &[u8], cuts: &[usize]) -> usize {
    let (mut zlib, mut output) =
        (Compress::new(Compression::default(), false), Vec::with_capacity(input.len()));
    for block in cuts.windows(2) {
        zlib.compress_vec(&input[block[0]..block[1]], &mut output, FlushCompress::Partial).unwrap();
    }
    output.len()
}

#[test]
fn marks_come_from_tar_members_or_a_delimiter() {
    let (mut archive, mut starts) = (tar::Builder::new(Vec::new()), Vec::new());
    for seed in 0..5 {
        let (content, mut header) = (data::words(seed, 30_000), tar::Header::new_gnu());
        header.set_size(content.len() as u64);
        starts.push(archive.get_ref().len() as f64);
        archive
            .append_data(&mut header, "name".repeat(20 * seed as usize + 1), &content[..])
            .unwrap();
    }
    let records =
        [vec![b'a'; 65_535], b"\r\n".to_vec(), data::random(1, 900), vec![b'b'; 9000]].concat();
    let folder = Folder::with(&[("a.tar", &archive.into_inner().unwrap()), ("records", &records)]);
    assert_eq!(
        values(&folder.expect(OPTPART, "$Z plan --json -m huffman --tar a.tar", 0, ""), "offset"),
        starts
    );
    let json =
        folder.expect(OPTPART, r"$Z plan --json -m arithmetic --delimiter '\r\x0a' records", 0, "");
    assert_eq!(values(&json, "offset"), [0.0, 65_537.0]);

    folder.expect(OPTPART, "$Z plan --tar records", 1, "not a tar archive");
    folder.expect(
        OPTPART,
        "$Z plan --delimiter '\\r' --max-block 10K records",
        1,
        "raise --max-block",
    );
    folder.expect(OPTPART, "$Z plan --order 99 records", 1, "--order takes 0 to 16");
    folder.expect(OPTPART, "$Z plan missing", 1, "missing: No such file");
}

#[test]
fn only_a_member_that_is_longer_than_a_block_is_cut_inside() {
    let members = [20_000, 250_000, 30_000, 20_000]
        .map(|length| member("name", b'0', 0o644, "", &data::mixed(length as u64, length, 9000)));
    let folder = Folder::with(&[("a.tar", &archive(&members))]);
    let start = |index: usize| members[..index].concat().len() as f64;
    for settings in [
        "-m huffman --max-block 64K",
        "-m lz --max-block 64K",
        "-m deflate --max-block 64K",
        "-m deflate --lookahead 256K",
        "-m bwt-pages --max-block 64K",
        "-m bzip2 --bzip2-level 1",
    ] {
        let json = folder.expect(OPTPART, &format!("$Z plan --json --tar {settings} a.tar"), 0, "");
        let (inside, between): (Vec<f64>, Vec<f64>) =
            values(&json, "offset").iter().partition(|&&cut| start(1) < cut && cut < start(2));
        assert!(!inside.is_empty(), "{settings}");
        assert!(between.iter().all(|&cut| (0..4).any(|index| start(index) == cut)), "{settings}");
    }
}

#[test]
fn sparse_members_are_read() {
    let script =
        "for n in 1 2 3 4 5 6 7 8 9; do echo $n | dd of=holes bs=64k seek=$n 2>/dev/null; done
        tar cSf a.tar holes && $Z plan --tar a.tar";
    Folder::with(&[]).expect(OPTPART, script, 0, "");
}

#[test]
fn xz_takes_the_sizes() {
    let input = data::mixed(2, 900_000, 50_000);
    let folder = Folder::with(&[("a", &input), ("empty", b"")]);
    let plan = "$Z plan -m lz --max-block 128K --format sizes";
    let sizes = String::from_utf8(folder.expect(OPTPART, &format!("{plan} a"), 0, "")).unwrap();
    if crate::programs::installed("xz") {
        for threads in [1, 2] {
            let list = format!(
                "xz -fk -T{threads} --block-list=$({plan} a) a && xz --robot -lv a.xz | grep ^block | cut -f8 | paste -sd, -"
            );
            assert_eq!(folder.expect(OPTPART, &list, 0, ""), sizes.as_bytes());
        }
        assert!(
            folder.read("a.xz").len()
                < folder.expect(OPTPART, "xz -c --block-size=128K a", 0, "").len()
        );
        folder.expect(OPTPART, &format!("xz --block-list=$({plan} empty) empty"), 0, "");
    }
}
