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
    let output = folder.run(OPTPART, "$Z order -v -m lz a.tar");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.stdout == old
            && said.contains("left in the given order")
            && said.contains("xz -6: "),
        "{said}"
    );
    let script = "tar xf a.tar && find item -type f | sort >list && $Z order -v -m lz --files list | cmp - list";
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
