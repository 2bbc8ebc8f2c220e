//! liboptpart-zlib beside the system's zlib, and `optpart run`.
#![cfg(target_os = "linux")]

#[path = "../common/data.rs"]
mod data;
#[path = "../common/programs.rs"]
mod programs;
#[path = "../common/sampling.rs"]
mod sampling;
#[path = "../common/stock.rs"]
mod stock;

use programs::{c_compiler, command, has_system_zlib, installed, pipe, run};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

const LIBRARY: &str = "liboptpart-zlib.so.1";

fn compiler(output: &Path) -> Command {
    let mut cc = c_compiler();
    let includes = env!("OPTPART_HOST_INCLUDES").split(',').filter(|path| !path.is_empty());
    cc.arg("-Iinclude").args(includes.map(|path| format!("-I{path}"))).arg("-o").arg(output);
    cc
}

/// Links the layer and the encoder in, after `arguments`.
fn build(output: &Path, arguments: &str) {
    let sources = Path::new("bindings/zlib").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut cc = compiler(output);
    cc.args(sources.filter(|path| path.extension().unwrap() == "c"));
    cc.args(arguments.split_whitespace());
    cc.arg(std::env::current_exe().unwrap().with_file_name("liboptpart.a"));
    pipe(cc.args(["-Wl,--gc-sections", "-lpthread", "-ldl", "-lm"]), b"");
}

/// The tool and the library, in a folder with this name.
struct Installation {
    _folder: TempDir,
    prefix: PathBuf,
}

impl Installation {
    fn new(name: &str, lib: Option<&str>) -> Self {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let prefix = folder.path().join(name);
        std::fs::create_dir_all(prefix.join("bin")).unwrap();
        std::fs::hard_link(env!("CARGO_BIN_EXE_optpart"), prefix.join("bin/optpart")).unwrap();
        if let Some(lib) = lib.map(|lib| prefix.join(lib)) {
            std::fs::create_dir_all(&lib).unwrap();
            let options =
                "-shared -DSHARED_LIBRARY -fPIC -fvisibility=hidden -Wl,--exclude-libs,ALL";
            build(&lib.join(LIBRARY), options);
        }
        Self { _folder: folder, prefix }
    }

    fn run(&self, options: &str, script: &str, input: &[u8]) -> Output {
        let mut optpart = command(self.prefix.join("bin/optpart"), &format!("run {options} --"));
        optpart.env_remove("LD_LIBRARY_PATH").env_remove("OPTPART_LEVEL");
        run(optpart.args(["sh", "-c", script]).current_dir(&self.prefix), input)
    }
}

fn stderr(output: &Output) -> &str {
    std::str::from_utf8(&output.stderr).unwrap()
}

#[test]
fn random_calls_get_the_answers_that_zlib_gives() {
    if has_system_zlib() {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("differential");
        build(&program, "tests/zlib/differential.c");
        let cases = sampling::cases(1500);
        pipe(&mut command(&program, &format!("0 {cases}")), b"");
        if installed("valgrind") {
            let options =
                "-q --error-exitcode=9 --leak-check=full --errors-for-leak-kinds=definite";
            pipe(
                command("valgrind", options)
                    .arg(&program)
                    .args(["0", &sampling::sample_of(25).to_string()]),
                b"",
            );
        }
    }
}

#[test]
fn the_rest_of_the_contract_holds() {
    if has_system_zlib() {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("contract");
        build(&program, "tests/zlib/contract.c -l:libz.so.1");
        pipe(&mut command(&program, ""), b"");
    }
}

#[test]
fn a_stream_keeps_to_zlibs_memory_and_needs_no_more() {
    if has_system_zlib() && cfg!(target_env = "gnu") {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("memory");
        build(&program, "tests/zlib/memory.c -l:libz.so.1");
        pipe(command(&program, "").env_remove("OPTPART_LEVEL"), b"");
        if sampling::runs_all() {
            pipe(command(&program, "").env("OPTPART_LEVEL", "12"), b"");
        }
    }
}

#[test]
fn a_forked_worker_with_no_environment_gets_the_level_and_is_counted() {
    if has_system_zlib() {
        let installation = Installation::new("plain", Some("lib"));
        pipe(compiler(&installation.prefix.join("host")).args(["tests/zlib/worker.c", "-lz"]), b"");
        let [usual, best] = ["-v", "-v --level 9"].map(|options| {
            let output = installation.run(options, "./host", b"");
            assert!(output.status.success() && stderr(&output).contains("1 stream"), "{output:?}");
            output.stdout.len()
        });
        assert!(best < usual);
    }
}

#[test]
fn the_layouts_are_those_of_zlibs_header() {
    let folder = tempfile::tempdir().unwrap();
    let [ours, theirs] = ["\"../../bindings/zlib/abi.h\"", "<zlib.h>"].map(|header| {
        let program = folder.path().join("layout");
        pipe(compiler(&program).arg(format!("-DHEADER={header}")).arg("tests/zlib/layout.c"), b"");
        String::from_utf8(pipe(&mut command(&program, ""), b"")).unwrap()
    });
    assert_eq!(ours, theirs);
}

#[test]
fn a_program_that_is_run_gets_our_encoder_at_the_level_asked_for() {
    if !has_system_zlib() {
        return;
    }
    let input = data::mixed(1, 200_000, 9000);
    for (name, lib) in [("plain", "lib"), ("a b:$LIB", "lib64/x86_64-linux-gnu")] {
        let installation = Installation::new(name, Some(lib));
        let mut cc = compiler(&installation.prefix.join("host"));
        pipe(cc.args(["benches/zlib_alone.c", "-l:libz.so.1"]), b"");
        let gzip = |options: &str, script: &str| {
            let output = installation.run(options, script, &input);
            assert!(output.status.success() && stock::gunzip(&output.stdout) == input);
            (output.stdout.len(), stderr(&output).to_owned())
        };
        let (usual, said) = gzip("-v", "./host 6 8");
        assert_eq!(said, format!("optpart: 1 stream, 200000 bytes in, {usual} bytes out\n"));
        assert!(usual < stock::deflate(&input, 6).len());
        assert_eq!(gzip("--level 6", "./host 1 8"), (usual, String::new()));
        assert!(gzip("", "OPTPART_LEVEL=12 ./host 6 8").0 < usual);
        assert!(gzip("--level 12", "./host 0 8").0 > input.len());
        for bad in ["0", "13", "-1", "6x", "99999999999"] {
            let (length, said) = gzip("", &format!("OPTPART_LEVEL={bad} ./host 6 8"));
            assert!(length == usual && said.lines().count() == 1 && said.contains("1 to 12"));
        }
        let twice = installation.run("-v", "./host 6 8 | ./host 6 8", &input);
        assert!(stderr(&twice).contains("2 streams"));
    }
}

#[test]
fn only_a_program_that_loads_zlib_by_name_keeps_it() {
    if has_system_zlib() {
        let installation = Installation::new("plain", Some("lib"));
        pipe(
            compiler(&installation.prefix.join("host")).args(["tests/zlib/by_name.c", "-ldl"]),
            b"",
        );
        // As a wheel bundles it, under a soname of its own.
        let system = pipe(c_compiler().arg("-print-file-name=libz.so.1"), b"");
        let mut other = std::fs::read(String::from_utf8(system).unwrap().trim()).unwrap();
        let soname = other.windows(10).position(|name| name == b"libz.so.1\0").unwrap();
        other[soname + 3] = b'y';
        std::fs::write(installation.prefix.join("liby.so.1"), other).unwrap();
        for names in ["libz.so.1", "./liby.so.1", "libz.so.1 ./liby.so.1"] {
            let output = installation.run("-v", &format!("./host {names}"), b"");
            assert!(output.status.success() && stderr(&output).contains("no stream"), "{output:?}");
        }
        pipe(compiler(&installation.prefix.join("host")).args(["tests/zlib/linked.c", "-lz"]), b"");
        assert!(installation.run("", "./host", b"").status.success());
    }
}

#[test]
fn the_commands_status_is_passed_on() {
    let installation = Installation::new("plain", Some("lib"));
    for options in ["", "-v"] {
        assert_eq!(installation.run(options, "exit 7", b"").status.code(), Some(7));
        for (program, status) in [("no-such-program", 127), ("/", 126)] {
            let optpart = installation.prefix.join("bin/optpart");
            let output = run(&mut command(optpart, &format!("run {options} {program}")), b"");
            assert!(output.status.code() == Some(status) && stderr(&output).contains(program));
        }
    }
    let killed = installation.run("-v", "kill -9 $$", b"");
    assert!(killed.status.code() == Some(137) && stderr(&killed).contains("no stream"));
    assert_eq!(installation.run("--level 13", "true", b"").status.code(), Some(2));
}

#[test]
fn a_missing_library_is_named() {
    let output = Installation::new("bare", None).run("", "echo ran", b"");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(125), &b""[..]));
    assert!(stderr(&output).contains("liboptpart-zlib.so.1 is not installed"));
}
