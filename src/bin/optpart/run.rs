//! `optpart run`: runs a program with liboptpart-zlib preloaded, so that its calls of zlib reach our
//! encoder.

use crate::failure::{Failure, about};
use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const LIBRARY: &str = "liboptpart-zlib.so.1";
/// The library adds to the three numbers that follow this in the file: streams, input and output.
const SIGNATURE: &[u8; 8] = b"optcount";
/// The exit statuses for our own failures. They are those of `env`, so that they can be told from the
/// command's.
const OWN_FAILURE: u8 = 125;
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;
const KILLED: i32 = 128;

#[derive(clap::Args)]
pub struct Request {
    /// Use this level, from 1 to 12, wherever the program asks for one other than 0
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=12))]
    level: Option<u8>,
    /// Say how many streams and bytes went through the encoder
    #[arg(short, long)]
    verbose: bool,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

pub fn run(request: &Request) -> ExitCode {
    ExitCode::from(launch(request).unwrap_or_else(|error| {
        eprintln!("optpart: {error}");
        OWN_FAILURE
    }))
}

fn launch(request: &Request) -> Result<u8, Failure> {
    let (program, mut library) = (Path::new(&request.command[0]), find_library()?);
    let mut command = Command::new(program);
    command.args(&request.command[1..]);
    if let Some(level) = request.level {
        command.env("OPTPART_LEVEL", level.to_string());
    }
    // LD_PRELOAD has no way to quote these.
    let is_awkward = library.to_string_lossy().contains([' ', ':', '$']);
    let opened = is_awkward.then(|| File::open(&library).map_err(about(&library))).transpose()?;
    if let Some(file) = &opened {
        library = path_while_open(file);
    }
    // Some libraries, such as the sanitizers', have to stay first.
    let mut preloaded = env::var_os("LD_PRELOAD").unwrap_or_default();
    preloaded.push(if preloaded.is_empty() { "" } else { ":" });
    preloaded.push(library);
    command.env("LD_PRELOAD", preloaded);

    let counts = request.verbose.then(new_counts).transpose()?;
    if let Some(file) = &counts {
        command.env("OPTPART_COUNTS", path_while_open(file));
    }
    // If nothing is to be reported afterwards, the command replaces this process, and so gets its
    // signals.
    let outcome =
        if opened.is_none() && counts.is_none() { Err(command.exec()) } else { command.status() };
    let status = match outcome {
        Ok(status) => status,
        Err(error) => {
            let status = if error.kind() == ErrorKind::NotFound { NOT_FOUND } else { CANNOT_RUN };
            eprintln!("optpart: {}", about(program)(error));
            return Ok(status);
        }
    };
    if let Some(file) = &counts {
        eprintln!("optpart: {}", summary(file)?);
    }
    Ok(status.code().unwrap_or(KILLED + status.signal().unwrap_or(0)) as u8)
}

/// Looks beside this program, in its installation's `lib*` folders and theirs, and on the loader's
/// path.
fn find_library() -> Result<PathBuf, Failure> {
    let within = |folder: &Path| {
        let mut paths = Vec::from_iter(
            folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()),
        );
        paths.sort();
        paths
    };
    let program = env::current_exe()?;
    let home = program.parent().unwrap_or(Path::new("/"));
    let mut libs = within(home.parent().unwrap_or(home));
    libs.retain(|path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"lib"))
    });
    let loader_path = env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let folders = [home.to_path_buf()]
        .into_iter()
        .chain(libs.clone())
        .chain(libs.iter().flat_map(|lib| within(lib)))
        .chain(env::split_paths(&loader_path).filter(|folder| folder.is_absolute()));
    folders.map(|folder| folder.join(LIBRARY)).find(|path| path.is_file()).ok_or_else(|| {
        format!("{LIBRARY} is not installed with this program; on Linux, `make install` adds it")
            .into()
    })
}

fn path_while_open(file: &File) -> PathBuf {
    format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd()).into()
}

fn new_counts() -> Result<File, Failure> {
    let make = || {
        let mut file = tempfile::tempfile()?;
        file.write_all([*SIGNATURE, [0; 8], [0; 8], [0; 8]].as_flattened()).map(|()| file)
    };
    make().map_err(about(&env::temp_dir()))
}

fn summary(counts: &File) -> Result<String, Failure> {
    let mut numbers = [[0; 8]; 3];
    counts.read_exact_at(numbers.as_flattened_mut(), SIGNATURE.len() as u64)?;
    Ok(match numbers.map(u64::from_ne_bytes) {
        // This says no more than is known: a daemon that it started may compress later, and a child
        // that lacks the library may have used zlib.
        [0, ..] => "no stream had reached the encoder when the program exited".into(),
        [1, input, output] => format!("1 stream, {input} bytes in, {output} bytes out"),
        [streams, input, output] => {
            format!("{streams} streams, {input} bytes in, {output} bytes out")
        }
    })
}
