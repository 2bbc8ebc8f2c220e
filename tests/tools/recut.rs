//! optgzip --recut.

use crate::folder::Folder;
use crate::{OPTGZIP, data, stock};
use flate2::GzBuilder;
use std::os::unix::fs::MetadataExt;

#[test]
fn headers_members_and_what_trails_them_stay() {
    let contents = [data::mixed(1, 300_000, 5000), vec![], data::words(1, 1000)];
    let header = || {
        GzBuilder::new()
            .filename("name")
            .comment("comment")
            .extra(*b"XY\x01\0!")
            .mtime(77)
            .operating_system(11)
    };
    let members = contents.each_ref().map(|content| stock::gzip(content, 6, header()));
    let original = [&members.concat()[..], b"\0\0a signature"].concat();
    let folder = Folder::with(&[("a.gz", &original)]);
    let filtered = folder.expect(OPTGZIP, "$Z --recut <a.gz", 0, "");
    folder.expect(
        OPTGZIP,
        "chmod 640 a.gz; touch -t 200102030405 a.gz; cp -p a.gz b; $Z --recut -v a.gz",
        0,
        "% smaller",
    );

    let recut = folder.read("a.gz");
    assert!(recut == filtered && recut.len() < original.len());
    let (mut rest, header_length) = (&recut[..], 10 + 7 + 5 + 8);
    for (member, content) in members.iter().zip(contents) {
        let (decoded, length) = stock::inflate(&rest[header_length..]).unwrap();
        assert!(rest[..header_length] == member[..header_length] && decoded == content);
        assert!(member.ends_with(&rest[header_length + length..][..8]));
        rest = &rest[header_length + length + 8..];
    }
    assert_eq!(rest, b"\0\0a signature");
    let [new, old] = ["a.gz", "b"].map(|name| folder.path(name).metadata().unwrap());
    assert_eq!(
        (new.mode(), new.mtime(), folder.names()),
        (old.mode(), old.mtime(), "a.gz b".into())
    );

    // With nothing to gain, the file is not touched.
    folder.expect(OPTGZIP, "$Z --recut --effort=1 a.gz", 0, "");
    assert_eq!(folder.path("a.gz").metadata().unwrap().ino(), new.ino());
}

#[test]
fn indexed_files_are_left_alone() {
    for (extra, format) in [(&b"BC\x02\0\0\0"[..], "BGZF"), (b"XY\0\0RA\x01\0\0", "dictzip")] {
        let original = stock::gzip(&data::mixed(2, 60_000, 3000), 1, GzBuilder::new().extra(extra));
        let folder = Folder::with(&[("a.gz", &original)]);
        folder.expect(OPTGZIP, "$Z --recut a.gz", 2, format);
        assert!(
            folder.read("a.gz") == original
                && folder.expect(OPTGZIP, "$Z --recut <a.gz", 2, format) == original
        );
    }
}

#[test]
fn damaged_files_are_left_alone_and_the_rest_are_done() {
    let good = stock::gzip(&data::mixed(3, 60_000, 3000), 1, GzBuilder::new());
    let changed = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    for (damaged, message) in [
        (good[..5000].to_vec(), "unexpected end"),
        (changed(10, 7), "reserved type"),
        (changed(good.len() - 6, !good[good.len() - 6]), "crc error"),
        (b"plain text".to_vec(), "not in gzip format"),
    ] {
        let folder = Folder::with(&[("a.gz", &damaged), ("b.gz", &good)]);
        folder.expect(OPTGZIP, "$Z --recut a.gz b.gz", 1, message);
        assert!(
            folder.read("a.gz") == damaged
                && folder.read("b.gz").len() < good.len()
                && folder.names() == "a.gz b.gz"
        );
    }
}
