//! Copies the parts to their folders, with the headers and the files for pkg-config and CMake.

use crate::platform::{Part, SharedNames, TOOLS, ZLIB_ARCHIVE};
use crate::project::Project;
use crate::system::{self, DATA, PROGRAM, Result};
use std::path::{Component, Path, PathBuf};

pub fn install(project: &Project, parts: &[Part]) -> Result {
    let (platform, out) = (&project.platform, &project.out);
    let prefix = &project.start.join(project.options.word("--prefix").unwrap_or("/"));
    let [bin, include, lib, man, doc] = [
        ("--bindir", "bin"),
        ("--includedir", "include"),
        ("--libdir", "lib"),
        ("--mandir", "share/man"),
        ("--docdir", "share/doc/optpart"),
    ]
    .map(|(option, usual)| prefix.join(project.options.word(option).unwrap_or(usual)));

    // The installed files find each other by relative paths, so that the whole can be moved.
    let mut facts = platform.facts();
    let loaded_from = if platform.is_windows() { &bin } else { &lib };
    for (name, folder) in
        [("PREFIX", prefix), ("LOADED_FROM", loaded_from), ("INCLUDEDIR", &include)]
    {
        facts.push((name, relative_path(&lib, folder)));
    }
    let [bin, include, lib, man, doc] =
        &[bin, include, lib, man, doc].map(|folder| staged(project, &folder));
    let put = |from: &Path, name: &str, to: &Path, mode| {
        system::copy(&from.join(name), &to.join(name), mode)
    };
    let put_header = |name| put("include".as_ref(), name, include, DATA);
    let fill = |folder: &str, name: &str| {
        let template = system::read(format!("packaging/{name}.in"))?;
        let text = facts
            .iter()
            .fold(template, |text, (name, value)| text.replace(&format!("@{name}@"), value));
        system::write(&lib.join(folder).join(name), text, DATA)
    };

    for name in ["LICENSE-APACHE", "LICENSE-MIT"] {
        put(".".as_ref(), name, doc, DATA)?;
    }
    for name in
        ["optpart_partition.h", "optpart_partition.hpp", "optpart_cost.h", "optpart_cost.hpp"]
    {
        put_header(name)?;
    }
    for name in ["optpartConfig.cmake", "optpartConfigVersion.cmake"] {
        fill("cmake/optpart", name)?;
    }
    if parts.contains(&Part::Static) || parts.contains(&Part::Shared) {
        put(out, "NOTICES", doc, DATA)?;
        put_header("optpart.h")?;
        put_header("optpart.hpp")?;
        fill("pkgconfig", "optpart.pc")?;
    }
    let [shared, zlib] = &["optpart", "optpart-zlib"].map(|name| platform.shared(name));
    for part in parts {
        match part {
            Part::Partition => {
                put(out, &platform.partition_archive(), lib, DATA)?;
                fill("pkgconfig", "optpart-partition.pc")?;
            }
            Part::Static => put(out, &platform.whole_archive(), lib, DATA)?,
            Part::Shared if platform.is_windows() => {
                put(out, &shared.file, bin, PROGRAM)?;
                put(out, &shared.linked, lib, DATA)?;
            }
            Part::Shared => place_shared(&out.join(&shared.file), lib, shared)?,
            Part::Zlib => {
                put(out, ZLIB_ARCHIVE, lib, DATA)?;
                place_shared(&out.join(&zlib.file), lib, zlib)?;
                fill("pkgconfig", "optpart-zlib.pc")?;
            }
            Part::Tools => {
                for tool in TOOLS {
                    put(&project.built, tool, bin, PROGRAM)?;
                    put("docs/man".as_ref(), &format!("{tool}.1"), &man.join("man1"), DATA)?;
                }
            }
        }
    }
    Ok(())
}

/// Copies a shared library for Unix into a folder, with the links that are its other names.
pub fn place_shared(library: &Path, folder: &Path, names: &SharedNames) -> Result {
    system::copy(library, &folder.join(&names.file), PROGRAM)?;
    system::link(folder, &names.file, &names.soname)?;
    system::link(folder, &names.soname, &names.linked)
}

/// Where a folder is below DESTDIR, which a packager sets to gather the files without installing them.
fn staged(project: &Project, folder: &Path) -> PathBuf {
    let Some(top) = std::env::var_os("DESTDIR").filter(|top| !top.is_empty()) else {
        return folder.into();
    };
    let is_top = |step: &Component| matches!(step, Component::Prefix(_) | Component::RootDir);
    project.start.join(top).join(PathBuf::from_iter(folder.components().skip_while(is_top)))
}

/// The way from one absolute folder to another, with forward slashes.
fn relative_path(from: &Path, to: &Path) -> String {
    let common =
        from.components().zip(to.components()).take_while(|(one, other)| one == other).count();
    let up = from.components().skip(common).map(|_| "..".into());
    let down = to.components().skip(common).map(|step| step.as_os_str().to_string_lossy());
    let way = Vec::from_iter(up.chain(down)).join("/");
    if way.is_empty() { ".".into() } else { way }
}

#[test]
fn a_relative_path_goes_up_and_then_down() {
    for (from, to, way) in [
        ("/usr/lib/x86_64-linux-gnu", "/usr/include/optpart", "../../include/optpart"),
        ("/usr//lib/", "/usr", ".."),
        ("/usr/lib", "/usr/lib64", "../lib64"),
        ("/opt", "/opt", "."),
    ] {
        assert_eq!(relative_path(from.as_ref(), to.as_ref()), way);
    }
}
