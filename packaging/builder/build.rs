//! Makes each part, under its final name.

use crate::cargo;
use crate::install;
use crate::notices;
use crate::platform::{Family, Part, ZLIB_ARCHIVE};
use crate::project::Project;
use crate::seal::Archive;
use crate::system::{self, DATA, PROGRAM, Result, about, files_below, run};
use std::path::{Path, PathBuf};

pub fn build(project: &Project, parts: &[Part]) -> Result {
    let wants = |part| parts.contains(&part);
    if wants(Part::Partition) {
        partition(project)?;
    }
    if wants(Part::Static) || wants(Part::Shared) || wants(Part::Tools) {
        // One run of Cargo makes all three, so the library is compiled once.
        let mut arguments = vec!["rustc", "--lib", "--no-default-features"];
        for (part, kind) in [(Part::Static, "staticlib"), (Part::Shared, "cdylib")] {
            arguments.extend(wants(part).then_some(["--crate-type", kind]).into_iter().flatten());
        }
        if wants(Part::Tools) {
            arguments = vec!["build"];
        }
        let messages = cargo::compile(
            project,
            &[&arguments[..], &["--package", "optpart"]].concat(),
            wants(Part::Shared),
        )?;
        let notices = notices::of_library(project, wants(Part::Tools), &messages)?;
        system::write(&project.out.join("NOTICES"), notices, DATA)?;
    }
    if wants(Part::Static) {
        let archive = Archive {
            file: &project.platform.whole_archive(),
            public: &["optpart_"],
            is_weak: false,
        };
        archive.seal(project, &project.built.join(project.platform.archive("optpart")), &[])?;
        list_sources(project, archive.file, &["src", "crates"])?;
    }
    if wants(Part::Shared) {
        shared(project)?;
    }
    if wants(Part::Zlib) {
        zlib_layer(project)?;
    }
    Ok(())
}

fn partition(project: &Project) -> Result {
    cargo::compile(
        project,
        &["build", "--manifest-path", "crates/partition-archive/Cargo.toml"],
        false,
    )?;
    let archive = Archive {
        file: &project.platform.partition_archive(),
        public: &["optpart_partition", "optpart_strerror", "optpart_version_"],
        // A program that links the whole library too gets that one's functions.
        is_weak: true,
    };
    archive.seal(
        project,
        &project.built.join(project.platform.archive("optpart_partition_archive")),
        &[],
    )?;
    list_sources(project, archive.file, &["crates"])
}

fn shared(project: &Project) -> Result {
    let (names, built, out) = (project.platform.shared("optpart"), &project.built, &project.out);
    if project.platform.is_windows() {
        let of_cargo =
            if project.platform.family == Family::Msvc { "optpart.dll.lib" } else { &names.linked };
        system::copy(&built.join(of_cargo), &out.join(&names.linked), DATA)?;
        system::copy(&built.join(&names.file), &out.join(&names.file), PROGRAM)?;
    } else {
        install::place_shared(&built.join(&names.linked), out, &names)?;
    }
    list_sources(project, &names.file, &["src", "crates"])
}

fn zlib_layer(project: &Project) -> Result {
    let (names, options) = (project.platform.shared("optpart-zlib"), project.options);
    let library = project.out.join(project.platform.whole_archive());
    let mut inputs = vec!["-O2".to_owned()];
    inputs.extend_from_slice(options.words("--cflags"));
    // An object for LTO has no names that objcopy could hide.
    inputs.extend(
        ["-std=c99", "-fPIC", "-fvisibility=hidden", "-fno-lto", "-Iinclude"].map(String::from),
    );
    let files = files_below("bindings/zlib")?.into_iter().map(|path| path.display().to_string());
    inputs.extend(files.filter(|file| file.ends_with(".c")));

    let linked = project.built.join(&names.soname);
    let mut cc = project.cc();
    cc.args(["-shared", "-DSHARED_LIBRARY"])
        .args(&inputs)
        .arg(&library)
        .args(options.words("--ldflags"));
    cc.args(project.platform.system_libraries().split(' ')).arg("-o").arg(&linked);
    run(cc.arg(format!(
        "-Wl,-soname,{},-Bsymbolic,--exclude-libs,ALL,--gc-sections,-z,defs,-z,now",
        names.soname
    )))?;
    // It stays beside the tools too, where `optpart run` looks for it in a checkout.
    system::link(&project.built, &names.soname, &names.linked)?;
    install::place_shared(&linked, &project.out, &names)?;

    Archive { file: ZLIB_ARCHIVE, public: &["deflate", "compress"], is_weak: false }
        .seal(project, &library, &inputs)?;
    list_sources(project, ZLIB_ARCHIVE, &["bindings/zlib"])
}

/// Writes FILE.d, which tells CMake and Meson when to build the file again. So they do not call Cargo on
/// every run, which would fail under `sudo ninja install`.
fn list_sources(project: &Project, file: &str, folders: &[&str]) -> Result {
    let mut sources =
        Vec::from(["Cargo.toml", "Cargo.lock", "build.rs", "include/optpart.h"].map(PathBuf::from));
    for folder in folders.iter().chain(&["packaging/builder"]) {
        sources.extend(files_below(folder)?);
    }
    let escaped = |path: &Path| {
        let text = about(path, std::path::absolute(path))?.display().to_string();
        Ok(text.replace('\\', "/").replace(' ', "\\ ").replace('#', "\\#").replace('$', "$$"))
    };
    let sources = sources.iter().map(|path| escaped(path)).collect::<Result<Vec<_>>>()?;
    let rule = format!("{}: {}\n", escaped(&project.out.join(file))?, sources.join(" "));
    system::write(&project.out.join(format!("{file}.d")), rule, DATA)
}
