//! Gathers the licences of the crates that are compiled into a library, the tools or a binding.

use crate::cargo::cargo;
use crate::project::Project;
use crate::system::{self, Result, files_below, run};
use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

const STANDARD_LIBRARY: &str = "Rust's standard library (MIT OR Apache-2.0)";

/// `messages` are those of the build.
pub fn of_library(project: &Project, has_tools: bool, messages: &str) -> Result<String> {
    let mut crates = linked(project, &["--package", "optpart", "--no-default-features"])?;
    let mut text = format!(
        "Compiled into liboptpart and every tool, with {STANDARD_LIBRARY}:\n\n{}\n\
         libsais-sys holds Ilya Grebnov's libsais, which is under Apache-2.0 only.\n\n",
        lines(&crates)
    );
    if has_tools {
        let more = &linked(project, &["--package", "optpart"])? - &crates;
        text += "Compiled into some of the tools. The -sys crates hold zlib, libdeflate, libbz2, liblzma and zstd:\n\n";
        text += &lines(&more);
        crates.extend(more);
    }
    Ok(text + &licences(&crates, messages)?)
}

pub fn of_binding(project: &Project, package: &str) -> Result<String> {
    let crates = linked(project, &["--package", package])?;
    let listing =
        ["metadata", "--quiet", "--format-version=1", "--filter-platform", &project.target.name];
    let licences = licences(&crates, &run(cargo(project).args(listing))?)?;
    Ok(format!(
        "\nCompiled into {package}, with {STANDARD_LIBRARY}:\n\n{}{licences}",
        lines(&crates)
    ))
}

fn lines(crates: &BTreeSet<String>) -> String {
    crates.iter().map(|line| line.clone() + "\n").collect()
}

/// A line of "NAME vVERSION: LICENCE" for each crate that is not ours.
fn linked(project: &Project, selection: &[&str]) -> Result<BTreeSet<String>> {
    let mut tree = cargo(project);
    tree.args([
        "tree",
        "--quiet",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
        "--format={p}: {l}",
    ]);
    let listing = run(tree.args(["--target", &project.target.name]).args(selection))?;
    let others = listing.lines().filter(|line| !line.starts_with("optpart"));
    Ok(others.map(|line| line.trim_end_matches(" (*)").into()).collect())
}

/// `json` is anything of Cargo's that has the path of each crate's manifest.
fn licences(crates: &BTreeSet<String>, json: &str) -> Result<String> {
    let manifests =
        json.split(r#""manifest_path":""#).skip(1).filter_map(|rest| rest.split('"').next());
    let folders: BTreeSet<PathBuf> = manifests
        .filter_map(|path| Some(Path::new(&path.replace(r"\\", r"\")).parent()?.into()))
        .collect();
    let mut text = String::new();
    for (name, rest) in crates.iter().filter_map(|line| line.split_once(" v")) {
        let version = rest.split([':', ' ']).next().unwrap_or_default();
        // A registry's folder has the version in its name, and a vendored one only if it must.
        let is_own = |folder: &&PathBuf| {
            folder.ends_with(format!("{name}-{version}")) || folder.ends_with(name)
        };
        for folder in folders.iter().filter(is_own) {
            for file in files_below(folder)? {
                let within = file.strip_prefix(folder).unwrap_or(&file);
                if is_licence(within) {
                    _ = write!(
                        text,
                        "\n======== {name}: {}\n\n{}",
                        within.display(),
                        system::read(&file)?
                    );
                }
            }
        }
    }
    Ok(text)
}

/// The C that a -sys crate bundles has its licence at most three levels down. Those below are of its
/// tests and tools.
fn is_licence(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    file.components().count() <= 3
        && ["LICENSE", "LICENCE", "COPYING", "NOTICE"].iter().any(|start| name.starts_with(start))
}
