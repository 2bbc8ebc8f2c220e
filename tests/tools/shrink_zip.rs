//! optshrink on zip and what is built on it.

use crate::containers::{Entry, build, entry, fields, plain};
use crate::folder::Folder;
use crate::programs::installed;
use crate::shrink::{refused, shrunk, suspected};
use crate::{OPTSHRINK, data};

/// Python's zipfile finds the same entries, with the same metadata and content.
fn assert_same_entries(folder: &Folder) {
    let script = "python3 -c 'import zipfile
def entries(name):
    zip = zipfile.ZipFile(name)
    return zip.comment, [(i.filename, i.date_time, i.flag_bits, i.comment, i.compress_type, i.compress_type > 8 or zip.read(i)) for i in zip.infolist()]
assert entries(\"old\") == entries(\"a\")'";
    if installed("python3") {
        folder.expect("", script, 0, "");
    }
}

#[test]
fn every_layout_is_read_by_every_reader() {
    let entries = [
        Entry { content: b"application/epub+zip".into(), ..entry(b"mimetype", 0, 0) },
        Entry { descriptor: Some(b"PK\x07\x08"), ..entry(b"signed descriptor", 1, 8) },
        Entry { descriptor: Some(b""), ..entry(b"bare descriptor", 2, 8) },
        Entry { wide: true, ..entry(b"zip64", 3, 8) },
        Entry { content: Vec::new(), ..entry(b"empty", 0, 8) },
        Entry { content: data::words(4, 30_000).repeat(75), ..entry(b"large", 0, 8) },
    ];
    let old = build(Vec::new(), &entries, b"", b"a comment");
    let folder = Folder::with(&[("a", &old), ("old", &old)]);
    folder.expect(OPTSHRINK, "$Z -6 a", 0, "");
    assert!(folder.read("a").len() < old.len() && folder.read("a")[..58] == old[..58]);
    assert_same_entries(&folder);
    let java = "import java.util.*; import java.util.zip.*; class Read { public static void main(String[] none) throws Exception {
        var file = new ZipFile(\"a\"); var stream = new ZipInputStream(new java.io.FileInputStream(\"a\")); int count = 0;
        for (ZipEntry entry; (entry = stream.getNextEntry()) != null; count++)
            if (!Arrays.equals(stream.readAllBytes(), file.getInputStream(file.getEntry(entry.getName())).readAllBytes())) System.exit(1);
        System.exit(count == 6 ? 0 : 1); } }";
    std::fs::write(folder.path("Read.java"), java).unwrap();
    for reader in ["unzip -tq a", "java Read.java"]
        .into_iter()
        .filter(|reader| installed(reader.split(' ').next().unwrap()))
    {
        folder.expect("", &format!("{reader} >&2"), 0, "");
    }
    // 7-Zip knows descriptors only by their signature.
    let wide = Entry { wide: true, ..entries[1].clone() };
    let folder = shrunk(&plain(&[entries[3].clone(), wide]));
    if installed("7zz") {
        folder.expect("", "7zz t a >&2", 0, "Everything is Ok");
    }
}

#[test]
fn stubs_odd_names_and_other_methods_stay() {
    let entries = [
        entry(b"caf\xe9", 1, 8),
        entry(b"twice", 2, 8),
        entry(b"other method", 3, 93),
        entry(b"twice", 4, 8),
    ];
    let stub = b"#!/bin/sh\nexec python3 \"$0\"\n".to_vec();
    for old in [build(stub.clone(), &entries, b"", b""), [stub.clone(), plain(&entries)].concat()] {
        let folder = shrunk(&old);
        assert!(
            folder.read("a").starts_with(&stub)
                && folder.read("a").windows(9000).any(|part| part == entries[2].content)
        );
        assert_same_entries(&folder);
    }
}

#[test]
fn aligned_entries_stay_aligned() {
    let stored = |seed, alignment| Entry {
        alignment,
        ..entry(format!("stored {seed}").as_bytes(), seed, 0)
    };
    for seed in crate::sampling::some_of((0..60).step_by(10)) {
        let deflated = |number: u64| Entry {
            content: data::words(seed + number, 25_000),
            ..entry(&[b'a' + number as u8], 0, 8)
        };
        let entries = [
            deflated(1),
            stored(2, 4),
            deflated(3),
            stored(4, 4),
            deflated(5),
            deflated(6),
            stored(7, 4096),
            deflated(8),
        ];
        let folder = shrunk(&plain(&entries));
        for Entry { content, alignment, .. } in entries.iter().filter(|entry| entry.method == 0) {
            assert_eq!(
                folder.read("a").windows(9000).position(|part| part == content).unwrap()
                    % alignment,
                0
            );
        }
        assert_same_entries(&folder);
    }
}

#[test]
fn signed_encrypted_split_and_overlapping_zips_are_left_alone() {
    let entries = [entry(b"one", 1, 8), entry(b"two", 2, 8)];
    let (zip, with) =
        (plain(&entries), |name: &[u8]| plain(&[entries[0].clone(), entry(name, 3, 0)]));
    let changed = |at: usize, bytes: &[u8]| [&zip[..at], bytes, &zip[at + bytes.len()..]].concat();
    let mut windows = [b"MZ", &[0; 58][..], &[64, 0, 0, 0], b"PE", &[0; 300]].concat();
    windows[64 + 24 + 96 + 36] = 8;
    for (old, reason) in [
        (build(vec![], &entries, b"........APK Sig Block 42", b""), "APK signing block"),
        (build(vec![], &entries, b"hidden", b""), "does not list"),
        (build(vec![], &entries, b"", b"TORRENTZIPPED-00000000"), "torrentzip"),
        (build(windows.clone(), &entries, b"", b""), "signed executable"),
        ([&windows[..], &zip, b"a certificate"].concat(), "signed executable"),
        (build(b"Cr24".into(), &entries, b"", b""), "Chrome"),
        (with(b".signature.p7s"), "NuGet"),
        (with(b"AppxSignature.p7x"), "MSIX"),
        (with(b".phar/signature.bin"), "phar"),
        ([&[4; 16][..], br#"{"files":{}}"#, &zip].concat(), "asar"),
        ([&[b'a'; 257][..], b"ustar", &[0; 250], &zip, &[0; 2000]].concat(), "tar archive"),
        (plain(&[Entry { flags: 1, ..entry(b"secret", 1, 8) }]), "secret: encrypted"),
        (changed(zip.len() - 18, &[1]), "split"),
        (changed(zip.len() - 22 - 8, &[0; 4]), "overlaps"),
    ] {
        refused(&old, 2, reason);
    }
}

#[test]
fn only_known_stubs_and_comments_are_harmless() {
    let entries = [entry(b"one", 1, 8)];
    let zip = plain(&entries);
    let after = |stub: &[u8]| [stub, &zip].concat();
    for stub in [
        b"a header of some kind".to_vec(),
        b"MZ, but no program".into(),
        zip.clone(),
        format!("#!/bin/sh\ntail -c {} \"$0\"\n", zip.len()).into(),
        b"#!/bin/sh\nsed 1,2d \"$0\" | sha256sum\n".into(),
    ] {
        assert!(suspected(&after(&stub), "unknown data stands before").starts_with(&stub));
    }
    let both = [&after(b"#!/bin/sh\n")[..], b"and more"].concat();
    assert!(suspected(&both, "other data follows").ends_with(b"and more"));
    if cfg!(target_os = "linux") {
        let program = std::fs::read("/bin/sh").unwrap();
        shrunk(&after(&program));
        shrunk(&after(&[&program[..], b"#!python\r\n"].concat()));
        suspected(&after(&[&program[..], &zip.len().to_le_bytes()].concat()), "unknown data");
        refused(&after(&program[..program.len() - 1]), 2, "headers record the zip's length");
    }
    let commented = |comment: &[u8]| build(Vec::new(), &entries, b"", comment);
    shrunk(&commented(b"0123456789abcdef0123456789abcdef01234567"));
    for comment in [&b"\x30\x82\x01\x02"[..], b"sha256 0123456789abcdef0123456789abcdef01234567"] {
        suspected(&commented(comment), "its comment may hold");
    }
}

#[test]
fn odd_but_valid_layouts_are_not_called_damaged() {
    // The directory's last record ends with its name and a comment of one byte.
    for name in [&b"PK\x06\x07 a locator here"[..], b"PK\x05\x06 and no end record"] {
        assert_eq!(name.len() + 1, if name[2] == 6 { 20 } else { 23 });
        let folder = shrunk(&plain(&[entry(b"one", 1, 8), entry(name, 2, 8)]));
        folder.expect(OPTSHRINK, "$Z -v a | grep 'streams: 2' >&2", 0, "unchanged");
    }
    let entries = [entry(b"one", 1, 8)];
    let head = 4 + 46 + 4 + 22;
    let moved = build(vec![0; head], &entries, b"", b"");
    let (body, directory) = moved[head..moved.len() - 22].split_at(moved.len() - head - 22 - 50);
    let end = [&moved[moved.len() - 22..][..16], &fields(&[(4, 4), (0, 2)])].concat();
    refused(&[&[0; 4], directory, &end, body, &end].concat(), 2, "omni.ja");
    refused(&moved[head..], 2, "offsets count from before its start");
    let zip = plain(&entries);
    let (most, end) = zip.split_at(zip.len() - 22);
    refused(&[most, b"between", end].concat(), 2, "between its central directory and its end");
    let outer = plain(&[Entry { content: zip, ..entry(b"inner.zip", 0, 0) }]);
    refused(&outer[..outer.len() - 30], 1, "truncated");
    if installed("bsdtar") {
        let folder = Folder::with(&[("text", &data::words(1, 30_000))]);
        let script =
            "bsdtar --format zip -cf - text | cat >a && $Z a >&2 && bsdtar -xOf a | cmp - text";
        folder.expect(OPTSHRINK, script, 0, "1 of 1 shrunk");
    }
}

#[test]
fn declared_alignment_is_kept_among_unaligned_entries() {
    for (id, field, alignment) in [
        (0xa11e, 64, 64),
        (0xa11e, 0x8000 | 16, 16),
        (0xa11e, 6, 6),
        (0xd935, 512, 512),
        (0x4246, 0, 64),
    ] {
        for seed in crate::sampling::some_of(0..4) {
            let extra = fields(&[(id, 2), (2, 2), (field, 2)]);
            let aligned = Entry { alignment, extra, ..entry(b"aligned", 9, 0) };
            let deflated = |seed| Entry {
                content: data::words(seed, 20_000),
                ..entry(&[b'a' + seed as u8], 0, 8)
            };
            let entries = [entry(b"odd", 8, 0), deflated(seed), aligned.clone(), deflated(7)];
            let new = shrunk(&plain(&entries)).read("a");
            assert_eq!(
                new.windows(9000).position(|part| part == aligned.content).unwrap() % alignment,
                0
            );
        }
    }
}

#[test]
fn damage_is_named() {
    let zip = plain(&[entry(b"good", 1, 8), entry(b"bad\x1b[2J", 2, 0)]);
    let mut flipped = zip.clone();
    flipped[zip.len() - 1000] ^= 1;
    refused(&flipped, 1, "bad\\x1b[2J: crc error");
    refused(&zip[..zip.len() - 1000], 1, "bad\\x1b[2J: the zip is truncated");
    flipped[500] ^= 1;
    refused(&flipped, 1, "good: ");
    let mut wide = plain(&[Entry { wide: true, ..entry(b"a", 1, 8) }]);
    let count = wide.len() - 22 - 20 - 24;
    wide[count + 3] = 1;
    refused(&wide, 2, "over 2000000 entries");
}

#[test]
fn a_wheel_still_installs_and_a_jar_still_verifies() {
    let text = |name: &str, content: &str| Entry {
        content: content.into(),
        ..entry(name.as_bytes(), 0, 8)
    };
    let module = text("demo.py", &"value = 1\n".repeat(500));
    let wheel = [
        module.clone(),
        text("demo-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: demo\nVersion: 1\n"),
        text(
            "demo-1.dist-info/WHEEL",
            "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        ),
        text("demo-1.dist-info/RECORD", "demo.py,,\n"),
    ];
    let folder = shrunk(&plain(&wheel));
    if installed("pip") {
        folder.expect("", "cp a demo-1-py3-none-any.whl; pip install -q --no-index --disable-pip-version-check -t site *.whl", 0, "");
        assert!(folder.read("site/demo.py") == module.content);
    }
    if installed("jarsigner") {
        let store = "-keystore keys -storepass secret";
        let script = format!("keytool -genkeypair {store} -keyalg EC -alias a -dname CN=a && jarsigner {store} old a &&
            $Z old | grep '1 of 1 shrunk' && jarsigner -verify old >&2");
        folder.expect(OPTSHRINK, &script, 0, "jar verified");
    }
}
