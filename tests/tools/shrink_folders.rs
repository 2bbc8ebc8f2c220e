//! What optshrink and optgzip --recut make of a file's name and its surroundings.

use crate::folder::Folder;
use crate::programs::installed;
use crate::{OPTGZIP, OPTSHRINK, data, stock};

const HEX: &str = "9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08";

/// With each tool: puts one gzip file at every path, and runs `script`. Only `changed` must shrink.
#[track_caller]
fn check(kept: &[&str], changed: &[&str], script: &str, status: i32, message: &str) {
    let old = stock::gzip(&data::words(1, 5000), 1, flate2::GzBuilder::new());
    for tool in [OPTSHRINK.to_string(), format!("{OPTGZIP} --recut")] {
        let folder = Folder::with(&[]);
        for path in kept.iter().chain(changed).map(|name| folder.path(name)) {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, &old).unwrap();
        }
        folder.expect(&tool, &script.replace("$H", HEX), status, message);
        kept.iter().for_each(|name| assert!(folder.read(name) == old, "{tool} changed {name}"));
        changed.iter().for_each(|name| assert!(folder.read(name) != old, "{tool} kept {name}"));
    }
}

#[test]
fn a_walk_stays_out_of_version_control() {
    let stores = [".git/lfs/a.gz", "sub/.hg/store/a.gz", ".svn/pristine/a.gz", "bare/objects/a.gz"];
    let prepare = "mkdir bare/refs; touch bare/HEAD";
    check(&stores, &["a.gz", ".github/a.gz"], &format!("{prepare}; $Z -r ."), 0, "");
    check(&stores, &["a.gz"], &format!("{prepare}; $Z -rf ."), 0, "");
    check(&stores[..1], &[], "cd .git/lfs; $Z a.gz", 2, "belongs to version control");
}

#[test]
fn a_digest_in_the_path_is_a_reason_but_a_short_hash_is_not() {
    let digests = [
        format!("blobs/sha256/{HEX}.gz"),
        format!("{HEX}/layer.tar.gz"),
        format!("cache/{}/{}.gz", &HEX[..2], &HEX[2..32]),
        format!("app-{}.js.gz", HEX[..40].to_uppercase()),
        "b6gvzjyb2pg0kjfwrjmg1vfhh54ad73z-source.tar.gz".into(),
        "QmYwAPJzv5CZsnA625s3Xf2nemtYgPpHdWEz79ojWnPbdG.gz".into(),
        "n4bQgYhMfWWaL-qgxVrQFaO_TxsrC4Is0V1sFbDwCgg.gz".into(),
    ];
    let ordinary = [
        "app.3f2a91bc.js.gz",
        "main.0123456789abcdef0123.css.gz",
        "123e4567-e89b-12d3-a456-426614174000.gz",
        "2024/01/01/20240101120000123456789012345678.gz",
        "AbstractSingletonProxyFactoryBeanTest2024ResultsFinal.gz",
        "numpy-1.26.4-cp311-cp311-manylinux_2_17_x86_64.manylinux2014_x86_64.gz",
    ];
    let digests = digests.each_ref().map(String::as_str);
    check(&digests, &ordinary, "$Z -r .", 2, "spells a digest");
    check(&[], &digests, "$Z -rf .", 0, "");
}

#[test]
fn a_file_that_a_checksum_list_names_is_left_alone() {
    for (list, lines) in [
        ("SHA256SUMS", r"$H  d/a b.gz\n"),
        ("any name", r"# made by hand\n$H *./d/a b.gz\r\n"),
        ("d/SHA256", r"SHA256 (a b.gz) = $H\n"),
        ("d/x", r"SHA2-256(a b.gz)= $H"),
        ("d/MD5SUMS", r"$H  dist/d/a b.gz\n"),
        ("d/sums", r"$H  other\0$H  a b.gz\0"),
        ("sums.txt", r"\357\273\277$H  d\\a b.gz\n"),
        ("d/files.sfv", r"; a comment\na b.gz 0123abcd\n"),
        ("d/a b.gz.blake3", r"$H\n"),
        ("d/a b.gz.sha256sum", ""),
        ("d/a b.gz.SHA512.txt", ""),
        ("d/a b.sig", ""),
        ("d/a b.c2pa", ""),
    ] {
        let script = format!("printf '{lines}' >'{list}'; $Z -r .");
        check(&["d/a b.gz"], &["a b.gz", "d/c.gz", "e/a b.gz"], &script, 2, "d/a b.gz: ");
    }
    let others = [
        r"printf ' $H 99 a.gz\n' >Release",
        r"printf '\377\376'; printf '$H  a.gz' | sed 's/./&\x00/g'",
    ];
    for script in others.map(|make| format!("({make}) >list; $Z a.gz b.gz")) {
        check(&["a.gz"], &["b.gz"], &script, 2, "lists its checksum");
    }
    // In UTF-16, the name's two surrogates lie on either side of offset 4,096.
    let far = r"(printf '\377\376'; printf '%1979s\n$H  \360\237\230\200.gz' '' | iconv -f utf-8 -t utf-16le) >SUMS";
    check(&["\u{1f600}.gz"], &["b.gz"], &format!("{far}; $Z -r ."), 2, "SUMS lists");
    check(&["a\n.gz"], &[], r"printf '%s\n' '\$H  a\n.gz' >SUMS; $Z -r .", 2, "SUMS lists");
    // A list above the walk is not looked for, and -f overrides one.
    check(&[], &["d/a.gz"], "echo $H d/a.gz >SUMS; $Z -r d", 0, "");
    check(&[], &["a.gz"], "echo $H a.gz >SUMS; $Z -f a.gz", 0, "");
}

#[test]
fn a_file_whose_digest_stands_in_a_text_is_left_alone() {
    if !installed("sha384sum") || !installed("basenc") {
        return;
    }
    let functions = r"
        hex() { $1sum <d/a.gz | cut -d' ' -f1; }
        b64() { hex $1 | tr a-f A-F | basenc -d --base16 | basenc -w${3:-0} --base64$2; }";
    for text in [
        r##"echo "<a href=\"d/x#sha256=$(hex sha256)\">""##,
        r#"echo "{\"md5\":\"$(hex md5 | tr a-f A-F)\"}""#,
        r#"echo "/get?sha1%3D$(hex sha1)%26""#,
        r#"echo "/blobs/1220$(hex sha256)/data""#,
        r#"echo "integrity=sha384-$(b64 sha384)" | sed 's/+/\&#43;/g; s|/|\&#x2F;|g'"#,
        r#"printf %s "sha512-$(b64 sha512)" | sed 's/+/\\u002B/g; s|/|\\/|g'"#,
        r#"echo "x,sha256=$(b64 sha256 url | tr -d =),99""#,
        r#"echo "Content-MD5: $(b64 md5)""#,
        r#"echo "Q1$(b64 sha1)""#,
        r"b64 sha512 '' 76",
        r#"printf '\377\376'; echo "hash: $(hex sha512)" | sed 's/./&\x00/g'"#,
        // Across the border of two pieces, far into one line.
        r#"yes word | head -c 266210 | tr '\n' ' '; echo "=$(hex sha256)""#,
    ] {
        let script = format!("{functions}; ({text}) >d/page; $Z -r .");
        check(&["d/a.gz", "d/deep/er/a.gz"], &["a.gz", "e/a.gz"], &script, 2, "d/page lists its");
    }
    let page = format!("{functions}; echo \"<p>$(hex md5)\" >");
    check(
        &["d/a.gz"],
        &[],
        &format!("{page}d/x; touch $(seq -f d/%g 1001); $Z d/a.gz"),
        2,
        "lists",
    );
    check(&["d/a.gz"], &[], &format!("{page}x; $Z -r . d/a.gz"), 2, "lists");
    check(&[], &["d/a.gz"], &format!("{page}x; $Z -r d"), 0, "");
    check(&[], &["d/a.gz"], &format!("{page}d/x; $Z -f d/a.gz"), 0, "");
    check(
        &[],
        &["a.gz"],
        "echo '<a href=a.gz>a</a> <a href=b.gz#sha256=$H>' >index.html; $Z -r .",
        0,
        "",
    );
}

#[test]
fn a_suspect_file_is_not_compressed_and_one_of_another_kind_is_no_concern() {
    let old = stock::gzip(&data::words(1, 5000), 1, flate2::GzBuilder::new());
    // Decoding it would find it damaged.
    let folder = Folder::with(&[
        ("a.gz", &old[..900]),
        ("a.gz.asc", b""),
        ("text", b"text"),
        ("text.asc", b""),
    ]);
    folder.expect(OPTSHRINK, "$Z a.gz", 2, ".asc file beside it");
    folder.expect(OPTSHRINK, "rm a.gz; $Z -rv .", 0, "text: passed over");
}

#[test]
fn patterns_exclude_files_and_folders() {
    let script = "$Z -r --e=5 --exclude '*.min.gz' --exclude=vendor/ --exclude 'd/keep*' --exclude '.*' . b.min.gz";
    let kept = ["b.min.gz", "d/a.min.gz", "d/vendor/x/a.gz", "d/keep.gz", ".cache/a.gz"];
    check(&kept, &["a.gz", "keep.gz", "d/vendors.gz"], script, 0, "");
    check(&["a.gz"], &[], "echo $H a.gz >SUMS; $Z -r --exclude SUMS .", 2, "lists its checksum");
}
