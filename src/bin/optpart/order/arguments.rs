//! The command line.

use super::compressor::Compressor;
use crate::size::size;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ModelName {
    /// gzip and zip
    Deflate,
    Bzip2,
    /// zstd, xz, brotli and the like; give --window
    Lz,
}

#[derive(Args)]
#[command(after_help = "Example: tar c site | optpart order | optgzip -12 >site.tgz")]
pub struct Request {
    /// A tar, plain or compressed with gzip or bzip2, or the list of files [default: standard input]
    #[arg(value_name = "TAR")]
    pub input: Option<PathBuf>,
    /// The compressor that will follow [default: that of --output's suffix, or deflate]
    #[arg(short, long, ignore_case = true)]
    model: Option<ModelName>,
    /// Compare the orders with this shell command, which compresses standard input to standard output
    #[arg(long, value_name = "COMMAND")]
    pub check: Option<String>,
    /// How much it remembers; may end in K, M or G [default: 32K, 900000 or 2M]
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
    /// Report the measured saving
    #[arg(short, long)]
    pub verbose: bool,
    /// Show no progress
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
}

impl Request {
    /// `output` is what the output file's name asks for.
    pub fn model(&self, output: Option<Compressor>) -> ModelName {
        self.model.unwrap_or(match output {
            Some(Compressor::Bzip2 { .. }) => ModelName::Bzip2,
            Some(Compressor::Zstd { .. } | Compressor::Xz { .. }) => ModelName::Lz,
            _ => ModelName::Deflate,
        })
    }

    pub fn window(&self) -> Option<u64> {
        self.window.map(i64::unsigned_abs)
    }

    pub fn threads(&self) -> i64 {
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(32));
        self.threads.unwrap_or_else(|| cores() as i64)
    }
}
