//! The command line.

use super::compressor::{Compressor, Program};
use crate::failure::Failure;
use crate::size::size;
use clap::{Args, ValueEnum};
use optpart::{Model, Param};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ModelName {
    /// gzip and zip
    #[value(alias = "gzip")]
    Deflate,
    Bzip2,
    Zstd,
    Xz,
    /// brotli, lz4 and the like; give --window. zstd makes the check
    Lz,
}

impl ModelName {
    /// What checks an order for it.
    pub fn program(self) -> Program {
        match self {
            Self::Deflate => Program::Zlib,
            Self::Bzip2 => Program::Bzip2,
            Self::Zstd | Self::Lz => Program::Zstd,
            Self::Xz => Program::Xz,
        }
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  tar c site | optpart order --keep-directories | optgzip -12 >site.tgz
  optpart order --level 19 -o new.tar.zst old.tar.zst
  optpart order --squashfs root >root.sort && mksquashfs root root.img -sort root.sort")]
pub struct Request {
    /// A tar, plain or compressed with gzip, bzip2, xz or zstd; or the list of files; or the folder [default: standard input]
    #[arg(value_name = "INPUT")]
    pub input: Option<PathBuf>,
    /// The compressor that will follow [default: that of --output's suffix, or deflate]
    #[arg(short, long, ignore_case = true)]
    pub model: Option<ModelName>,
    /// Its level, for --output and for the check [default: 9, but 6 for xz and 3 for zstd]
    #[arg(short, long, value_name = "N")]
    pub level: Option<u32>,
    /// Compare the orders with this shell command, which compresses standard input to standard output
    #[arg(long, value_name = "COMMAND")]
    pub check: Option<String>,
    /// How much it remembers; may end in K, M or G [default: what the level gives, or the input's if that is larger]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub window: Option<i64>,
    /// How hard to search, 1 to 9 [default: 5]
    #[arg(long, value_name = "N")]
    pub effort: Option<i64>,
    /// Threads to search on [default: one for each core]
    #[arg(short = 'p', long, value_name = "N")]
    threads: Option<i64>,
    /// Write to this file, which appears only once it is complete; .gz, .bz2, .xz and .zst compress it
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Leave the first N members, or paths, where they are
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub keep_first: usize,
    /// Keep each directory's contents together, so that GNU tar restores its time
    #[arg(long)]
    pub keep_directories: bool,
    /// Read paths, one to a line, and print them in order
    #[arg(long)]
    pub files: bool,
    /// With --files: paths end with NUL
    #[arg(short = '0', long, requires = "files")]
    pub null: bool,
    /// Read a folder, and print a sort file for mksquashfs -sort; --window is then the block size [default: 128K]
    #[arg(long, requires = "input", conflicts_with_all = ["files", "keep_first", "keep_directories"])]
    pub squashfs: bool,
    /// Report the measured saving
    #[arg(short, long)]
    pub verbose: bool,
    /// Show no progress
    #[arg(short, long)]
    pub quiet: bool,
}

impl Request {
    /// What will compress the ordered tar. `output` is what the output file's name asks for.
    pub fn follower(&self, output: Option<Program>) -> Result<Compressor, Failure> {
        let program = match output.unwrap_or(self.model.unwrap_or(ModelName::Deflate).program()) {
            // Only optgzip has gzip's levels above 9.
            Program::Zlib if self.level > Some(9) => Program::Optgzip,
            program => program,
        };
        let usual = match (program, self.window()) {
            // bzip2's level is its block size.
            (Program::Bzip2, Some(window)) => ((window + 50_000) / 100_000).clamp(1, 9) as u32,
            _ => program.usual_level(),
        };
        let level = self.level_for(program, usual)?;
        if let Some(most) = program.largest_window().filter(|&most| self.window() > Some(most)) {
            return Err(
                format!("--window takes at most {}M for {}", most >> 20, program.name()).into()
            );
        }
        Ok(Compressor {
            program,
            level,
            window: self.window(),
            length: None,
            threads: self.threads(),
        })
    }

    pub fn level_for(&self, program: Program, usual: u32) -> Result<u32, Failure> {
        let (level, levels) = (self.level.unwrap_or(usual), program.levels());
        let (name, least, most) = (program.name(), levels.start(), levels.end());
        match levels.contains(&level) {
            true => Ok(level),
            false => Err(format!("--level takes {least} to {most} for {name}").into()),
        }
    }

    /// What the library orders for. That is the follower, unless `-m` names another kind of compressor.
    pub fn model_and_window(&self, follower: &Compressor) -> (Model, i64) {
        let model_of = |program| match program {
            Program::Optgzip | Program::Zlib | Program::Libdeflate => Model::Deflate,
            Program::Bzip2 => Model::Bzip2,
            Program::Zstd | Program::Xz => Model::Lz,
        };
        let model = model_of(self.model.map_or(follower.program, ModelName::program));
        let usual = match model == model_of(follower.program) {
            true => follower.reach() as i64,
            false => Param::Window.bounds(model).initial,
        };
        (model, self.window.unwrap_or(usual))
    }

    pub fn window(&self) -> Option<u64> {
        self.window.map(i64::unsigned_abs)
    }

    pub fn threads(&self) -> i64 {
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(32));
        self.threads.unwrap_or_else(|| cores() as i64)
    }
}
