//! Whatever goes wrong, the input and any old output stay whole, and no partial output is left.
#![cfg(target_os = "linux")]

use crate::folder::Folder;
use crate::programs::{c_compiler, pipe};
use crate::tars::{archive, file};
use crate::{OPTBZIP2, OPTGZIP, OPTPART, OPTSHRINK, data, stock};
use std::os::unix::process::ExitStatusExt;

struct Scene {
    tool: &'static str,
    arguments: &'static str,
    files: Vec<(&'static str, Vec<u8>)>,
}

fn scenes() -> Vec<Scene> {
    let plain = data::mixed(1, 200_000, 5000);
    let (gz, bz2) = (stock::gzip(&plain, 1, flate2::GzBuilder::new()), stock::bzip2(&plain, 9));
    let (input, old) = (("a", plain), || b"the old file".to_vec());
    let scene = |tool, arguments, files| Scene { tool, arguments, files };
    vec![
        scene(OPTGZIP, "a", vec![input.clone()]),
        scene(OPTGZIP, "-f --host=zlib a", vec![input.clone(), ("a.gz", old())]),
        scene(OPTGZIP, "-df a.gz", vec![("a", old()), ("a.gz", gz.clone())]),
        scene(OPTGZIP, "--recut a.gz", vec![("a.gz", gz.clone())]),
        scene(OPTBZIP2, "-f --effort=1 a", vec![input, ("a.bz2", old())]),
        scene(OPTBZIP2, "-d a.bz2", vec![("a.bz2", bz2)]),
        scene(OPTSHRINK, "-1 a.gz", vec![("a.gz", gz)]),
    ]
}

impl Scene {
    fn folder(&self) -> Folder {
        Folder::with(
            &self.files.iter().map(|(name, content)| (*name, &content[..])).collect::<Vec<_>>(),
        )
    }

    fn is_whole(&self, folder: &Folder) -> bool {
        self.files.iter().all(|(name, content)| folder.read(name) == *content)
    }

    #[track_caller]
    fn assert_untouched(&self, folder: &Folder) {
        assert_eq!(
            folder.names(),
            self.files.iter().map(|file| file.0).collect::<Vec<_>>().join(" ")
        );
        assert!(self.is_whole(folder), "{}", self.arguments);
    }
}

/// The folder that holds the library, and the start of a command that preloads it.
fn preload() -> (Folder, String) {
    let folder = Folder::with(&[]);
    pipe(
        c_compiler()
            .args(["-U_FORTIFY_SOURCE", "-shared", "-fPIC", "tests/tools/fault.c", "-o"])
            .arg(folder.path("fault.so")),
        b"",
    );
    let command = format!("LD_PRELOAD={} exec $Z", folder.path("fault.so").display());
    (folder, command)
}

#[test]
fn a_full_disk_a_read_error_or_a_failed_close_loses_nothing() {
    let (_library, preloaded) = preload();
    for scene in scenes() {
        for (fault, message) in [
            ("write", "No space left"),
            ("read", "error"),
            ("close", "uota exceeded"),
            ("rename", "busy"),
        ] {
            let folder = scene.folder();
            folder.expect(
                scene.tool,
                &format!("FAULT={fault} {preloaded} {}", scene.arguments),
                1,
                message,
            );
            scene.assert_untouched(&folder);
        }
        // Short writes alone are no failure, and the output is private until it is complete.
        scene.folder().expect(
            scene.tool,
            &format!("FAULT=none {preloaded} {}", scene.arguments),
            0,
            "",
        );
    }
    let scene = &scenes()[0];
    let folder = scene.folder();
    folder.expect(OPTGZIP, &format!("FAULT=fsync {preloaded} --synchronous a"), 1, "error");
    scene.assert_untouched(&folder);
}

#[test]
fn a_failed_close_of_any_rust_tools_output_is_an_error() {
    let (_library, preloaded) = preload();
    let (tar, gz) = (archive(&[file("a", 1)]), stock::gzip(b"text", 1, flate2::GzBuilder::new()));
    let folder = Folder::with(&[("a.gz", &gz), ("a.tar", &tar), ("old.tar", b"old"), ("out", b"")]);
    for (tool, arguments) in [
        (OPTPART, "order -o new.tar.zst a.tar"),
        (OPTPART, "order -o old.tar a.tar"),
        (OPTPART, "order -o /dev/null a.tar"),
        (OPTPART, "order a.tar >out"),
        (OPTPART, "plan a.tar >out"),
        (OPTSHRINK, "-c a.gz >out"),
        (OPTSHRINK, "--dry-run --json a.gz >out"),
        (OPTGZIP, "--recut -c a.gz >out"),
    ] {
        folder.expect(
            tool,
            &format!("chmod 600 out; umask 77; FAULT=close {preloaded} {arguments}"),
            1,
            "uota exceeded",
        );
        assert!(folder.names() == "a.gz a.tar old.tar out" && folder.read("old.tar") == b"old");
    }
}

#[test]
fn a_signal_loses_nothing() {
    let (_library, preloaded) = preload();
    for scene in scenes() {
        let others = [libc::SIGALRM, libc::SIGUSR1, libc::SIGVTALRM, libc::SIGRTMAX()];
        for signal in [libc::SIGTERM, libc::SIGINT, libc::SIGKILL].into_iter().chain(others) {
            let folder = scene.folder();
            let mut command = folder
                .shell(scene.tool, &format!("SIGNAL={signal} {preloaded} {}", scene.arguments));
            let status = command.status().unwrap();
            if signal == libc::SIGKILL {
                assert!(status.signal() == Some(signal) && scene.is_whole(&folder));
            } else {
                assert!(if scene.tool != OPTBZIP2 || others.contains(&signal) {
                    status.signal() == Some(signal)
                } else {
                    status.code() == Some(1)
                });
                scene.assert_untouched(&folder);
            }
        }
    }
}

#[test]
fn a_limit_on_file_size_or_a_closed_pipe_loses_nothing() {
    for scene in scenes() {
        let folder = scene.folder();
        let limited = folder
            .run(scene.tool, &format!("ulimit -c 0; ulimit -f 4; exec $Z {}", scene.arguments));
        assert_eq!(limited.status.signal(), Some(libc::SIGXFSZ));
        for (ignoring, expected) in
            [("", (None, Some(libc::SIGPIPE))), ("trap '' PIPE;", (Some(1), None))]
        {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let script = format!("{ignoring} exec $Z -c {} 2>/dev/null", scene.arguments);
            let status = folder.shell(scene.tool, &script).stdout(writer).status().unwrap();
            assert_eq!((status.code(), status.signal()), expected);
        }
        scene.assert_untouched(&folder);
    }
}

#[test]
fn a_quiet_optgzip_keeps_its_status_for_a_closed_pipe_after_a_rewrite() {
    let old = stock::gzip(&data::words(1, 20_000), 1, flate2::GzBuilder::new());
    let folder = Folder::with(&[("a.gz", &old), ("b.gz", &old)]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = folder.shell(OPTGZIP, "exec $Z -q --recut a.gz - <b.gz").stdout(writer).status();
    assert!(status.unwrap().code() == Some(2) && folder.read("a.gz").len() < old.len());
}

#[test]
fn an_input_that_changes_meanwhile_is_kept() {
    let (_library, preloaded) = preload();
    for (scene, input, status) in [(0, "a", 2), (3, "a.gz", 2), (5, "a.bz2", 1)] {
        let scene = &scenes()[scene];
        let folder = scene.folder();
        folder.expect(
            scene.tool,
            &format!("APPEND={input} {preloaded} {}", scene.arguments),
            status,
            "changed while",
        );
        assert!(folder.read(input).starts_with(&scene.files[0].1));
    }
}

#[test]
fn under_a_memory_cap_the_tool_says_so() {
    let files = vec![("a", data::mixed(2, 2 << 20, 50_000))];
    for (tool, arguments) in
        [(OPTGZIP, "-p2 a"), (OPTGZIP, "--host=zlib -1 a"), (OPTBZIP2, "-p2 --effort=1 a")]
    {
        let (scene, mut refusals) = (Scene { tool, arguments, files: files.clone() }, 0);
        let folder = scene.folder();
        loop {
            let output = folder
                .run(tool, &format!("ulimit -v {}; exec $Z {arguments}", 9000 + 2500 * refusals));
            if output.status.success() {
                break;
            }
            assert!(
                output.status.code() == Some(1) && output.stderr.ends_with(b"out of memory\n"),
                "{output:?}"
            );
            scene.assert_untouched(&folder);
            refusals += 1;
        }
        assert!(refusals > 0);
    }
}

#[test]
fn a_stored_name_cannot_cost_a_file() {
    let named = |name: &str| stock::gzip(b"content", 6, flate2::GzBuilder::new().filename(name));
    let folder = Folder::with(&[("x.gz", &named("x.gz"))]);
    folder.expect(OPTGZIP, "$Z -dN x.gz", 2, "already exists");
    folder.expect(OPTGZIP, "$Z -dNf x.gz", 0, "");
    assert_eq!(folder.read("x.gz"), b"content");
    for (name, expected) in [("..", "x"), ("a/", "x"), ("../b/c", "c"), (&"n".repeat(5000), "x")] {
        let folder = Folder::with(&[("x.gz", &named(name))]);
        folder.expect(OPTGZIP, "$Z -dN x.gz", 0, "");
        assert_eq!(folder.names(), expected);
    }
}

#[test]
fn a_failed_rename_fails_only_its_own_file() {
    let (_library, preloaded) = preload();
    for (tool, names) in [(OPTGZIP, "a b.gz"), (OPTBZIP2, "a b.bz2")] {
        let folder = Folder::with(&[("a", b"one"), ("b", b"two")]);
        // The library refuses link(), so the second file also shows that it was renamed.
        folder.expect(tool, &format!("FAULT=rename {preloaded} a b"), 1, "busy");
        assert_eq!(folder.names(), names);
    }
}
