//! Seals an archive: hides every name but the public ones, so that none clashes with a host's own libsais,
//! libm or Rust code.

use crate::platform::Family;
use crate::project::Project;
use crate::system::{self, DATA, Result, about, run};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

/// Nothing reads these when a C program is linked, and they are most of an archive's size.
const STRIP: [&str; 3] = ["--strip-debug", "--remove-section=.llvmbc", "--remove-section=.llvmcmd"];

pub struct Archive<'a> {
    pub file: &'a str,
    /// How the names of the public functions begin.
    pub public: &'a [&'a str],
    /// Whether those give way to another library's functions of the same names. Only ELF allows that.
    pub is_weak: bool,
}

impl Archive<'_> {
    /// `input` is an archive from Cargo. `extra` has C files to compile into the result, with their flags.
    pub fn seal(&self, project: &Project, input: &Path, extra: &[String]) -> Result {
        system::replace(&project.out.join(self.file), |draft| match project.platform.family {
            Family::Elf | Family::Apple => self.link_into_one(project, input, extra, draft),
            Family::MinGw if project.target.name.ends_with("gnu") => {
                self.rename(project, input, draft)
            }
            // The tools of MSVC and of LLVM can do neither.
            Family::MinGw | Family::Msvc => system::copy(input, draft, DATA),
        })
    }

    fn is_public(&self, name: &str) -> bool {
        self.public.iter().any(|start| name.starts_with(start))
    }

    fn public_functions(&self) -> Result<BTreeSet<String>> {
        let headers = system::read("include/optpart.h")? + &system::read("bindings/zlib/abi.h")?;
        let pieces =
            headers.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let functions = pieces.filter_map(|piece| piece.strip_suffix('('));
        Ok(functions.filter(|name| self.is_public(name)).map(String::from).collect())
    }

    /// Makes one object of what the public functions need, in which every other name is local.
    fn link_into_one(
        &self,
        project: &Project,
        input: &Path,
        extra: &[String],
        archive: &Path,
    ) -> Result {
        let object = &project.out.join(self.file).with_extension("o");
        let mut linker = project.cc();
        linker.args(["-r", "-nostdlib"]).args(extra).arg(input).arg("-o").arg(object);
        match project.platform.family {
            Family::Apple => self.link_mach_o(linker, object)?,
            _ => self.link_elf(linker, project.binary_tool("objcopy")?, object)?,
        }
        run(project.binary_tool("ar")?.arg("rcs").args([archive, object]))?;
        system::clear(object)
    }

    fn link_elf(&self, mut linker: Command, mut objcopy: Command, object: &Path) -> Result {
        // A section group left in the object would be merged with another library's, by its name.
        objcopy.args(STRIP).args(["--strip-unneeded", "--remove-section=.group"]);
        for name in self.public_functions()? {
            linker.arg(format!("-Wl,-u,{name}"));
            objcopy.arg(format!("--keep-global-symbol={name}"));
            objcopy.args(self.is_weak.then(|| format!("--weaken-symbol={name}")));
        }
        run(linker.arg("-Wl,--gc-sections"))?;
        run(objcopy.arg(object)).map(drop)
    }

    /// Apple's linker looks up the function that handles unwinding by its name, so that one must stay global.
    /// It gets a name of ours, of the same length, which clashes with no other Rust library's.
    fn link_mach_o(&self, mut linker: Command, object: &Path) -> Result {
        const RUSTS: &str = "_rust_eh_personality";
        const OURS: &str = "_optpart_personality";
        for name in self.public_functions()? {
            linker.arg(format!("-Wl,-u,_{name},-exported_symbol,_{name}"));
        }
        run(linker.arg(format!("-Wl,-S,-alias,{RUSTS},{OURS},-exported_symbol,{OURS}")))?;
        let (mut bytes, entry) = (about(object, fs::read(object))?, format!("\0{RUSTS}\0"));
        let place = bytes.windows(entry.len()).rposition(|text| text == entry.as_bytes());
        let place = place.ok_or(format!("{} has no {RUSTS}", object.display()))?;
        bytes[place + 1..][..OURS.len()].copy_from_slice(OURS.as_bytes());
        system::write(object, bytes, DATA)
    }

    /// GNU ld cannot make one object of members that import from a DLL or have thread-local data. So the
    /// members stay apart, and their names get a prefix that is ours.
    fn rename(&self, project: &Project, input: &Path, archive: &Path) -> Result {
        system::copy(input, archive, DATA)?;
        // These members are only debugging information, which objcopy refuses.
        let members = run(project.binary_tool("ar")?.arg("t").arg(archive))?;
        let debugging = members.lines().filter(|name| name.ends_with(".dwo"));
        run(project.binary_tool("ar")?.arg("dS").arg(archive).args(debugging))?;
        run(project.binary_tool("objcopy")?.args(STRIP).arg(archive))?;

        let listing = run(project.binary_tool("nm")?.args(["-gP", "--defined-only"]).arg(archive))?;
        let names = listing
            .lines()
            .filter(|line| !line.ends_with(':'))
            .filter_map(|line| line.split(' ').next());
        // On 32-bit x86, a C name begins with an underscore.
        let private =
            names.filter(|name| !name.is_empty() && !self.is_public(name.trim_start_matches('_')));
        let renaming = |name| format!("{name} {}private_{name}\n", self.public[0]);
        let table = archive.with_extension("names");
        system::write(&table, String::from_iter(BTreeSet::from_iter(private.map(renaming))), DATA)?;
        run(project.binary_tool("objcopy")?.arg("--redefine-syms").args([&table, archive]))?;
        run(project.binary_tool("ar")?.arg("s").arg(archive))?;
        system::clear(&table)
    }
}
