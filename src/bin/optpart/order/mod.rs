//! `optpart order`: reads a tar, a list of files or a folder, has the library order it, checks the
//! order by real sizes, and writes the result.

mod archive;
mod arguments;
mod arranging;
mod check;
mod compressor;
mod constraints;
mod decoding;
mod destination;
mod entry;
mod file_list;
mod groups;
mod judge;
mod members;
mod sample;
mod squashfs;
mod verdict;

use crate::failure::{Failure, about};
use crate::progress::Progress;
use archive::Archive;
pub use arguments::Request;
use arranging::Contents;
use check::Check;
use compressor::{Compressor, Program};
use file_list::FileList;
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use verdict::{Choice, Measurement};

/// A saving that the user should hear of, if another compressor's loss stood in its way.
const NOTABLE_SAVING: f64 = 0.02;

/// `None` for a standard stream.
fn named(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| *path != Path::new("-"))
}

pub fn run(request: &Request) -> Result<(), Failure> {
    let progress = Progress::new(request.quiet);
    let outcome = order(request, &progress);
    progress.erase();
    report(request, &outcome?);
    Ok(())
}

fn report(request: &Request, Choice { order, measurements }: &Choice) {
    let things = match request {
        Request { squashfs: true, .. } => "files",
        Request { files: true, .. } => "paths",
        _ => "members",
    };
    if request.verbose {
        let count = order.len();
        match measurements.first().filter(|_| !order.is_sorted()) {
            Some(first) => {
                eprintln!("{count} {things}; measured saving: {:.1}%", 100.0 * first.saving())
            }
            None => eprintln!("{count} {things}, left in the given order; saving: 0.0%"),
        }
        for Measurement { label, given, reordered, .. } in measurements {
            eprintln!("{label}: {given} bytes as given, {reordered} reordered");
        }
    }
    let has_gainer = measurements.iter().any(|measured| measured.saving() >= NOTABLE_SAVING);
    if has_gainer && order.is_sorted() && !request.quiet {
        eprintln!(
            "optpart: order unchanged, since only some compressors would gain; name yours with -m"
        );
    }
}

fn order(request: &Request, progress: &Progress) -> Result<Choice, Failure> {
    let (name, output) =
        (named(&request.input).unwrap_or(Path::new("stdin")), named(&request.output));
    let program = output.map_or(Ok(None), |path| Program::for_name(path).map_err(about(path)))?;
    // A list's own compression has nothing to do with how its files will be compressed.
    let list_compressor = program.map(Compressor::new);
    if request.squashfs {
        let (choice, sort_file) = squashfs::order(request, name, progress)?;
        destination::write(output, list_compressor, &|sink| sort_file.write(sink))?;
        if choice.order.is_sorted() && !sort_file.is_exact() {
            eprintln!(
                "optpart: the given order is best, but a sort file cannot keep it for over 65,536 files; run mksquashfs without -sort"
            );
        }
        return Ok(choice);
    }
    let tar_program = program.filter(|_| !request.files);
    let follower = request.follower(tar_program)?;
    let orderer_for = |follower: &Compressor| {
        let (model, window) = request.model_and_window(follower);
        arranging::orderer(request, model, window, progress)
    };
    // A wrong setting is reported before a long input is read.
    orderer_for(&follower)?;
    let choose = |contents: &dyn Contents, follower: Compressor| -> Result<Choice, Failure> {
        let mut orderer = orderer_for(&follower)?;
        let order = arranging::arrange(request, &mut orderer, contents, progress)?;
        let check = Check { contents, order: &order, progress };
        let measurements = match order.is_sorted() {
            true => Vec::new(),
            false => check.run(&orderer, request, follower, tar_program.is_some())?,
        };
        progress.erase();
        Ok(Choice::new(order, measurements))
    };
    let input = match named(&request.input) {
        Some(path) => File::open(path),
        None => io::stdin().as_fd().try_clone_to_owned().map(File::from),
    };
    let input = input.map_err(about(name))?;
    if request.files {
        let list =
            FileList::read(input, if request.null { 0 } else { b'\n' }).map_err(about(name))?;
        let choice = choose(&list, follower)?;
        destination::write(output, list_compressor, &|sink| list.copy(&choice.order, sink))?;
        return Ok(choice);
    }
    if input.is_terminal() || (output.is_none() && io::stdout().is_terminal()) {
        return Err("a tar is not read from a terminal, or written to one; see --help".into());
    }
    let input_length = input.metadata().ok().filter(|status| status.is_file()).map(|it| it.len());
    let archive = Archive::read(input, progress).map_err(about(name))?;
    progress.erase();
    let follower = follower.keeping(archive.window);
    let warn = |warning: &str| eprintln!("optpart: {}", about(name)(warning));
    if !archive.has_end_marker {
        warn("warning: it has no end marker, and may have been cut short");
    }
    let choice = match archive.objection {
        Some(objection) => {
            warn(&format!("{objection} -- order unchanged"));
            Choice::given(archive.entries().len())
        }
        None => choose(&archive, follower)?,
    };
    let compressor = tar_program.map(|_| Compressor { length: archive.whole_length(), ..follower });
    destination::write(output, compressor, &|sink| archive.read_all(&choice.order, sink))?;
    if let Some(flag) = compressor.and_then(|compressor| compressor.flag_for_decoding()) {
        warn(&format!("the result's window is over 128M, so zstd -d needs {flag} for it"));
    }

    // Someone who starts from a tar at a high level may not expect the compressor's usual one. Under
    // 1% is no sign of that, since two releases of one compressor differ as much.
    let output_length = output.and_then(|path| fs::metadata(path).ok()).map(|status| status.len());
    let has_grown = input_length
        .zip(output_length)
        .is_some_and(|(before, after)| after > before + before / 100);
    if has_grown && compressor.is_some() && request.level.is_none() && !request.quiet {
        warn(&format!("it is smaller than the result at {follower}; a higher --level may help"));
    }
    Ok(choice)
}
