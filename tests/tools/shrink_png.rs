//! optshrink on PNG and APNG.

use crate::containers::{SIDE, build, chunk, entry, numbers, pixels, plain, png, zlib};
use crate::folder::Folder;
use crate::programs::{has_python_module, installed};
use crate::shrink::{refused, shrunk};
use crate::{data, stock};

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
    for old in [png(true, b"", &text), animated] {
        let folder = shrunk(&old);
        let new = folder.read("a");
        assert!(
            new.windows(text.len()).any(|part| part == text)
                && new.ends_with(&old[old.len() - 12..])
        );
        if installed("pngcheck") {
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
fn other_chunks_may_stand_between_those_of_a_frame() {
    let (text, stream) = (chunk(b"tEXt", b"Title\0a test"), pixels(2, false));
    let animated = |between: &[u8]| {
        let (first, second) = stream.split_at(900);
        let frame = [
            chunk(b"fcTL", &[numbers(&[0, SIDE, SIDE, 0, 0, 0x1_000a]), vec![0, 0]].concat()),
            chunk(b"fdAT", &[&numbers(&[1]), first].concat()),
            between.into(),
            chunk(b"fdAT", &[&numbers(&[2]), second].concat()),
        ];
        png(false, &chunk(b"acTL", &numbers(&[1, 0])), &frame.concat())
    };
    let (mut new, plain) = (shrunk(&animated(&text)).read("a"), shrunk(&animated(b"")).read("a"));
    let at = new.windows(text.len()).position(|part| part == text).unwrap();
    new.drain(at..at + text.len());
    assert!(new == plain && new[at + 4..].starts_with(b"fdAT\0\0\0\x02"));
    refused(&animated(&chunk(b"caBX", b"data")), 2, "C2PA");
}

#[test]
fn an_image_whose_xmp_points_to_a_manifest_is_not_changed() {
    for property in ["dcterms:provenance", "dc:title"] {
        let xmp = format!("{:65530}<rdf:Description {property}=\"a.c2pa\"/>", "").into_bytes();
        for (kind, head, text) in [
            (b"iTXt", &b"\0\0\0\0"[..], &xmp),
            (b"iTXt", b"\x01\0\0\0", &zlib(&xmp)),
            (b"zTXt", b"\0", &zlib(&xmp)),
            (b"tEXt", b"", &xmp),
        ] {
            let image =
                png(false, b"", &chunk(kind, &[b"XML:com.adobe.xmp\0", head, text].concat()));
            if property == "dc:title" { drop(shrunk(&image)) } else { refused(&image, 2, "C2PA") }
        }
    }
}

#[test]
fn text_and_profiles_shrink_too() {
    let text = data::words(1, 5000);
    let data_of = |image: &[u8], kind: &[u8]| {
        let at = image.windows(4).position(|found| found == kind).unwrap();
        let length = u32::from_be_bytes(image[at - 4..at].try_into().unwrap()) as usize;
        assert!(image[at - 4..].starts_with(&chunk(kind, &image[at + 4..][..length])));
        image[at + 4..][..length].to_vec()
    };
    for (kind, head) in [
        (b"zTXt", &b"Title\0\0"[..]),
        (b"iTXt", b"Title\0\x01\0de\0Titel\0"),
        (b"iCCP", b"profile\0\0"),
    ] {
        let old = [head, &zlib(&text)].concat();
        let new = data_of(&shrunk(&png(false, &chunk(kind, &old), b"")).read("a"), kind);
        assert!(
            new.len() < old.len() && new.starts_with(head) && new.ends_with(&old[old.len() - 4..])
        );
        assert!(stock::inflate(&new[head.len() + 2..]).unwrap().0 == text);
    }
    // Uncompressed, damaged, and too short for libpng once shrunk.
    for (kind, old) in [
        (b"iTXt", [b"Title\0\0\0\0\0", &zlib(&text)[..]].concat()),
        (b"zTXt", [b"Title\0\0", &zlib(&text)[..900]].concat()),
        (b"zTXt", b"Title".into()),
        (b"iCCP", [b"profile\0\0", &zlib(&[0; 30_000])[..]].concat()),
    ] {
        assert!(data_of(&shrunk(&png(false, &chunk(kind, &old), b"")).read("a"), kind) == old);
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

#[test]
fn an_image_that_is_also_another_format_is_left_alone() {
    let with_text = |text: &[u8]| png(false, b"", &chunk(b"tEXt", &[b"zip\0", text].concat()));
    // The text is followed by its checksum and by IEND.
    let start = with_text(b"").len() - 16;
    let entries = [entry(b"page.html", 1, 8)];
    let both = with_text(&build(vec![0; start], &entries, b"", b"")[start..]);
    if installed("unzip") {
        Folder::with(&[("a", &both)]).expect("", "unzip -tq a", 0, "");
    }
    refused(&both, 2, "also a zip");
    refused(&with_text(b"trailer\nstartxref\n99\n%%EOF"), 2, "also a PDF");
    // The comment's chunk starts at offset 33, after the signature and IHDR.
    let comment = [&b"tar\0"[..], &[b' '; 257 - 33 - 12], b"ustar"].concat();
    refused(&png(false, &chunk(b"tEXt", &comment), b""), 2, "also a tar");
    // These count from their own start, and so can move.
    shrunk(&with_text(&plain(&entries)));
    shrunk(&with_text(b"%PDF-1.4\ntrailer\nstartxref\n9\n%%EOF"));
}
