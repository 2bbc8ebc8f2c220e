//! How `optpart order` checks an order by real sizes, and writes it.

use crate::folder::Folder;
use crate::programs::installed;
use crate::tars::{archive, member};
use crate::{OPTPART, data, stock};

/// Twins that lie too far apart for deflate.
fn twins() -> Vec<u8> {
    let file = |number: u64| {
        member(&format!("f{number}"), b'0', 0o644, "", &data::words(number % 6, 12_000))
    };
    archive(&Vec::from_iter((0..12).map(file)))
}

/// Numbered files of a few kinds. The model would sort them by kind, which scrambles the numbers.
fn numbered_kinds() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let file = |number| {
        let content = [format!("{number} ").into(), data::words(rng.u64(..60), 200)].concat();
        member(&format!("item/{number:05}.txt"), b'0', 0o644, "", &content)
    };
    archive(&Vec::from_iter((0..600).map(file)))
}

#[test]
fn real_sizes_overrule_the_model() {
    let old = numbered_kinds();
    let folder = Folder::with(&[("a.tar", &old)]);
    let output = folder.run(OPTPART, "$Z order -v -m xz --window 2M a.tar");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.stdout == old
            && said.contains("left in the given order")
            && said.contains("xz -6: "),
        "{said}"
    );
    let script = "tar xf a.tar && find item -type f | sort >list && $Z order -v -m xz --window 2M --files list | cmp - list";
    folder.expect(OPTPART, script, 0, "xz -6: ");
    assert!(folder.expect(OPTPART, "$Z order -v a.tar", 0, "measured saving") != old);
}

#[test]
fn the_reported_saving_is_the_real_one() {
    let old = twins();
    let output = Folder::with(&[("a.tar", &old)]).run(OPTPART, "$Z order -v a.tar");
    let said = String::from_utf8(output.stderr).unwrap();
    let reported: f64 = said.split([':', '%']).nth(1).unwrap().trim().parse().unwrap();
    let [before, after] = [&old, &output.stdout].map(|tar| stock::deflate(tar, 9).len() as f64);
    assert!(reported > 20.0 && (reported - 100.0 * (1.0 - after / before)).abs() < 1.0, "{said}");
}

#[test]
fn the_users_own_command_can_decide() {
    let old = twins();
    let folder = Folder::with(&[("a.tar", &old)]);
    let checked = |command: &str, status, message: &str| {
        folder.expect(OPTPART, &format!("$Z order -v --check '{command}' a.tar"), status, message)
    };
    let size = folder.expect("", "gzip -1 <a.tar", 0, "").len();
    for command in ["gzip -1", "gzip -1 | wc -c"] {
        assert!(checked(command, 0, &format!("--check: {size} bytes as given")) != old);
    }
    assert!(checked("cat", 0, "left in the given order") == old);
    for (command, message) in [
        ("cat; exit 3", "failed"),
        ("cat >/dev/null", "wrote nothing"),
        ("head -c 9", "did not read all"),
    ] {
        assert!(checked(command, 1, message).is_empty());
    }
}

#[test]
fn the_outputs_name_chooses_its_compression() {
    let old = twins();
    let folder = Folder::with(&[("a.tar", &old)]);
    let script = "for to in tgz tar.bz2 tar.zst tar.xz; do $Z order --window 32K a.tar -o b.$to || exit; done";
    folder.expect(OPTPART, script, 0, "");
    assert!(
        stock::gunzip(&folder.read("b.tgz")) == folder.expect(OPTPART, "$Z order a.tar", 0, "")
    );
    assert_eq!(stock::bunzip2(&folder.read("b.tar.bz2"), old.len()).len(), old.len());
    assert_eq!(stock::unzstd(&folder.read("b.tar.zst"), old.len()).len(), old.len());
    if installed("xz") {
        assert_eq!(folder.expect("", "xz -dc b.tar.xz", 0, "").len(), old.len());
    }
    folder.expect(OPTPART, "rm b.*; $Z order a.tar -o b.tar.lz4", 1, "cannot write .lz4");
    assert_eq!(folder.names(), "a.tar");
}

#[test]
fn only_the_named_compressor_checks() {
    // Noise puts the twins beyond the smallest window.
    let file = |number: u64| {
        member(&format!("f{number}"), b'0', 0o644, "", &data::random(number % 6, 60_000))
    };
    let folder = Folder::with(&[("a.tar", &archive(&Vec::from_iter((0..12).map(file))))]);
    for (options, label) in [
        ("-m lz --window 128K", "zstd -3: "),
        ("-m zstd --level 7 --window 128K", "zstd -7: "),
        ("-m xz --level 0", "xz -0: "),
        ("-m bzip2 --level 2", "bzip2 -2: "),
        ("--level 0 -o b.tar.xz", "xz -0: "),
    ] {
        let said = folder.run(OPTPART, &format!("$Z order -q -v {options} a.tar")).stderr;
        let said = String::from_utf8(said).unwrap();
        let lines = Vec::from_iter(said.lines());
        assert!(lines.len() == 2 && lines[1].starts_with(label), "{options}: {said}");
    }
    // The window follows the level, and at this one the twins are already within it.
    folder.expect(OPTPART, "$Z order -v -m xz --level 6 a.tar", 0, "left in the given order");
    folder.expect(OPTPART, "$Z order --level 23 -o b.tar.zst a.tar", 1, "takes 1 to 22 for zstd");
}

#[test]
fn a_sample_settles_only_a_clear_gain_that_is_not_written() {
    // Each file's twin is twenty files on, which is beyond the window.
    let file = |number: u64| {
        let content = data::random(number / 40 * 20 + number % 20, 5000);
        member(&format!("f{number}"), b'0', 0o644, "", &content)
    };
    let folder = Folder::with(&[("a.tar", &archive(&Vec::from_iter((0..3600).map(file))))]);
    let order = |options: &str, label| {
        folder.expect(OPTPART, &format!("$Z order -v --window 32K {options} a.tar"), 0, label)
    };
    let ordered = order("-m zstd", "zstd -3 on a sample: ");
    order("-o b.tar.zst", "zstd -3: ");
    let written = folder.read("b.tar.zst");
    assert!(stock::unzstd(&written, ordered.len()) == ordered && written.len() < 10_000_000);
}

#[test]
fn the_level_is_that_of_the_output_and_is_never_lost() {
    if !installed("zstd") || !installed("xz") {
        return;
    }
    for tar in [twins(), numbered_kinds()] {
        let folder = Folder::with(&[("a.tar", &tar)]);
        for (program, suffix, level) in [("zstd", "zst", 19), ("xz", "xz", 1), ("gzip", "gz", 9)] {
            let script = format!(
                "{program} -{level} -c a.tar >a.tar.{suffix} &&
                $Z order --level {level} -o b.tar.{suffix} a.tar.{suffix} && {program} -dc b.tar.{suffix}"
            );
            assert_eq!(folder.expect(OPTPART, &script, 0, "").len(), tar.len());
            let [old, new] =
                ["a", "b"].map(|name| folder.read(&format!("{name}.tar.{suffix}")).len());
            // Our copy of the compressor may be of another version.
            assert!(new <= old + old / 100, "{program}: {new} against {old}");
        }
        let usual = "$Z order -o b.tar.zst a.tar.zst";
        folder.expect(OPTPART, usual, 0, "a higher --level may help");
    }
}

#[test]
fn xz_and_zstd_are_read_in_several_parts_and_with_padding() {
    if !installed("zstd") || !installed("xz") {
        return;
    }
    let folder = Folder::with(&[("a.tar", &twins())]);
    let expected = folder.expect(OPTPART, "$Z order a.tar", 0, "");
    for (program, start) in [("xz", ""), ("zstd --long=28", r"P*M\030\1\0\0\0x"), ("bzip2", "")] {
        let parts = format!(
            "(printf '{start}'; head -c 9000 a.tar | {program}; tail -c +9001 a.tar | {program}) >b"
        );
        let script = format!("{parts}; (cat b; head -c 512 /dev/zero) | $Z order");
        assert!(folder.expect(OPTPART, &script, 0, "") == expected, "{program}");
        for damaged in ["head -c $(($(wc -c <b) - 1)) b", "cat b a.tar"] {
            let script = format!("{damaged} | $Z order");
            assert!(folder.expect(OPTPART, &script, 1, "at offset").is_empty());
        }
    }
}

#[test]
fn a_signal_leaves_no_temporary_file() {
    let large = archive(&[member("a", b'0', 0o644, "", &data::words(1, 20_000_000))]);
    let folder = Folder::with(&[("a.tar", &large)]);
    let script = "$Z order a.tar -o b.tar.xz & until ls .optpart-* 2>/dev/null; do kill -0 $! || exit; done; kill $!; wait $!";
    folder.expect(OPTPART, script, 128 + 15, "");
    folder.expect(
        OPTPART,
        "ulimit -c 0; ulimit -f 100; $Z order a.tar -o b.tar; exit $?",
        128 + 25,
        "",
    );
    assert_eq!(folder.names(), "a.tar");
}

#[test]
fn a_hard_link_is_not_taken_for_repeated_content() {
    let files =
        [("a", 1), ("b", 2), ("c", 3)].map(|(name, seed)| (name, data::random(seed, 20_000)));
    let folder = Folder::with(&files.each_ref().map(|(name, content)| (*name, &content[..])));
    assert_eq!(folder.expect(OPTPART, "ln a d; ls | $Z order --files", 0, ""), b"a\nb\nc\nd\n");
    assert_ne!(
        folder.expect(OPTPART, "rm d; cp a d; ls | $Z order --files", 0, ""),
        b"a\nb\nc\nd\n"
    );
}
