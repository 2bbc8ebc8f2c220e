//! optshrink on zip and what is built on it.

use crate::folder::Folder;
use crate::programs::installed;
use crate::shrink::{refused, shrunk};
use crate::{OPTSHRINK, data, stock};

#[derive(Clone, Default)]
struct Entry {
    name: Vec<u8>,
    content: Vec<u8>,
    method: u16,
    flags: u16,
    /// The descriptor's signature, which may be empty.
    descriptor: Option<&'static [u8]>,
    wide: bool,
    alignment: usize,
}

fn entry(name: &[u8], seed: u64, method: u16) -> Entry {
    Entry {
        name: name.into(),
        content: data::words(seed, 9000),
        method,
        alignment: 1,
        ..Entry::default()
    }
}

/// Little-endian numbers, each with its width.
fn fields(values: &[(usize, usize)]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&(value, width)| (value as u64).to_le_bytes().into_iter().take(width))
        .collect()
}

/// Offsets count from the start of `zip`, which may hold a stub. `gap` comes before the directory.
fn build(mut zip: Vec<u8>, entries: &[Entry], gap: &[u8], comment: &[u8]) -> Vec<u8> {
    const FULL: usize = 0xffff_ffff;
    let mut directory = Vec::new();
    for Entry { name, content, method, flags, descriptor, wide, alignment } in entries {
        let data = if *method == 8 { stock::deflate(content, 1) } else { content.clone() };
        let (crc, offset, width) =
            (crc32fast::hash(content) as usize, zip.len(), if *wide { 8 } else { 4 });
        let flags = usize::from(flags | (u16::from(descriptor.is_some()) * 8));
        let common = fields(&[(45, 2), (flags, 2), (usize::from(*method), 2), (0x5021_0000, 4)]);
        let narrow = |value: usize| (if *wide { FULL } else { value }, 4);
        let early = |value: usize| if descriptor.is_some() { 0 } else { value };
        let mut extra = if *wide {
            fields(&[(1, 2), (16, 2), (early(content.len()), 8), (early(data.len()), 8)])
        } else {
            vec![]
        };
        let start = offset + 30 + name.len();
        extra.resize((start + extra.len()).next_multiple_of(*alignment) - start, 0);
        let local = fields(&[
            (early(crc), 4),
            narrow(early(data.len())),
            narrow(early(content.len())),
            (name.len(), 2),
            (extra.len(), 2),
        ]);
        zip.extend([b"PK\x03\x04", &common[..], &local, name, &extra, &data].concat());
        if let Some(signature) = descriptor {
            zip.extend(
                [signature, &fields(&[(crc, 4), (data.len(), width), (content.len(), width)])[..]]
                    .concat(),
            );
        }
        let extra = if *wide {
            fields(&[(1, 2), (24, 2), (content.len(), 8), (data.len(), 8), (offset, 8)])
        } else {
            vec![]
        };
        let central = fields(&[
            (crc, 4),
            narrow(data.len()),
            narrow(content.len()),
            (name.len(), 2),
            (extra.len(), 2),
            (1, 2),
            (0, 8),
            narrow(offset),
        ]);
        directory.extend([b"PK\x01\x02\x2d\0", &common[..], &central, name, &extra, b"!"].concat());
    }
    zip.extend(gap);
    let (count, size, offset) = (entries.len(), directory.len(), zip.len());
    zip.extend(directory);
    if entries.iter().any(|entry| entry.wide) {
        let record = fields(&[
            (44, 8),
            (45, 2),
            (45, 2),
            (0, 8),
            (count, 8),
            (count, 8),
            (size, 8),
            (offset, 8),
        ]);
        zip.extend(
            [
                b"PK\x06\x06",
                &record[..],
                b"PK\x06\x07",
                &fields(&[(0, 4), (offset + size, 8), (1, 4)]),
            ]
            .concat(),
        );
    }
    let end = fields(&[(0, 4), (count, 2), (count, 2), (size, 4), (offset, 4), (comment.len(), 2)]);
    [&zip[..], b"PK\x05\x06", &end, comment].concat()
}

fn plain(entries: &[Entry]) -> Vec<u8> {
    build(Vec::new(), entries, b"", b"")
}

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
    for seed in (0..60).step_by(10) {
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
        (plain(&[Entry { flags: 1, ..entry(b"secret", 1, 8) }]), "secret: encrypted"),
        (changed(zip.len() - 18, &[1]), "split"),
        (changed(zip.len() - 22 - 8, &[0; 4]), "overlaps"),
    ] {
        refused(&old, 2, reason);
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
