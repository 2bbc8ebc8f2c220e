//! Which machine to build for, and with which C compiler.

use crate::options::Options;
use crate::system::{self, DATA, Result, command, run};
use std::path::Path;

pub struct Target {
    /// Rust's name for it, such as x86_64-pc-windows-gnu.
    pub name: String,
    /// Whether Cargo is told the name. It then keeps its output in a folder of that name.
    pub is_named: bool,
    pub is_cross: bool,
    /// The C compiler, with the flags that choose the machine.
    pub cc: Vec<String>,
}

impl Target {
    pub fn choose(options: &Options, build_folder: &Path) -> Result<Self> {
        let native = native_target(options, build_folder)?;
        let mut cc = options.program("--cc", "cc");
        cc.extend(machine_flags(
            &[options.words("--host-flags"), options.words("--cflags")].concat(),
        ));
        let of_compiler = target_of(&cc)?;
        let from_cargo = std::env::var("CARGO_BUILD_TARGET").ok().filter(|name| !name.is_empty());
        let given = options.word("--rust-target").map(String::from).or(from_cargo);
        let is_said_to_be_cross =
            options.word("--is-cross").is_some_and(|word| word.eq_ignore_ascii_case("true"));
        let name = match (given, of_compiler) {
            (Some(given), Some(own)) if !can_compile_for(&own, &given) => {
                if cc[0] != "cc" {
                    return Err(format!(
                        "{} compiles for {own}, but Rust is to build for {given}",
                        cc[0]
                    ));
                }
                cc[0] = usual_cross_compiler(&given);
                Some(given)
            }
            (Some(given), _) => Some(given),
            (None, Some(own)) => Some(own).filter(|own| !is_same_machine(own, &native)),
            (None, None) if is_said_to_be_cross => {
                return Err(format!(
                    "cannot tell Rust's name for what {} compiles for. Choose one from `rustc --print target-list`, \
                     and give it as OPTPART_RUST_TARGET to CMake, or as optpart:target_triple to Meson.",
                    cc[0]
                ));
            }
            (None, None) => None,
        };
        let is_cross = name.as_ref().is_some_and(|name| *name != native);
        Ok(Self { is_named: name.is_some(), name: name.unwrap_or(native), is_cross, cc })
    }
}

/// Under sudo, rustc often cannot be found. So its answer is kept for `install`.
fn native_target(options: &Options, build_folder: &Path) -> Result<String> {
    let mut rustc = command(&options.program("--rustc", "rustc"));
    let kept = build_folder.join("optpart-native-target");
    match run(rustc.args(["--print", "host-tuple"]).stderr(std::process::Stdio::null())) {
        Ok(name) if kept.exists() => Ok(name),
        Ok(name) => system::write(&kept, &name, DATA).map(|()| name),
        Err(why) => system::read(kept).or(Err(why)),
    }
    .map(|name| name.trim().into())
}

/// Leaves out warnings, sanitizers, LTO and the like, which are meant for the host's own code and would
/// break our link.
fn machine_flags(flags: &[String]) -> Vec<String> {
    const WITH_A_VALUE: [&str; 5] = ["-arch", "-isysroot", "-isystem", "--sysroot", "-target"];
    const BEGINNINGS: [&str; 6] =
        ["-m", "-B", "--gcc-toolchain=", "-specs=", "--sysroot=", "--target="];
    let (mut kept, mut flags) = (Vec::new(), flags.iter());
    while let Some(flag) = flags.next() {
        if WITH_A_VALUE.contains(&flag.as_str()) {
            kept.extend([flag].into_iter().chain(flags.next()).cloned());
        } else if flag != "-mllvm" && BEGINNINGS.iter().any(|start| flag.starts_with(start)) {
            kept.push(flag.clone());
        }
    }
    kept
}

/// `None` if target.c does not know the machine.
fn target_of(cc: &[String]) -> Result<Option<String>> {
    let text = run(command(cc).args(["-E", "packaging/builder/target.c"]))?;
    let half = |label| {
        let line = text.lines().find_map(|line| line.trim().strip_prefix(label))?;
        Some(line.replace(['"', ' '], ""))
    };
    Ok(half("RUST_CPU").zip(half("RUST_SYSTEM")).map(|(cpu, system)| format!("{cpu}-{system}")))
}

/// Some distributions put their own name in the middle, as in x86_64-alpine-linux-musl.
fn is_same_machine(one: &str, other: &str) -> bool {
    can_compile_for(one, other) && one.rsplit('-').next() == other.rsplit('-').next()
}

/// Whether two targets have the same kind of CPU and the same system, whatever their C library.
fn can_compile_for(own: &str, wanted: &str) -> bool {
    let kind = |name: &str| {
        let cpu = name.split('-').next().unwrap_or_default();
        let families = [
            ("i", "x86"),
            ("armv", "arm"),
            ("thumb", "arm"),
            ("riscv64", "riscv64"),
            ("x86_64", "x86_64"),
        ];
        let family = families.iter().find(|(start, _)| cpu.starts_with(start));
        let system = ["windows", "apple", "android", "linux"]
            .iter()
            .position(|system| name.contains(system));
        (family.map_or(cpu, |family| family.1).to_owned(), system)
    };
    kind(own) == kind(wanted)
}

/// As Debian names it.
fn usual_cross_compiler(target: &str) -> String {
    let renamed =
        [("-unknown", ""), ("pc-windows-gnu", "w64-mingw32"), ("armv7", "arm"), ("64gc", "64")];
    renamed.iter().fold(format!("{target}-gcc"), |name, (ours, theirs)| name.replace(ours, theirs))
}

#[test]
fn only_the_flags_that_choose_the_machine_are_kept() {
    let words = |text: &str| Vec::from_iter(text.split(' ').map(String::from));
    let all = "-O2 -m32 -Werror -arch arm64 -flto -mllvm -x -fsanitize=address --sysroot=/a -DX";
    assert_eq!(machine_flags(&words(all)), words("-m32 -arch arm64 --sysroot=/a"));
}

#[test]
fn a_vendor_makes_no_other_machine_but_a_c_library_does() {
    let [alpine, musl, glibc] = ["alpine-linux-musl", "unknown-linux-musl", "unknown-linux-gnu"]
        .map(|system| format!("x86_64-{system}"));
    assert!(is_same_machine(&musl, &alpine) && !is_same_machine(&musl, &glibc));
    assert!(can_compile_for(&glibc, &musl) && !can_compile_for(&glibc, "x86_64-pc-windows-gnu"));
    assert!(is_same_machine("arm-unknown-linux-gnueabihf", "armv7-unknown-linux-gnueabihf"));
    assert_eq!(usual_cross_compiler("armv7-unknown-linux-gnueabihf"), "arm-linux-gnueabihf-gcc");
}
