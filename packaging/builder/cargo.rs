//! Calls Cargo so that it follows the host's C compiler.

use crate::platform::Family;
use crate::project::Project;
use crate::system::{self, PROGRAM, Result, command, run};
use std::env;
use std::path::Path;
use std::process::Command;

pub fn cargo(project: &Project) -> Command {
    let mut cargo = command(&project.options.program("--cargo", "cargo"));
    cargo.envs(project.options.word("--rustc").map(|rustc| ("RUSTC", rustc)));
    // These name make's jobserver, which is closed to us. Cargo would warn about that.
    cargo.env_remove("MAKEFLAGS").env_remove("MFLAGS");
    cargo
}

/// Runs `cargo build` or `cargo rustc`, and returns its messages as JSON.
pub fn compile(project: &Project, arguments: &[&str], makes_shared: bool) -> Result<String> {
    let (mut cargo, target) = (cargo(project), &project.target);
    cargo.args(arguments).args(["--release", "--message-format=json-render-diagnostics"]);
    cargo.arg("--target-dir").arg(&project.build);
    if target.is_named {
        cargo.args(["--target", &target.name]);
    }
    // Rust's own default for musl is a static program, and it then makes no shared library.
    if makes_shared && target.name.contains("musl") {
        let flags = env::var("RUSTFLAGS").unwrap_or_default();
        cargo.env("RUSTFLAGS", flags + " -Ctarget-feature=-crt-static");
    }
    // Cargo builds libsais again whenever CC or AR changes, so a default is left unsaid.
    if target.cc != ["cc"] {
        let cc = as_one_program(project)?;
        let linker =
            format!("CARGO_TARGET_{}_LINKER", target.name.to_uppercase().replace(['-', '.'], "_"));
        // For MSVC, rustc finds the linker by itself.
        if target.is_cross
            && project.platform.family != Family::Msvc
            && env::var_os(&linker).is_none()
        {
            cargo.env(linker, &cc);
        }
        cargo.env("CC", cc);
    }
    cargo.envs(project.options.word("--ar").map(|ar| ("AR", ar)));
    run(&mut cargo).map_err(|why| match lacks_standard_library(project) {
        true => format!(
            "Rust has no standard library for this target. Run: rustup target add {}",
            target.name
        ),
        false => why,
    })
}

/// rustc takes only a program as its linker. So a compiler that comes with flags gets a script.
fn as_one_program(project: &Project) -> Result<String> {
    let words = &project.target.cc;
    if words.len() == 1 || project.platform.family == Family::Msvc {
        return Ok(words.join(" "));
    }
    let joined = |quote: fn(&String) -> String| Vec::from_iter(words.iter().map(quote)).join(" ");
    let (name, script) = match cfg!(windows) {
        true => ("cc.bat", format!("@{} %*\r\n", joined(|word| format!("\"{word}\"")))),
        false => {
            let line = joined(|word| format!("'{}'", word.replace('\'', r"'\''")));
            ("cc.sh", format!("#!/bin/sh\nexec {line} \"$@\"\n"))
        }
    };
    let path = project.built.join(name);
    system::write(&path, script, PROGRAM)?;
    Ok(path.display().to_string())
}

fn lacks_standard_library(project: &Project) -> bool {
    let mut rustc = command(&project.options.program("--rustc", "rustc"));
    run(rustc.args(["--print", "target-libdir", "--target", &project.target.name]))
        .is_ok_and(|folder| !Path::new(folder.trim()).exists())
}
