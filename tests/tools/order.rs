//! optpart order.

use crate::folder::Folder;
use crate::programs::{command, installed, pipe};
use crate::{OPTPART, data, stock};
use fastrand::Rng;
use tar::{EntryType, Header};

fn member(path: &str, kind: u8, mode: u32, link: &str, content: &[u8]) -> Vec<u8> {
    let mut header = Header::new_ustar();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.as_old_mut().linkname[..link.len()].copy_from_slice(link.as_bytes());
    header.set_entry_type(EntryType::new(kind));
    header.set_mode(mode);
    header.set_uid(0);
    header.set_gid(0);
    header.set_mtime(1_000_000_000);
    header.set_size(content.len() as u64);
    header.set_cksum();
    [header.as_bytes(), content, &vec![0; content.len().next_multiple_of(512) - content.len()]]
        .concat()
}

/// Files of one family are alike, so that ordering wants to move them.
fn file(path: &str, family: u64) -> Vec<u8> {
    member(path, b'0', 0o644, "", &[data::random(family, 2500), path.into()].concat())
}

fn archive(members: &[Vec<u8>]) -> Vec<u8> {
    [members.concat(), vec![0; 1024]].concat()
}

/// The members in their new order, by their old places. Each must have been copied whole.
fn ordered(members: &[Vec<u8>], options: &str) -> Vec<usize> {
    let output =
        pipe(&mut command(OPTPART, &format!("order --window 4K {options}")), &archive(members));
    let (mut rest, mut order) = (&output[..], Vec::new());
    while let Some(next) = (0..members.len())
        .find(|place| !order.contains(place) && rest.starts_with(&members[*place]))
    {
        rest = &rest[members[next].len()..];
        order.push(next);
    }
    assert!(order.len() == members.len() && rest == [0; 1024]);
    order
}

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
    for _ in 0..8 {
        let members = tangled(&mut rng);
        let order = ordered(&members, "");
        moved += usize::from(!order.is_sorted());
        let new = Vec::from_iter(order.iter().map(|&place| members[place].clone()));
        Folder::with(&[("old.tar", &archive(&members)), ("new.tar", &archive(&new))])
            .expect(OPTPART, &script, 0, "");
    }
    assert!(moved >= 6);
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
    let folder = |name: &'static str| {
        let files = (0..6).map(move |number| file(&format!("{name}{number}"), number % 3));
        [member(name, b'5', 0o755, "", b"")].into_iter().chain(files)
    };
    let members: Vec<_> = folder("a/").chain(folder("b/")).collect();
    let together = |order: &[usize]| order.chunk_by(|a, b| a / 7 == b / 7).count() == 2;
    let kept = ordered(&members, "--keep-directories");
    assert!(together(&kept) && !kept.is_sorted() && !together(&ordered(&members, "")));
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
            folder.expect(OPTPART, &script, 0, "13 members; predicted saving").trim_ascii(),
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
    folder.expect(OPTPART, "echo missing | $Z order --files", 1, "missing: No such file");
}

#[test]
fn a_damaged_tar_gets_its_offset_and_no_output() {
    let good = archive(&[file("a", 1), file("b", 2)]);
    let flipped = [&good[..3080], b"?", &good[3081..]].concat();
    for (input, message) in [
        (&good[..4000], "ends inside a member, at offset 4000"),
        (&good[..6144], "no end marker at offset 6144"),
        (&flipped, "no valid header at offset 3072"),
        (b"some text", "no valid header at offset 0"),
        (b"", "offset 0"),
        (b"\xfd7zXZ\0\0\0", "xz format"),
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
