//! optshrink as a command, and what must hold for every format.

use crate::containers::{entry, plain, png, zlib};
use crate::folder::Folder;
use crate::programs::installed;
use crate::{OPTSHRINK, data, stock};
use flate2::GzBuilder;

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
    folder.expect(OPTSHRINK, "$Z -p1 -f a", status, message);
    assert!(folder.read("a") == old && folder.names() == "a");
}

/// It is left alone, unless forced. Returns what it then becomes.
#[track_caller]
pub fn suspected(old: &[u8], message: &str) -> Vec<u8> {
    let folder = Folder::with(&[("a", old)]);
    folder.expect(OPTSHRINK, "$Z a", 2, message);
    assert!(folder.read("a") == old && folder.expect(OPTSHRINK, "$Z -c a", 2, message) == old);
    folder.expect(OPTSHRINK, "$Z -f a", 0, "");
    assert!(folder.read("a").len() < old.len());
    folder.read("a")
}

#[test]
fn gzip_and_zlib_files_shrink() {
    let content = data::mixed(1, 50_000, 4000);
    assert!(
        stock::gunzip(&shrunk(&stock::gzip(&content, 9, GzBuilder::new())).read("a")) == content
    );
    assert!(stock::inflate(&shrunk(&zlib(&content)).read("a")[2..]).unwrap().0 == content);
    suspected(&[zlib(&content), vec![0]].concat(), "other data follows");
    for text in ["x^2 starts like zlib", "80 starts like zlib with a dictionary, but is text"] {
        refused(text.as_bytes(), 1, "not a zip, PNG, GIF, gzip or zlib file");
    }
    let mut primed = flate2::Compress::new(flate2::Compression::fast(), true);
    let mut stream = Vec::with_capacity(content.len());
    primed.set_dictionary(&content[..20_000]).unwrap();
    primed.compress_vec(&content, &mut stream, flate2::FlushCompress::Finish).unwrap();
    refused(&stream, 2, "needs a preset dictionary");
    let folder = Folder::with(&[("a", &zlib(&content))]);
    assert!(
        folder
            .expect(OPTSHRINK, "$Z -q --recut a; $Z --recut a", 0, "")
            .ends_with(b"0 of 1 shrunk\n")
    );
}

#[test]
fn only_zeros_may_follow_a_file() {
    let content = data::words(1, 9000);
    for file in [
        stock::gzip(&content, 1, GzBuilder::new()),
        png(false, b"", b""),
        plain(&[entry(b"a", 1, 8)]),
    ] {
        let best = shrunk(&file).read("a");
        for zeros in [1, 200_000].map(|count| vec![0; count]) {
            assert!(
                shrunk(&[&file[..], &zeros].concat()).read("a") == [&best[..], &zeros].concat()
            );
            let digest = [&zeros[..], b"a digest"].concat();
            let forced = suspected(&[&file[..], &digest].concat(), "other data follows its end");
            assert!(forced == [&best[..], &digest].concat());
        }
    }
}

#[test]
fn signed_and_indexed_gzip_files_are_left_alone() {
    let content = data::words(1, 9000);
    let with = |header: GzBuilder, start: &str| {
        stock::gzip(&[start.as_bytes(), &content].concat(), 1, header)
    };
    let commented = |comment: &str| with(GzBuilder::new().comment(comment), "");
    refused(&commented("untrusted comment: verify with key.pub\nRWQ..."), 2, "signify");
    suspected(&[with(GzBuilder::new(), ""), commented("anything")].concat(), "it has a comment");
    suspected(&with(GzBuilder::new().extra(*b"xy\0\0"), ""), "subfield 'xy'");
    shrunk(&commented(""));
    for (start, kind) in [
        ("WARC/1.1\r\n", "WARC"),
        ("filedesc://crawl.arc 0.0.0.0 ", "ARC"),
        ("org,example)/ 20240101120000 {", "CDX"),
    ] {
        refused(&with(GzBuilder::new(), start).repeat(2), 2, kind);
    }
}

#[test]
fn options_are_read_as_getopt_reads_them() {
    let folder = Folder::with(&[("a", &zlib(&data::words(1, 20_000)))]);
    let length = |options: &str| folder.expect(OPTSHRINK, &format!("$Z {options}"), 0, "").len();
    assert_eq!(length("-c12 a"), length("a --std --e 5 -p2"));
    assert_eq!(length("-1 -2 -c -- a"), length("-2c --proc=1 <a"));
    assert!(length("-c12 a") < length("-2c a"));
    for (options, message) in [
        ("-13 a", "the levels are -1 to -12"),
        ("--re a", "option '--re' is ambiguous"),
        ("--other a", "unrecognized option '--other'"),
        ("-x a", "invalid option -- 'x'"),
        ("--json=1 a", "doesn't allow an argument"),
        ("a --effort", "requires an argument"),
        ("-p0 a", "-p takes a number from 1 to 256, not '0'"),
        ("--dry-run -1 a >&-", "stdout: Bad file descriptor"),
        ("-c a a", "take one file"),
        ("", "no files given"),
        ("missing", "missing: No such file or directory\n"),
    ] {
        folder.expect(OPTSHRINK, &format!("$Z {options}"), 1, message);
    }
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
