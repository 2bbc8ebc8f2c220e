//! One run's folders, target and tools.

use crate::options::Options;
use crate::platform::Platform;
use crate::system::{self, Result, about, command, run};
use crate::target::Target;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Project<'a> {
    pub options: &'a Options,
    pub target: Target,
    pub platform: Platform,
    /// The folder that the program was started in, from which relative paths in the options are taken.
    pub start: PathBuf,
    /// Cargo's target folder, and the folder within it that Cargo's output is in.
    pub build: PathBuf,
    pub built: PathBuf,
    /// Where the finished libraries are.
    pub out: PathBuf,
}

impl<'a> Project<'a> {
    /// Makes the top of the source the current folder.
    pub fn open(options: &'a Options) -> Result<Self> {
        let start = about(".".as_ref(), std::env::current_dir())?;
        let absolute = |name| options.word(name).map(|path| start.join(path));
        let (build, out) = (absolute("--build").ok_or("--build is needed")?, absolute("--out"));
        let source = Path::new(options.word("--source").unwrap_or("."));
        about(source, std::env::set_current_dir(source))?;

        let manifest = system::read("Cargo.toml")?;
        let version = manifest.lines().find_map(|line| line.strip_prefix("version = "));
        let version = version.ok_or("Cargo.toml has no version")?.trim_matches('"');
        let target = Target::choose(options, &build)?;
        let built = build.join(if target.is_named { &target.name } else { "" }).join("release");
        let out = out.unwrap_or(built.join("dist"));
        Ok(Self {
            options,
            platform: Platform::new(&target.name, version),
            target,
            start,
            build,
            built,
            out,
        })
    }

    pub fn cc(&self) -> Command {
        command(&self.target.cc)
    }

    /// `ar`, `nm` or `objcopy`: the one that was given, or else the C compiler's own.
    pub fn binary_tool(&self, name: &str) -> Result<Command> {
        let own = || run(self.cc().arg(format!("-print-prog-name={name}")));
        Ok(match self.options.words(&format!("--{name}")) {
            [] => command(&[own()?.trim().into()]),
            words => command(words),
        })
    }
}
