//! optshrink on GIFs, beside the decoders that people use.

use crate::folder::Folder;
use crate::gifs::{Frame, application, frame, gif, read};
use crate::programs::{has_python_module, installed};
use crate::{OPTSHRINK, data};

#[test]
fn giflib_gifsicle_and_pillow_read_the_same_frames() {
    let text =
        Frame { pixels: data::words(1, 90_000), clear_after: 3838, ..frame(1, (300, 300), 8) };
    let small = (2..=8).map(|code_size| frame(code_size.into(), (300, 200), code_size));
    let interlaced = Frame { is_interlaced: true, has_first_clear: false, ..frame(9, (77, 55), 5) };
    let frames = Vec::from_iter([text, interlaced].into_iter().chain(small));
    let old = gif(&application(b"NETSCAPE2.0", b"\x01\0\0"), &frames);
    let pillow = "python3 -c 'from PIL import Image, ImageSequence
old, new = ([(f.convert(\"RGBA\").tobytes(), f.info) for f in ImageSequence.Iterator(Image.open(n))] for n in (\"old\", \"a\"))
assert old == new and len(old) == 9'";
    let giflib = "giftool <old >expected && giftool <a | cmp - expected";
    for (flag, defers) in [("", false), ("--deferred-clear", true)] {
        let folder = Folder::with(&[("a", &old), ("old", &old)]);
        folder.expect(OPTSHRINK, &format!("$Z -v {flag} a >&2"), 0, "a (streams: 9)");
        folder.expect(OPTSHRINK, &format!("$Z {flag} a >&2"), 0, "0 of 1 shrunk");
        assert!(
            folder.read("a").len() < old.len() * 9 / 10 && read(&folder.read("a")).defers == defers
        );
        for (is_there, reader) in [
            (installed("giftool"), giflib),
            (installed("gifdiff"), "gifdiff old a"),
            (installed("python3") && has_python_module("PIL"), pillow),
        ] {
            is_there.then(|| folder.expect(OPTSHRINK, reader, 0, ""));
        }
    }
}

#[test]
fn a_gif_in_a_folder_has_the_guards_of_any_file() {
    let old = gif(b"", &[frame(1, (90, 70), 4)]);
    let folder =
        Folder::with(&[("free.gif", &old), ("signed.gif", &old), ("signed.gif.asc", b"x")]);
    folder.expect(OPTSHRINK, "$Z -r .", 2, "left alone");
    assert!(folder.read("free.gif").len() < old.len() && folder.read("signed.gif") == old);
}
