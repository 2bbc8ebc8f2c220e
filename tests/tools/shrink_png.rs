//! optshrink on PNG and APNG.

use crate::data;
use crate::programs::{has_python_module, installed};
use crate::shrink::{refused, shrunk, zlib};

const SIDE: u32 = 96;

fn chunk(kind: &[u8], data: &[u8]) -> Vec<u8> {
    let summed = [kind, data].concat();
    [&(data.len() as u32).to_be_bytes()[..], &summed, &crc32fast::hash(&summed).to_be_bytes()]
        .concat()
}

fn numbers(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// Grey rows, each with no filter.
fn pixels(seed: u64, interlaced: bool) -> Vec<u8> {
    let passes: &[(u32, u32)] = if interlaced {
        &[(8, 8), (8, 8), (4, 8), (4, 4), (2, 4), (2, 2), (1, 2)]
    } else {
        &[(1, 1)]
    };
    let mut values = data::words(seed, (SIDE * SIDE) as usize).into_iter();
    let widths = passes
        .iter()
        .flat_map(|&(across, down)| vec![(SIDE / across) as usize; (SIDE / down) as usize]);
    zlib(
        &widths
            .flat_map(|width| [vec![0], values.by_ref().take(width).collect()].concat())
            .collect::<Vec<_>>(),
    )
}

fn png(interlaced: bool, before: &[u8], after: &[u8]) -> Vec<u8> {
    let header =
        chunk(b"IHDR", &[numbers(&[SIDE, SIDE]), vec![8, 0, 0, 0, interlaced.into()]].concat());
    let image: Vec<u8> =
        pixels(1, interlaced).chunks(100).flat_map(|part| chunk(b"IDAT", part)).collect();
    [b"\x89PNG\r\n\x1a\n", &header[..], before, &image, after, &chunk(b"IEND", b"")].concat()
}

#[test]
fn images_keep_their_pixels_and_their_other_chunks() {
    let control = |sequence| {
        chunk(b"fcTL", &[numbers(&[sequence, SIDE, SIDE, 0, 0, 0x1_000a]), vec![0, 0]].concat())
    };
    let (text, mut frames, mut sequence) = (chunk(b"tEXt", b"Title\0a test"), Vec::new(), 1);
    for seed in [2, 3] {
        frames.extend(control(sequence));
        for part in pixels(seed, false).chunks(2000) {
            sequence += 1;
            frames.extend(chunk(b"fdAT", &[&sequence.to_be_bytes(), part].concat()));
        }
        sequence += 1;
    }
    let animated = png(
        false,
        &[chunk(b"acTL", &numbers(&[3, 0])), control(0), text.clone()].concat(),
        &frames,
    );
    let trailed = [png(false, &text, b""), b"after the end".into()].concat();
    for (old, is_plain) in [(png(true, b"", &text), true), (animated, true), (trailed, false)] {
        let folder = shrunk(&old);
        let new = folder.read("a");
        assert!(
            new.windows(text.len()).any(|part| part == text)
                && new.ends_with(&old[old.len() - 12..])
        );
        if is_plain && installed("pngcheck") {
            folder.expect("", "pngcheck -q a >&2", 0, "");
        }
        if installed("python3") && has_python_module("PIL") {
            let script = "python3 -c 'from PIL import Image, ImageSequence
old, new = ([frame.tobytes() for frame in ImageSequence.Iterator(Image.open(name))] for name in (\"old\", \"a\"))
assert old == new'";
            folder.expect("", script, 0, "");
        }
    }
}

#[test]
fn signed_indexed_and_damaged_images_are_not_changed() {
    for kind in ["iDOT", "dSIG", "caBX", "CgBI", "abCD"] {
        refused(&png(false, b"", &chunk(kind.as_bytes(), b"data")), 2, kind);
    }
    let mut image = png(false, b"", b"");
    refused(&[&image[..], b"PK\x05\x06", &[0; 18]].concat(), 2, "a zip is attached");
    refused(&image[..200], 1, "IDAT at offset 145: unexpected end");
    image[160] ^= 1;
    refused(&image, 1, "IDAT at offset 145: crc error");
}
