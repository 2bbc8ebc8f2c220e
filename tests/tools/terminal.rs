//! What the tools do on a terminal.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use crate::folder::Folder;
use crate::{OPTBZIP2, OPTGZIP, data};
use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::ptr::{null, null_mut};

/// The status of `script`, and what it wrote to the terminal that is its output and error.
fn on_terminal(tool: &str, script: &str) -> (Option<i32>, String) {
    let (mut outer, mut inner) = (0, 0);
    // SAFETY: openpty writes two new descriptors, which the files then own.
    let (mut outer, inner) = unsafe {
        assert_eq!(libc::openpty(&mut outer, &mut inner, null_mut(), null(), null()), 0);
        (File::from_raw_fd(outer), File::from_raw_fd(inner))
    };
    let folder = Folder::with(&[("a", &data::words(1, 300_000))]);
    let mut command =
        folder.shell(tool, &format!("{script}; status=$?; printf THE-END; exit $status"));
    let status = command.stdout(inner.try_clone().unwrap()).stderr(inner).status().unwrap();
    let mut shown = String::new();
    while !shown.ends_with("THE-END") {
        let mut byte = [0];
        outer.read_exact(&mut byte).unwrap();
        shown.push(byte[0].into());
    }
    (status.code(), shown.replace("THE-END", ""))
}

#[test]
fn compressed_data_is_not_written_to_it() {
    for tool in [OPTGZIP, OPTBZIP2] {
        for script in ["$Z <a", "$Z -c a"] {
            let (status, shown) = on_terminal(tool, script);
            assert!(status == Some(1) && shown.contains("a terminal"), "{shown}");
        }
    }
}

#[test]
fn long_work_shows_progress_unless_quiet_or_piped() {
    std::thread::scope(|scope| {
        for tool in [OPTGZIP, OPTBZIP2] {
            for (rest, shows) in
                [(">b", true), ("-q >b", false), ("| cat >b", false), (">b 2>c; cat c", false)]
            {
                scope.spawn(move || {
                    let (status, shown) =
                        on_terminal(tool, &format!("(cat a; sleep 1.2) | $Z {rest}"));
                    assert!(
                        status == Some(0)
                            && if shows {
                                shown.contains(" MB") && shown.ends_with(" \r")
                            } else {
                                shown.is_empty()
                            },
                        "{rest}: {shown}"
                    );
                });
            }
        }
    });
}
