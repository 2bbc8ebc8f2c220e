//! Shrinking GIFs, against a plain decoder.

use crate::gifs::{Frame, application, frame, gif, read};
use crate::{containers, data, sampling};
use fastrand::Rng;
use optpart::{Error, Param, Param::*, Refusal, Shrinker};
use std::io::Cursor;

fn shrink(file: &[u8], params: &[(Param, i64)]) -> Result<Vec<u8>, Refusal> {
    let (mut shrinker, mut new) = (Shrinker::new(), Vec::new());
    params.iter().try_for_each(|&(param, value)| shrinker.set(param, value))?;
    shrinker.shrink(Cursor::new(file), &mut new).map(|_| new)
}

/// The result, after checking that only the codes have changed, and that a second run changes nothing.
#[track_caller]
fn checked(file: &[u8], params: &[(Param, i64)]) -> Vec<u8> {
    let new = shrink(file, params).unwrap();
    let (before, after) = (read(file), read(&new));
    assert!(new.len() <= file.len() && after.pixels == before.pixels && after.rest == before.rest);
    assert!(after.is_tidy || !before.is_tidy);
    assert!(!after.defers || before.defers || params.contains(&(DeferredClear, 1)));
    assert!(shrink(&new, params).unwrap() == new);
    new
}

fn text_frame(clear_after: usize) -> Frame {
    Frame { pixels: data::words(1, 90_000), clear_after, ..frame(1, (300, 300), 8) }
}

#[test]
fn any_frames_keep_their_pixels_under_any_settings() {
    let (mut rng, mut shrunk) = (Rng::with_seed(1), 0);
    let cases = sampling::cases(240);
    for _ in 0..cases {
        let frames = Vec::from_iter((0..rng.u32(1..4)).map(|_| {
            let longest = [3, 40, 400][rng.u32(..3) as usize];
            let size = (rng.u32(1..longest) as usize, rng.u32(1..longest) as usize);
            let clear_after = [50, 1000, 3838, usize::MAX][rng.u32(..4) as usize];
            Frame { clear_after, ..frame(rng.u64(..), size, rng.u8(2..=8)) }
        }));
        let params = [
            (Effort, rng.i64(1..=7)),
            (Level, rng.i64(1..=12)),
            (DeferredClear, rng.i64(0..=1)),
            (RecutPasses, rng.i64(0..8) / 7),
        ];
        let file = gif(&application(b"NETSCAPE2.0", b"\x01\0\0"), &frames);
        let new = checked(&file, &params);
        shrunk += usize::from(new.len() < file.len());
        assert!(shrink(&file, &[&params[..], &[(Threads, 3)]].concat()).unwrap() == new);
    }
    assert!(2 * shrunk > cases);
}

/// The table fills, or the codes get wider, just before, at and after the last pixel.
#[test]
fn a_frame_may_end_at_any_count_of_codes() {
    // No pair of these pixels repeats, so each is a code.
    let pixels = Vec::from_iter(
        (1..40).step_by(2).flat_map(|step| (0..256).map(move |at| (at * step) as u8)),
    );
    for count in [255, 767, 1791, 3839].into_iter().flat_map(|count| count - 2..count + 3) {
        let noise =
            Frame { pixels: pixels[..count].into(), clear_after: 1, ..frame(0, (count, 1), 8) };
        for defers in [0, 1] {
            let file = gif(b"", std::slice::from_ref(&noise));
            let new = checked(&file, &[(DeferredClear, defers)]);
            assert!(new.len() < file.len() && read(&new).is_tidy);
        }
    }
}

#[test]
fn a_full_table_is_kept_only_if_the_file_does_or_the_user_asks() {
    let (usual, deferring) = (text_frame(3838), text_frame(usize::MAX));
    let file = gif(b"", std::slice::from_ref(&usual));
    let [plain, asked] = [0, 1].map(|defers| checked(&file, &[(DeferredClear, defers)]));
    assert!(!read(&plain).defers && read(&asked).defers && asked.len() < plain.len() * 95 / 100);
    // The frame that defers comes last, and its file's first frame defers too.
    let both = checked(&gif(b"", &[usual, deferring]), &[]);
    assert!(both.starts_with(&asked[..asked.len() - 1]));
}

#[test]
fn the_cuts_and_the_parse_each_gain() {
    let texts = [1, 2, 3].map(|seed| data::words(seed, 30_000)).concat();
    let file = gif(b"", &[Frame { pixels: texts, ..text_frame(usize::MAX) }]);
    let [cut, parsed] = [100, 0].map(|passes| checked(&file, &[(RecutPasses, passes)]).len());
    assert!(cut < file.len() * 8 / 10 && parsed < cut * 995 / 1000, "{cut}, {parsed}");
}

#[test]
fn harmless_oddities_are_shrunk() {
    let usual = frame(2, (90, 70), 4);
    let one = |frame| gif(b"", &[frame]);
    let whole = one(usual.clone());
    for file in [
        one(Frame { has_first_clear: false, ..usual.clone() }),
        one(Frame { has_end_code: false, ..usual.clone() }),
        one(Frame { pixels: [&usual.pixels[..], &[3]].concat(), ..usual.clone() }),
        one(Frame { is_interlaced: true, ..usual.clone() }),
        whole[..whole.len() - 1].into(),
        [&whole[..], &[0; 50]].concat(),
        [b"GIF87a", &whole[6..]].concat(),
        gif(&application(b"UNKNOWN 1.0", &[7; 700]), std::slice::from_ref(&usual)),
    ] {
        let new = checked(&file, &[]);
        assert!(new.len() < file.len() && read(&new).is_tidy);
    }
    let empty = Frame { width: 0, pixels: Vec::new(), ..usual };
    for file in [one(empty), gif(b"", &[])] {
        assert_eq!(checked(&file, &[]), file);
    }
}

/// Its one frame has a palette of its own, which covers the place where a tar has its signature.
fn with_a_tar_in_its_palette() -> Vec<u8> {
    let mut file = [
        &b"GIF89a\x01\0\x01\0\0\0\0,\0\0\0\0\x01\0\x01\0\x87"[..],
        &[0; 768],
        b"\x02\x02\x44\x01\0;",
    ]
    .concat();
    file[257..262].copy_from_slice(b"ustar");
    file
}

#[test]
fn the_rest_is_left_alone_with_its_reason() {
    let usual = frame(3, (90, 70), 4);
    let second = |frame| gif(b"", &[usual.clone(), frame]);
    let after = |blocks: &[u8]| gif(blocks, std::slice::from_ref(&usual));
    let zip = containers::build(after(b""), &[containers::entry(b"a", 1, 8)], b"", b"");
    let dot = Frame { width: 1, height: 1, pixels: vec![0], ..usual.clone() };
    for (file, reason, is_only_suspect) in [
        (
            second(Frame { height: 71, ..usual.clone() }),
            "frame 2: it has only 6300 of its 6390 pixels",
            false,
        ),
        (
            second(Frame { height: 20, ..usual.clone() }),
            "frame 2: more data follows its last pixel",
            true,
        ),
        (second(frame(4, (9, 9), 1)), "frame 2: its code size is 1", false),
        (second(Frame { code_size: 11, ..dot }), "its code size is 11", false),
        ([&after(b"")[..], b"more"].concat(), "other data follows its end", true),
        (with_a_tar_in_its_palette(), "also a tar archive", false),
        (zip, "a zip is attached", false),
        (after(b"\0"), "the byte 0x00 at offset 781", false),
        (after(&application(b"C2PA_GIF\x01\0\0", b"jumb")), "holds a C2PA manifest", false),
        (after(&application(b"XMP DataXMP", b"dcterms:provenance")), "XMP points to a C2PA", false),
        (after(&application(b"DOCUMENT1.0", b"\nstartxref")), "also a PDF", false),
    ] {
        let refusal = shrink(&file, &[]).unwrap_err();
        assert!(
            refusal.error() == Error::LeftAlone && refusal.to_string().contains(reason),
            "{refusal}"
        );
        match is_only_suspect {
            true => assert!(checked(&file, &[(Force, 1)]).len() < file.len()),
            false => assert_eq!(shrink(&file, &[(Force, 1)]), Err(refusal)),
        }
    }
}

#[test]
fn damage_is_refused_or_harmless() {
    let (mut rng, file) =
        (Rng::with_seed(5), gif(b"", &[frame(5, (40, 30), 3), frame(6, (20, 20), 8)]));
    for _ in 0..sampling::cases(2000) {
        let mut damaged = file.clone();
        damaged[rng.u32(770..file.len() as u32) as usize] = rng.u8(..);
        damaged.truncate(rng.u32(6..2 * file.len() as u32) as usize);
        match shrink(&damaged, &[(Level, 1)]) {
            Ok(new) => assert_eq!(read(&new).pixels, read(&damaged).pixels),
            Err(refusal) => {
                assert!(
                    matches!(refusal.error(), Error::Corrupt | Error::Truncated | Error::LeftAlone),
                    "{refusal}"
                )
            }
        }
    }
}

/// Its pixels are planned in two stretches, and a string lies across their border.
#[test]
fn a_very_large_frame_is_shrunk_and_too_many_are_refused() {
    let rows = Vec::from_iter((0..4100 * 4100).map(|at| (at / 5000 % 3) as u8));
    let large = Frame { width: 4100, height: 4100, pixels: rows, ..frame(0, (1, 1), 2) };
    let file = gif(b"", &[large]);
    let new = checked(&file, &[(Level, 1)]);
    assert!(new.len() < file.len());
    let (head, frame) = new[..new.len() - 1].split_at(13 + 768);
    let refusal = shrink(&[head, &frame.repeat(64)].concat(), &[]).unwrap_err();
    assert!(refusal.to_string().contains("expands to over 1 GiB"), "{refusal}");
}
