//! optshrink as a command, and what must hold for every format.

use crate::folder::Folder;
use crate::programs::installed;
use crate::{OPTSHRINK, data, stock};
use flate2::{Compression, GzBuilder};
use std::io::Write;

pub fn zlib(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

/// Shrinks a file called `a`. That gains, comes out the same as a filter, and cannot be repeated.
#[track_caller]
pub fn shrunk(old: &[u8]) -> Folder {
    let folder = Folder::with(&[("a", old), ("old", old)]);
    let filtered = folder.expect(OPTSHRINK, "cat a | $Z -c -p1", 0, "");
    folder.expect(OPTSHRINK, "$Z -p3 a", 0, "");
    assert!(filtered.len() < old.len() && folder.read("a") == filtered);
    assert!(folder.expect(OPTSHRINK, "$Z a", 0, "").ends_with(b"0 of 1 shrunk\n"));
    folder
}

#[track_caller]
pub fn refused(old: &[u8], status: i32, message: &str) {
    let folder = Folder::with(&[("a", old)]);
    folder.expect(OPTSHRINK, "ulimit -v 400000; $Z -p1 a", status, message);
    assert!(folder.read("a") == old && folder.names() == "a");
}

#[test]
fn gzip_and_zlib_files_shrink() {
    let content = data::mixed(1, 50_000, 4000);
    assert!(
        stock::gunzip(&shrunk(&stock::gzip(&content, 9, GzBuilder::new())).read("a")) == content
    );
    assert!(stock::inflate(&shrunk(&zlib(&content)).read("a")[2..]).unwrap().0 == content);
    refused(&[zlib(&content), b"an index".into()].concat(), 2, "other data follows");
    refused(b"x^2 starts like zlib, but is text", 1, "not a zip, PNG, gzip or zlib file");
    let folder = Folder::with(&[("a", &zlib(&content))]);
    assert!(
        folder
            .expect(OPTSHRINK, "$Z -q --recut a; $Z --recut a", 0, "")
            .ends_with(b"0 of 1 shrunk\n")
    );
}

#[test]
fn a_bomb_is_refused() {
    refused(
        &stock::gzip(&vec![0; 1 << 20], 9, GzBuilder::new()).repeat(1100),
        2,
        "which is the limit",
    );
}

#[test]
fn a_tree_is_done_whatever_is_in_it() {
    let good = zlib(&data::words(1, 20_000));
    let folder = Folder::with(&[
        ("bad", &good[..900]),
        ("good\x1b\"", &good),
        ("linked", &good),
        ("text", b"text"),
    ]);
    folder.expect(OPTSHRINK, "ln linked twin; ln -s . circle; mkfifo fifo; $Z .", 1, "give -r");
    let json = folder.expect(OPTSHRINK, "$Z -r --dry-run --json .", 1, "./bad: unexpected end");
    assert!(folder.read("good\x1b\"") == good);
    if installed("python3") {
        let script = "python3 -c 'import json, sys; print(*(file[\"status\"] for file in json.load(sys.stdin)[\"files\"]))'";
        assert_eq!(
            crate::programs::pipe(&mut folder.shell("", script), &json),
            b"failed shrunk left_alone left_alone\n"
        );
    }
    let lines =
        String::from_utf8(folder.expect(OPTSHRINK, "$Z -r .", 1, "has other links")).unwrap();
    assert!(lines.contains("./good\\x1b\"\n") && lines.ends_with("1 of 4 shrunk\n"), "{lines}");
    assert!(folder.read("good\x1b\"").len() < good.len() && folder.read("linked") == good);
}
