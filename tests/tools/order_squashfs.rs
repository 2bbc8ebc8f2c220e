//! `optpart order --squashfs`, with the real mksquashfs.

use crate::folder::Folder;
use crate::programs::installed;
use crate::{OPTPART, data};
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;

fn put(folder: &Folder, name: &[u8], content: &[u8]) {
    let path = folder.path("tree").join(OsStr::from_bytes(name));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}

/// Builds `plain` and `sorted` from `tree`, unpacks the second, and returns both lengths.
fn images(folder: &Folder, ordering: &str, making: &str) -> [usize; 2] {
    let make = |image: &str| {
        format!("mksquashfs tree {image} {making} -noappend -nopad -quiet -no-progress")
    };
    let script = format!(
        "$Z order --squashfs {ordering} tree >sort && {} && {} -sort sort &&
        rm -rf out && unsquashfs -quiet -no-progress -dest out sorted && diff -r --no-dereference tree out",
        make("plain"),
        make("sorted"),
    );
    let output = folder.run(OPTPART, &script);
    // mksquashfs only warns of a line that names no file.
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    ["plain", "sorted"].map(|image| folder.read(image).len())
}

/// Each of twelve texts has a twin, more than a block away.
fn twins(names: impl Fn(u64) -> Vec<u8>) -> Folder {
    let folder = Folder::with(&[]);
    for number in 0..24 {
        let content = [data::random(number % 12, 12_000), vec![number as u8]].concat();
        put(&folder, &names(number), &content);
    }
    folder
}

#[test]
fn the_image_is_smaller_and_holds_the_same_tree() {
    if !installed("mksquashfs") {
        return;
    }
    let folder = twins(|number| format!("{}/{number:02}", number / 12).into());
    put(&folder, b"0/large", &data::words(1, 300_000));
    put(&folder, b"0/empty", b"");
    put(&folder, b"0/zeros", &[0; 5000]);
    put(&folder, b"0/line\nbreak", b"text");
    folder.expect("", "cd tree; cp 0/00 1/copy; ln 0/01 1/link; ln -s ../0 1/symlink", 0, "");
    for (ordering, making) in [
        ("", "-comp gzip"),
        ("", "-comp zstd"),
        ("-m xz", "-comp xz"),
        ("-m gzip --window 64K", "-b 64K"),
        ("--check 'gzip -1'", ""),
    ] {
        let [plain, sorted] = images(&folder, ordering, making);
        assert!(sorted + 9 * 12_000 < plain, "{ordering} {making}: {sorted} against {plain}");
    }
    // A link shares its file's priority, and a copy must not take its original's place.
    let sort = String::from_utf8(folder.read("sort")).unwrap();
    assert!(!sort.contains("link") && sort.find("1/copy").unwrap() > sort.find("1/23").unwrap());
}

#[test]
fn mksquashfs_finds_every_odd_name() {
    if !installed("mksquashfs") {
        return;
    }
    let marks: [&[u8]; 12] = [
        b" ",
        b"\t",
        b"\r",
        b"\x0b",
        b"\x0c",
        b"\\",
        b"#",
        b"\"",
        b"'",
        b"*",
        b"\xff",
        b"\xc2\xa0",
    ];
    let name = |number: u64| {
        let mark = marks[number as usize % 12];
        [mark, format!("{number} 7").as_bytes(), mark].concat()
    };
    let folder = twins(name);
    images(&folder, "", "");
    assert_eq!(folder.read("sort").split(|&byte| byte == b'\n').count(), 24 + 1);
}

#[test]
fn the_measured_saving_is_the_images() {
    if !installed("mksquashfs") {
        return;
    }
    let folder = Folder::with(&[]);
    for number in 0..1500 {
        let content = [format!("{number} ").into(), data::words(number * 7 % 300, 900)].concat();
        put(&folder, format!("{}/{number}", number / 40).as_bytes(), &content);
    }
    let [plain, sorted] = images(&folder, "-m gzip", "-comp gzip").map(|length| length as f64);
    let said = folder.run(OPTPART, "$Z order -qv --squashfs -m gzip tree").stderr;
    let said = String::from_utf8(said).unwrap();
    let reported: f64 = said.split([':', '%']).nth(1).unwrap().trim().parse().unwrap();
    assert!(reported > 20.0 && (reported - 100.0 * (1.0 - sorted / plain)).abs() < 1.0, "{said}");
}

#[test]
fn a_tree_with_nothing_to_gain_keeps_the_order_of_mksquashfs() {
    let folder = Folder::with(&[]);
    for (seed, name) in (0..).zip(["b", "a.txt", "a/z", "B"]) {
        put(&folder, name.as_bytes(), &data::random(seed, 3000));
    }
    let sort = folder.expect(OPTPART, "$Z order -v --squashfs tree", 0, "left in the given order");
    assert_eq!(sort, b"B 32767\na/z 32766\na.txt 32765\nb 32764\n");
}

#[test]
fn more_files_than_priorities_share_them() {
    if !crate::sampling::runs_all() || !installed("mksquashfs") {
        return;
    }
    let folder = twins(|number| format!("{}/twin{number}", 60 * (number / 12)).into());
    for number in 0..66_000 {
        let content = if number % 20 == 0 { data::words(number, 200) } else { Vec::new() };
        put(&folder, format!("{}/{number}", number / 1000).as_bytes(), &content);
    }
    let [plain, sorted] = images(&folder, "-m zstd --level 1", "-comp zstd -Xcompression-level 1");
    assert!(sorted + 6 * 12_000 < plain, "{sorted} against {plain}");
    assert_eq!(folder.read("sort").split(|&byte| byte == b'\n').count(), 66_024 + 1);

    // A check that sees no gain leaves the given order, which is kept as far as priorities allow.
    let script = "$Z order --squashfs --check 'cat >/dev/null; echo 9' --window 1M tree >sort && cut -d' ' -f2 sort | uniq";
    let priorities = folder.expect(OPTPART, script, 0, "without -sort");
    assert_eq!(priorities.iter().filter(|&&byte| byte == b'\n').count(), 65_536);
}

#[test]
fn wrong_requests_are_named() {
    let folder = Folder::with(&[("file", b"text")]);
    for (options, status, message) in [
        ("file", 1, "file: is not a directory"),
        ("missing", 1, "missing: No such file"),
        ("--window 100K .", 1, "a power of two from 4K to 1M"),
        ("-m bzip2 .", 1, "squashfs has no bzip2"),
        ("--level 19 .", 1, "--level needs -m"),
        ("-m gzip --level 19 .", 1, "--level takes 1 to 9"),
        ("--files .", 2, "cannot be used with"),
        ("", 2, "<INPUT>"),
    ] {
        let script = format!("$Z order --squashfs {options}");
        assert!(folder.expect(OPTPART, &script, status, message).is_empty());
    }
}
