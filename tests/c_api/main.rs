//! C programs, compiled here and run against the real shared and static libraries.

#[path = "../common/block_costs.rs"]
mod block_costs;
#[path = "../common/containers.rs"]
mod containers;
#[path = "../common/data.rs"]
mod data;
#[path = "../common/gifs.rs"]
mod gifs;
#[path = "../common/programs.rs"]
mod programs;
#[path = "../common/sampling.rs"]
mod sampling;
#[path = "../common/stock.rs"]
mod stock;

mod flac;
mod orc;

use programs::{c_compiler, command, installed, pipe};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

#[derive(Clone, Copy)]
enum Link {
    Shared,
    Static,
}

/// Cargo builds the libraries beside the test.
fn library(name: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(name)
}

fn shared_library() -> PathBuf {
    library(&format!("liboptpart{}", std::env::consts::DLL_SUFFIX))
}

struct Program(TempDir);

impl Program {
    /// `host` has more flags, such as those for a compressor to link too: the one that Cargo built, or else
    /// the system's.
    fn build(source: &str, link: Link, host: Option<&str>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut cc = match source.ends_with(".cpp") {
            true => command("c++", "-std=c++11 -O1 -Wall -Wextra -Werror -pedantic"),
            false => c_compiler(),
        };
        cc.args(["-Iinclude", source, "-o"]).arg(folder.path().join("program"));
        let paths = |list: &'static str| list.split(',').filter(|path| !path.is_empty());
        cc.args(paths(env!("OPTPART_HOST_INCLUDES")).map(|path| format!("-I{path}")));
        cc.args(
            paths(env!("OPTPART_HOST_ROOTS"))
                .flat_map(|root| [format!("-L{root}"), format!("-L{root}/lib")]),
        );
        match link {
            Link::Static => cc.arg(library("liboptpart.a")),
            Link::Shared => {
                for soname in ["liboptpart.so.1", "liboptpart.1.dylib"] {
                    std::os::unix::fs::symlink(shared_library(), folder.path().join(soname))
                        .unwrap();
                }
                cc.arg(shared_library()).arg(format!("-Wl,-rpath,{}", folder.path().display()))
            }
        };
        pipe(
            cc.args(host.iter().flat_map(|flags| flags.split(' '))).args([
                "-lpthread",
                "-ldl",
                "-lm",
            ]),
            b"",
        );
        Self(folder)
    }

    fn command(&self, arguments: &str) -> Command {
        command(self.0.path().join("program"), arguments)
    }

    /// Runs it under valgrind, if that is installed.
    fn run_checked(&self, arguments: &str) {
        if installed("valgrind") {
            let mut valgrind = command(
                "valgrind",
                "-q --error-exitcode=9 --leak-check=full --errors-for-leak-kinds=definite,indirect",
            );
            pipe(
                valgrind.arg(self.0.path().join("program")).args(arguments.split_whitespace()),
                b"",
            );
        } else {
            pipe(&mut self.command(arguments), b"");
        }
    }
}

#[test]
fn the_planner_keeps_its_contract() {
    for link in [Link::Shared, Link::Static] {
        Program::build("tests/c_api/planner.c", link, None).run_checked("");
    }
}

#[test]
fn the_partitioner_keeps_its_contract() {
    Program::build("tests/c_api/partitioner.c", Link::Shared, None).run_checked("");
}

#[test]
fn the_cpp_classes_keep_their_contracts_with_exceptions_and_without() {
    if installed("c++") {
        for source in ["tests/c_api/partitioner.cpp", "tests/c_api/planner.cpp"] {
            Program::build(source, Link::Shared, None).run_checked("");
            pipe(
                &mut Program::build(source, Link::Shared, Some("-fno-exceptions")).command(""),
                b"",
            );
        }
    }
}

#[test]
fn a_fractional_cost_in_cpp_is_refused_with_advice() {
    let source = b"#include <optpart_partition.hpp>
        int main() { optpart::partitioner().partition(9, [](uint64_t, uint64_t) { return 0.5; }); }";
    if installed("c++") {
        let output = programs::run(&mut command("c++", "-Iinclude -fsyntax-only -xc++ -"), source);
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains("optpart::scaled(cost, scale)"));
    }
}

#[test]
fn the_range_tables_give_what_loops_do() {
    Program::build("tests/c_api/cost_helpers.c", Link::Shared, None).run_checked("");
}

#[test]
fn the_readmes_partition_is_that_of_the_example() {
    let [source, readme] = ["c-examples/bit_packing.c", "README.md"]
        .map(|path| std::fs::read_to_string(path).unwrap());
    let shown = readme.split("```c\n").nth(1).unwrap().split("```").next().unwrap();
    for line in shown.lines() {
        assert!(source.contains(line.trim()), "the example lacks {line}");
    }
    let program = Program::build("c-examples/bit_packing.c", Link::Static, None);
    assert_eq!(pipe(&mut program.command(""), b""), b"7\n10\n16\n");
}

#[test]
fn the_readmes_cost_takes_linear_time_on_uniform_numbers() {
    pipe(&mut Program::build("tests/c_api/readme_cost.c", Link::Shared, None).command(""), b"");
}

#[test]
fn the_recutter_keeps_its_contract() {
    for link in [Link::Shared, Link::Static] {
        Program::build("tests/c_api/recutter.c", link, None).run_checked("");
    }
}

#[test]
fn the_encoder_the_orderer_and_the_shrinker_keep_their_contracts() {
    Program::build("tests/c_api/handles.c", Link::Shared, Some("-lz")).run_checked("");
}

#[test]
fn the_ordering_example_brings_twins_together() {
    let (program, folder) = (
        Program::build("c-examples/order_files.c", Link::Static, None),
        tempfile::tempdir().unwrap(),
    );
    for (name, seed) in [("a", 1), ("b", 2), ("c", 3), ("d", 1)] {
        std::fs::write(folder.path().join(name), data::random(seed, 20_000)).unwrap();
    }
    assert!(
        pipe(program.command("a b c d").current_dir(folder.path()), b"").starts_with(b"a\nd\n")
    );
}

#[test]
fn the_seekable_format_is_read_by_an_independent_reader() {
    let host = Program::build("c-examples/zstd_host.c", Link::Shared, Some("-lzstd"));
    let input = data::mixed(4, 1_200_000, 30_000);
    let output = pipe(&mut host.command("seekable 3 100000"), &input);
    assert!(stock::unzstd(&output, input.len()) == input);
    assert_eq!(stock::unzstd(&pipe(&mut host.command("seekable"), b""), 0), b"");
    if installed("python3") && programs::has_python_module("pyzstd") {
        // It binds zstd, and reads the seek table by itself.
        let script = "import io, pyzstd, sys
file = pyzstd.SeekableZstdFile(io.BytesIO(sys.stdin.buffer.read()))
for offset in 1100000, 5, 654321: file.seek(offset); sys.stdout.buffer.write(file.read(90000))";
        let pieces = [1_100_000, 5, 654_321].map(|offset| &input[offset..offset + 90_000]);
        assert!(pipe(command("python3", "-c").arg(script), &output) == pieces.concat());
    }
}

#[test]
fn random_sequences_of_calls_are_safe() {
    let fuzz = Program::build("tests/c_api/fuzz.c", Link::Shared, None);
    let cases = sampling::cases(800);
    pipe(&mut fuzz.command(&format!("0 {cases}")), b"");
    fuzz.run_checked(&format!("1000000 {}", sampling::sample_of(20)));
}

#[test]
#[cfg(target_os = "linux")]
fn a_memory_cap_is_an_error() {
    pipe(&mut Program::build("tests/c_api/memory_cap.c", Link::Static, None).command(""), b"");
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn any_allocation_may_fail() {
    pipe(
        &mut Program::build("tests/c_api/failing_allocator.c", Link::Static, None).command(""),
        b"",
    );
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn any_allocation_may_fail_while_shrinking() {
    use containers::{Entry, build, chunk, entry, png, zlib};
    let (text, folder) = (data::words(1, 3000), tempfile::tempdir().unwrap());
    let entries = [
        Entry {
            descriptor: Some(b"PK\x07\x08"),
            wide: true,
            content: text.clone(),
            ..entry(b"a", 1, 8)
        },
        Entry { alignment: 4, content: vec![1; 50], ..entry(b"aligned", 0, 0) },
        Entry { content: text.clone(), ..entry(b"stored", 0, 0) },
        Entry { content: b"!".into(), ..entry(b"tiny", 0, 8) },
    ];
    let zip = build(b"#!/bin/sh\n".into(), &entries, b"", b"a comment");
    let files = [
        stock::gzip(&text, 1, flate2::GzBuilder::new().filename("a")),
        stock::gzip(&text, 1, flate2::GzBuilder::new().extra(*b"xy\0\0")),
        zlib(&text),
        gifs::gif(b"", &[1, 2].map(|seed| gifs::frame(seed, (60, 50), 4))),
        png(false, &chunk(b"zTXt", &[b"Title\0\0", &zlib(&text)[..]].concat()), b""),
        [&zip[..500], b"damage", &zip[506..]].concat(),
        zip,
    ];
    let program = Program::build("tests/c_api/failing_allocator.c", Link::Static, None);
    for (number, file) in files.iter().enumerate() {
        std::fs::write(folder.path().join(number.to_string()), file).unwrap();
        pipe(program.command(&number.to_string()).current_dir(folder.path()), b"");
    }
}

#[test]
fn threads_are_joined_and_the_stated_stack_suffices() {
    pipe(&mut Program::build("tests/c_api/threads.c", Link::Shared, None).command(""), b"");
}

#[test]
fn the_headers_are_c99_and_cpp_alone_and_together() {
    let [small, whole] = ["#include <optpart_partition.h>\n", "#include <optpart.h>\n"];
    let cost = "#include <optpart_cost.h>\n";
    for source in [[small, ""], [whole, ""], [small, whole], [whole, small], [cost, whole]]
        .map(|lines| lines.concat())
    {
        let only_syntax = ["-Iinclude", "-pedantic", "-fsyntax-only"];
        pipe(c_compiler().args(only_syntax).args(["-xc", "-"]), source.as_bytes());
        if installed("c++") {
            let mut cpp = command("c++", "-std=c++11 -Wall -Wextra -Werror");
            pipe(
                cpp.args(only_syntax).args(["-xc++", "-"]),
                source.replace(".h", ".hpp").as_bytes(),
            );
        }
    }
}

#[test]
fn the_abi_is_the_released_one() {
    let source = "tests/c_api/released_abi.c";
    pipe(c_compiler().args(["-std=c11", "-Iinclude", "-fsyntax-only", source]), b"");
    if cfg!(target_os = "linux") && installed("nm") {
        let listing =
            String::from_utf8(pipe(command("nm", "-D --defined-only").arg(shared_library()), b""))
                .unwrap();
        let exported: BTreeSet<_> =
            listing.lines().filter_map(|line| line.split(' ').next_back()).collect();
        let released = std::fs::read_to_string(source).unwrap();
        assert_eq!(
            exported,
            released.split('&').skip(1).filter_map(|rest| rest.split(')').next()).collect()
        );
    }
}

#[test]
fn the_zlib_host_is_short_and_beats_zlib() {
    let source = std::fs::read_to_string("c-examples/zlib_host.c").unwrap();
    assert!(source.lines().count() < 100);
    assert!(
        std::fs::read_to_string(Path::new("docs/hosts.md")).unwrap().contains(&source),
        "the manual's copy differs"
    );
    let input = data::mixed(1, 700_000, 9000);
    for link in [Link::Shared, Link::Static] {
        let host = Program::build("c-examples/zlib_host.c", link, Some("-lz"));
        let output = pipe(&mut host.command(""), &input);
        assert!(stock::gunzip(&output) == input && output.len() < stock::deflate(&input, 9).len());
        assert_eq!(stock::gunzip(&pipe(&mut host.command(""), b"")), b"");
    }
}

#[test]
fn the_lzw_host_is_short_and_gzip_reads_it() {
    let source = std::fs::read_to_string("c-examples/lzw_host.c").unwrap();
    assert!(source.lines().count() < 100);
    let host = Program::build("c-examples/lzw_host.c", Link::Shared, None);
    let parts = [1, 2, 3].map(|seed| data::words(seed, 50 << 10));
    let sizes = parts.each_ref().map(|part| pipe(&mut host.command(""), part).len());
    for input in [parts.concat(), data::mixed(5, 700_001, 9000), b"a".into(), Vec::new()] {
        let output = pipe(&mut host.command(""), &input);
        assert!(!installed("gzip") || pipe(&mut command("gzip", "-d"), &output) == input);
        assert!(input != parts.concat() || output.len() < sizes.iter().sum::<usize>() * 101 / 100);
    }
}

#[test]
fn a_libbz2_host_beats_equal_blocks() {
    let host = Program::build("benches/bzip2_host.c", Link::Static, Some("-lbz2"));
    let input = data::mixed(2, 800_000, 100_000);
    let [equal, planned] = ["equal", "host"].map(|kind| pipe(&mut host.command(kind), &input));
    assert!(stock::bunzip2(&planned, input.len()) == input && planned.len() < equal.len());
}

#[test]
fn the_zstd_host_beats_zstd_in_both_modes() {
    let [host, alone] = ["c-examples/zstd_host.c", "benches/zstd_alone.c"]
        .map(|source| Program::build(source, Link::Shared, Some("-lzstd")));
    let input = data::mixed(3, 1_200_000, 30_000);
    for arguments in ["flush 3", "frames 3"] {
        let output = pipe(&mut host.command(arguments), &input);
        assert!(output.len() < pipe(&mut alone.command(arguments), &input).len());
        assert!(stock::unzstd(&output, input.len()) == input);
        assert_eq!(stock::unzstd(&pipe(&mut host.command(arguments), b""), 0), b"");
    }
}
