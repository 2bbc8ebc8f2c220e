//! optpart order.

use crate::folder::Folder;
use crate::programs::{command, has_acls, installed, pipe};
use crate::tars::{archive, file, member, ordered, pax};
use crate::{OPTPART, data, stock};
use fastrand::Rng;

fn tangled(rng: &mut Rng) -> Vec<Vec<u8>> {
    let (mut members, mut files, mut folders) = (Vec::new(), vec![], vec![String::new()]);
    for number in 0..60 {
        let (path, family) =
            (format!("{}n{number}", folders[rng.usize(..folders.len())]), rng.u64(..5));
        let earlier: Option<String> = rng.choice(&files).cloned();
        match (rng.u8(..24), earlier) {
            (0..=2, _) => {
                members.push(member(&format!("{path}/"), b'5', 0o750, "", b""));
                folders.push(format!("{path}/"));
            }
            (3, _) => {
                members.push(member(&format!("{path}/"), b'5', 0o555, "", b""));
                members.extend((0..4).map(|inner| file(&format!("{path}/{inner}"), rng.u64(..5))));
            }
            (4 | 5, Some(target)) => members.push(member(&path, b'1', 0o644, &target, b"")),
            (6 | 7, Some(again)) => members.push(file(&format!("./{again}"), family)),
            (8, _) if folders.len() > 1 => {
                members.push(member(&format!("link{number}"), b'2', 0o777, &folders[1], b""));
                members.push(file(&format!("link{number}/through"), family));
                members.push(file(&format!("{}through", folders[1]), family + 1));
            }
            (9, _) => {
                let long = format!("{path}{}\0", "l".repeat(120));
                members.push(
                    [member("././@LongLink", b'L', 0, "", long.as_bytes()), file("cut", family)]
                        .concat(),
                );
            }
            (10, _) => {
                let record = format!("{} path={path}{}\n", path.len() + 110, "p".repeat(100));
                members.push(
                    [member("pax", b'x', 0, "", record.as_bytes()), file("cut", family)].concat(),
                );
            }
            (11, _) => members.push(member(
                "global",
                b'g',
                0,
                "",
                format!("20 mtime=12000000{number:02}\n").as_bytes(),
            )),
            _ => {
                members.push(file(&path, family));
                files.push(path);
            }
        }
    }
    members
}

#[test]
#[cfg(target_os = "linux")]
fn tangled_tars_extract_alike_with_every_reader() {
    let node = "node -e 'require(process.env.NODE_TAR).x({file: process.argv[1], sync: true})'";
    let python = "python3 -Wignore -c 'import sys, tarfile; tarfile.open(sys.argv[1], errorlevel=0).extractall()'";
    let readers = ["tar -xf", "bsdtar -xf", python, node].into_iter();
    let readers = readers.filter(|reader| {
        installed(reader.split(' ').next().unwrap()) && (*reader != node || installed("npm"))
    });
    // Root gives up its power over permissions, and is then as an ordinary user.
    let mut script = String::from("[ $(id -u) != 0 ] || user='setpriv --bounding-set=-dac_override,-dac_read_search,-fowner'
        npm=$(dirname \"$(readlink -f \"$(command -v npm)\")\")
        export NODE_TAR=$(ls -d \"$npm/../node_modules/tar\" /usr/share/nodejs/tar 2>/dev/null | head -1)
        list() { find . -printf '%p %y %m %n %l\\n' -type f -printf '%p %T@\\n' -exec cksum {} + | sort; }\n");
    for reader in readers {
        script += &format!("for tar in old new; do mkdir x; (cd x; $user {reader} ../$tar.tar; list) >$tar.list 2>/dev/null
            chmod -R u+w x; rm -r x; done; [ $(wc -l <old.list) -gt 50 ] && diff old.list new.list >&2 || exit 1\n");
    }
    let (mut rng, mut moved) = (Rng::with_seed(1), 0);
    let cases = crate::sampling::sample_of(8);
    for _ in 0..cases {
        let members = tangled(&mut rng);
        let order = ordered(&members, "");
        moved += usize::from(!order.is_sorted());
        let new = Vec::from_iter(order.iter().map(|&place| members[place].clone()));
        Folder::with(&[("old.tar", &archive(&members)), ("new.tar", &archive(&new))])
            .expect(OPTPART, &script, 0, "");
    }
    assert!(4 * moved >= 3 * cases);
}

#[test]
fn names_that_some_system_confuses_keep_their_order() {
    let order = |first: &str, second: &str, options: &str| {
        let members = [
            file("0", 1),
            file(first, 2),
            file("1", 3),
            file(second, 1),
            file("2", 2),
            file("3", 3),
        ];
        let order = ordered(&members, options);
        [0, 1, 3].map(|member| order.iter().position(|&other| other == member).unwrap())
    };
    let [_, first, second] = order("a", "b", "");
    assert!(second < first, "with nothing to hold them, they change places");
    for (first, second) in [
        ("README", "./readme"),
        ("caf\u{e9}", "cafe\u{301}"),
        ("d/a", "D/b"),
        ("d/a", "d/.wh.a"),
        ("d/a", "d/.wh..wh..opq"),
        ("._a", "a"),
        ("a", "d/../b"),
    ] {
        let [_, one, other] = order(first, second, "");
        assert!(one < other, "{first} and {second}");
    }
    assert_eq!(order("a", "b", "--keep-first 2")[..2], [0, 1]);
    let pair = ordered(
        &[file("0", 1), file("._a", 2), file("a", 1), file("1", 3), file("2", 2), file("3", 1)],
        "",
    );
    assert!(!pair.is_sorted() && pair.windows(2).any(|pair| pair == [1, 2]));
}

#[test]
fn directories_can_be_kept_together() {
    // The directory's own member comes first, last, or not at all.
    for own in [Some(0), Some(6), None] {
        let folder = |name: &str| {
            let mut members = files_in(name);
            own.inspect(|&place| members.insert(place, member(name, b'5', 0o755, "", b"")));
            members
        };
        let members = [folder("top/a/"), folder("top/b/")].concat();
        let half = members.len() / 2;
        let together = |order: &[usize]| order.chunk_by(|a, b| a / half == b / half).count() == 2;
        let kept = ordered(&members, "--keep-directories");
        assert!(together(&kept) && !kept.is_sorted() && !together(&ordered(&members, "")));
    }
}

/// Six files, in pairs that belong side by side and are not.
fn files_in(folder: &str) -> Vec<Vec<u8>> {
    (0..6).map(|number| file(&format!("{folder}{number}"), number % 3)).collect()
}

#[test]
fn a_directory_that_hands_something_down_keeps_its_contents() {
    let order = |mode, record: Option<&str>| {
        let own = [
            record.map_or(Vec::new(), |record| pax(b'x', record)),
            member("a/", b'5', mode, "", b""),
        ];
        ordered(
            &[vec![own.concat()], files_in("a/"), files_in("b/"), vec![file("a/late", 0)]].concat(),
            "",
        )
    };
    let is_kept = |order: &[usize]| {
        let place = |member| order.iter().position(|&other| other == member).unwrap();
        order[place(0)..].iter().take(7).all(|&member| member < 7) && place(13) > place(0) + 7
    };
    assert!(!is_kept(&order(0o755, Some("SCHILY.xattr.user.note=mine"))));
    for (mode, record) in [
        (0o755, Some("SCHILY.xattr.system.posix_acl_default=...")),
        (0o755, Some("SCHILY.acl.default=user::rwx")),
        (0o755, Some("RHT.security.selinux=label")),
        (0o755, Some("SCHILY.fflags=nodump")),
        (0o2755, None),
    ] {
        let order = order(mode, record);
        assert!(is_kept(&order) && !order.is_sorted(), "{record:?}: {order:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_default_acl_reaches_no_file_that_it_did_not() {
    let folder = Folder::with(&[]);
    for (number, name) in (0..8).flat_map(|number| [(number, "a"), (number, "b")]) {
        std::fs::create_dir_all(folder.path(&format!("tree/{name}"))).unwrap();
        std::fs::write(
            folder.path(&format!("tree/{name}/{number}")),
            data::random(number % 4, 12_000),
        )
        .unwrap();
    }
    if !has_acls() {
        return;
    }
    folder.expect("", "setfacl -dm u:77:r tree/a tree/b", 0, "");
    let script = "tar() { command tar --xattrs --xattrs-include='*' \"$@\"; }
        tar --sort=name -cf old.tar tree && $Z order -v old.tar -o new.tar &&
        tar -tf old.tar | $Z order --files | tar -cf listed.tar --no-recursion -T - &&
        for name in old new listed; do mkdir $name; tar -xpf $name.tar -C $name; (cd $name; find tree | sort | xargs getfacl) >$name.acl; done &&
        grep -q default:user:77 old.acl && diff old.acl new.acl >&2 && diff old.acl listed.acl >&2";
    folder.expect(OPTPART, script, 0, "measured saving");
}

#[test]
fn what_is_not_known_stays_with_its_neighbours() {
    for unknown in [
        pax(b'g', "GNU.volume.filename=big"),
        [pax(b'x', "GNU.volume.offset=512"), file("part", 0)].concat(),
        member("next", b'A', 0o644, "", b"01000004\0user::rw-"),
        member("label", b'V', 0o644, "", b""),
    ] {
        let order = ordered(&[files_in("a/"), vec![unknown], files_in("b/")].concat(), "");
        assert!(order[5..8] == [5, 6, 7] && !order[..5].is_sorted() && !order[8..].is_sorted());
    }
}

#[test]
fn a_tar_with_no_end_marker_is_taken_with_a_warning() {
    let members = files_in("");
    let new =
        Vec::from_iter(ordered(&members, "").iter().flat_map(|&place| members[place].clone()));
    let folder = Folder::with(&[
        ("a", &members.concat()),
        ("b", &[members.concat(), vec![0; 100]].concat()),
    ]);
    assert!(folder.expect(OPTPART, "$Z order --window 4K a", 0, "no end marker") == new);
    assert!(
        folder.expect(OPTPART, "$Z order --window 4K b", 0, "") == [new, vec![0; 100]].concat()
    );
}

#[test]
fn every_format_and_container_is_read() {
    let files: Vec<_> =
        (0..12).map(|number| (format!("f{number:02}"), data::random(number % 4, 12_000))).collect();
    let folder = Folder::with(&Vec::from_iter(
        files.iter().map(|(name, content)| (&name[..], &content[..])),
    ));
    for format in ["v7", "ustar", "gnu -S", "posix -S"] {
        let script = format!(
            "echo x | dd of=fz bs=64k seek=9 2>/dev/null; tar cf a.tar --format={format} f* && $Z order -v a.tar -o b.tar && tar df b.tar && tar tf b.tar | wc -l"
        );
        assert_eq!(
            folder.expect(OPTPART, &script, 0, "13 members; measured saving").trim_ascii(),
            b"13"
        );
    }
    let (old, new) = (folder.read("a.tar"), folder.read("b.tar"));
    assert!(stock::deflate(&new, 6).len() < stock::deflate(&old, 6).len() / 2);
    for input in [stock::gzip(&old, 1, flate2::GzBuilder::new()), stock::bzip2(&old, 1), old] {
        assert!(pipe(&mut command(OPTPART, "order -p3"), &input) == new);
    }
    let lines = folder.expect(OPTPART, "ls f0* | $Z order --files", 0, "");
    assert!(lines.len() == 40 && !lines.chunks(4).is_sorted());
    assert_eq!(
        folder.expect(OPTPART, r"printf '%s\0' f0* | $Z order --files -0 | tr '\0' '\n'", 0, ""),
        lines
    );
    assert_eq!(folder.expect(OPTPART, r"printf '%s\r\n' f0* | $Z order --files", 0, ""), lines);
    let blank = r"(echo '  '; ls f0*; printf ' \t\r\n') | $Z order --files";
    assert_eq!(folder.expect(OPTPART, blank, 0, ""), lines);
    assert_eq!(folder.expect(OPTPART, "touch '  '; echo '  ' | $Z order --files", 0, ""), b"  \n");
    folder.expect(OPTPART, "echo missing | $Z order --files", 1, "missing: No such file");
}

#[test]
fn a_damaged_tar_gets_its_offset_and_no_output() {
    let good = archive(&[file("a", 1), file("b", 2)]);
    let flipped = [&good[..3080], b"?", &good[3081..]].concat();
    for (input, message) in [
        (&good[..4000], "ends inside a member, at offset 4000"),
        (&flipped, "no valid header at offset 3072"),
        (b"some text", "no valid header at offset 0"),
        (b"", "offset 0"),
        (b"LZIP\x01\0\0\0", "lzip format"),
        (b"\xfd7zXZ\0\0\0", "at offset 0"),
        (&stock::gzip(&good, 1, flate2::GzBuilder::new())[..3000], "at offset"),
    ] {
        let folder = Folder::with(&[("a", input)]);
        folder.expect(OPTPART, "$Z order -o out a", 1, message);
        assert!(
            folder.expect(OPTPART, "cat a | $Z order", 1, message).is_empty()
                && folder.names() == "a"
        );
    }
    let twice = good.repeat(2);
    assert!(
        Folder::with(&[("a", &twice)]).expect(OPTPART, "$Z order a", 0, "follows its end marker")
            == twice
    );
}

#[test]
fn a_members_name_may_look_like_a_compressed_format() {
    for name in ["BZh91AY&SY", "BZh9\x17rE8", "LZIP\x01"] {
        assert_eq!(ordered(&[file(name, 1), file("other", 2)], "").len(), 2);
    }
}

#[test]
fn the_inputs_window_is_kept_and_no_window_is_capped_silently() {
    // Each is longer than the window of zstd -3 and of xz -0.
    let twins = ["a", "b"].map(|name| member(name, b'0', 0o644, "", &data::random(1, 2_300_000)));
    let folder = Folder::with(&[("a.tar", &archive(&twins)), ("b.tar", &archive(&[file("a", 1)]))]);
    let length = |input: &str, options: &str| {
        folder.expect(OPTPART, &format!("{input} | $Z order {options}"), 0, "");
        folder.read(options.rsplit(' ').next().unwrap()).len()
    };
    if !installed("zstd") || !installed("xz") {
        return;
    }
    for input in
        ["zstd --long=27 -c a.tar", "zstd --long=27 <a.tar", "xz --lzma2=preset=0,dict=3M <a.tar"]
    {
        assert!(length(input, "-o new.zst") < 2_400_000, "{input}");
    }
    assert!(length("zstd --long <a.tar", "--level 0 -o new.xz") < 2_400_000);
    assert!(length("zstd --long <a.tar", "--window 1M -o new.zst") > 4_600_000);

    let output = folder.run(OPTPART, "zstd -qk --long=27 a.tar && $Z order -o new.zst a.tar.zst");
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");

    let script = "$Z order --level 0 --window 96M -o new.xz b.tar && xz -lvv new.xz >&2";
    folder.expect(OPTPART, script, 0, "dict=96MiB");
    folder.expect(OPTPART, "$Z order --window 2G -o new.xz b.tar", 1, "at most 1536M for xz");
    folder.expect(OPTPART, "$Z order --window 3G -o new.zst b.tar", 1, "for zstd");
}
