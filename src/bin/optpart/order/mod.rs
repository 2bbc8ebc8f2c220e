//! optpart order.

mod archive;
mod arguments;
mod arranging;
mod entry;
mod file_list;
mod groups;
mod output;
mod progress;
mod tangles;
mod trial;

use crate::failure::{Failure, about};
use archive::Archive;
pub use arguments::Request;
use arranging::Arrangement;
use file_list::FileList;
use progress::Progress;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

/// `None` for a standard stream.
fn named(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| *path != Path::new("-"))
}

pub fn run(request: &Request) -> Result<(), Failure> {
    let progress = Progress::new(request.quiet);
    let outcome = order(request, &progress);
    progress.erase();
    let Arrangement { order, saving } = outcome?;
    if request.verbose {
        let (count, things) = (order.len(), if request.files { "paths" } else { "members" });
        let kept = if order.is_sorted() { ", left in the given order" } else { "" };
        eprintln!("{count} {things}{kept}; predicted saving: {:.1}%", 100.0 * saving);
    }
    Ok(())
}

fn order(request: &Request, progress: &Progress) -> Result<Arrangement, Failure> {
    let mut orderer = arranging::orderer(request, progress)?;
    let (name, output) =
        (named(&request.input).unwrap_or(Path::new("stdin")), named(&request.output));
    let input = match named(&request.input) {
        Some(path) => File::open(path),
        None => io::stdin().as_fd().try_clone_to_owned().map(File::from),
    };
    let input = input.map_err(about(name))?;
    if request.files {
        let list =
            FileList::read(input, if request.null { 0 } else { b'\n' }).map_err(about(name))?;
        let arrangement =
            arranging::arrange(request, &mut orderer, (&list.entries, &list), progress)?;
        progress.erase();
        output::write(output, &|sink| list.copy(&arrangement.order, sink))?;
        return Ok(arrangement);
    }
    if input.is_terminal() || (output.is_none() && io::stdout().is_terminal()) {
        return Err("a tar is not read from a terminal, or written to one; see --help".into());
    }
    let archive = Archive::read(input, progress).map_err(about(name))?;
    let mut arrangement = Arrangement { order: (0..archive.entries.len()).collect(), saving: 0.0 };
    if let Some(objection) = archive.objection {
        progress.erase();
        eprintln!("optpart: {}", about(name)(format!("{objection} -- order unchanged")));
    } else {
        let found =
            arranging::arrange(request, &mut orderer, (&archive.entries, &archive), progress)?;
        if trial::confirms(request, &archive, &found, progress)? {
            arrangement = found;
        }
    }
    progress.erase();
    output::write(output, &|sink| archive.copy(&arrangement.order, sink))?;
    Ok(arrangement)
}
