//! Builds and installs liboptpart's C libraries. The Makefile, CMakeLists.txt and meson.build each compile
//! this program with a plain `rustc` and call it, so that all three make the same files. It is Rust because
//! that is the one language that every machine has on which the library can be built.
//!
//! ```text
//! builder describe [OPTION...]           prints NAME=VALUE for each fact about the target
//! builder build PART... [OPTION...]      the parts are partition, static, shared, zlib and tools
//! builder install PART... [OPTION...]    copies what `build` made, and needs no Cargo
//! builder notices PACKAGE [OPTION...]    prints the licences of what is compiled into a binding
//! ```
//!
//! options.rs has the options.

mod build;
mod cargo;
mod install;
mod notices;
mod options;
mod platform;
mod project;
mod seal;
mod system;
mod target;

use options::Options;
use platform::Part;
use project::Project;
use std::process::ExitCode;
use system::Result;

fn run() -> Result {
    let options = Options::parse(std::env::args().skip(1));
    let project = &Project::open(&options)?;
    let parts = |names: &[String]| project.platform.parts(names);
    match options.operands().split_first().map(|(command, rest)| (command.as_str(), rest)) {
        Some(("describe", [])) => {
            project.platform.facts().iter().for_each(|(name, value)| println!("{name}={value}"))
        }
        Some(("build", names)) => build::build(project, &parts(names)?)?,
        Some(("install", names)) => install::install(project, &parts(names)?)?,
        Some(("notices", [package])) => print!("{}", notices::of_binding(project, package)?),
        _ => {
            let parts = Part::NAMED.map(|(name, _)| name).join(", ");
            return Err(format!("expected describe, notices, or build or install with {parts}"));
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    run().map(|()| ExitCode::SUCCESS).unwrap_or_else(|why| {
        eprintln!("optpart: {why}");
        ExitCode::FAILURE
    })
}
