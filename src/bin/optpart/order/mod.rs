//! `optpart order`: reads a tar or a list of files, has the library order it, checks the order by real
//! sizes, and writes the result.

mod archive;
mod arguments;
mod arranging;
mod check;
mod compressor;
mod constraints;
mod destination;
mod entry;
mod file_list;
mod groups;
mod members;

use crate::failure::{Failure, about};
use crate::progress::Progress;
use archive::Archive;
pub use arguments::Request;
use arranging::Contents;
use check::Measurement;
use compressor::Compressor;
use file_list::FileList;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

/// A saving that the user should hear of, if another compressor's loss stood in its way.
const NOTABLE_SAVING: f64 = 0.02;

/// The order that is written, and the sizes that decided for it.
struct Choice {
    order: Vec<usize>,
    measurements: Vec<Measurement>,
}

impl Choice {
    fn given(contents: &dyn Contents, measurements: Vec<Measurement>) -> Self {
        Self { order: (0..contents.entries().len()).collect(), measurements }
    }
}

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
    let (count, things) = (order.len(), if request.files { "paths" } else { "members" });
    if request.verbose {
        match measurements.first().filter(|_| !order.is_sorted()) {
            Some(first) => {
                eprintln!("{count} {things}; measured saving: {:.1}%", 100.0 * first.saving())
            }
            None => eprintln!("{count} {things}, left in the given order; saving: 0.0%"),
        }
        for Measurement { compressor, given, reordered } in measurements {
            eprintln!("{compressor}: {given} bytes as given, {reordered} reordered");
        }
    }
    let gainer = measurements.iter().find(|measured| measured.saving() >= NOTABLE_SAVING);
    if let Some(Measurement { compressor, .. }) =
        gainer.filter(|_| order.is_sorted() && !request.quiet)
    {
        eprintln!(
            "optpart: order unchanged, since only {compressor} would gain; name your compressor with --check"
        );
    }
}

fn order(request: &Request, progress: &Progress) -> Result<Choice, Failure> {
    let (name, output) =
        (named(&request.input).unwrap_or(Path::new("stdin")), named(&request.output));
    let by_name =
        |path| Compressor::for_name(path, request.window(), request.threads()).map_err(about(path));
    let compressor = output.map_or(Ok(None), by_name)?;
    let archive_compressor = compressor.filter(|_| !request.files);
    let mut orderer = arranging::orderer(request, request.model(archive_compressor), progress)?;
    let mut choose = |contents: &dyn Contents| -> Result<Choice, Failure> {
        let order = arranging::arrange(request, &mut orderer, contents, progress)?;
        let measurements = match order.is_sorted() {
            true => Vec::new(),
            false => {
                check::measure(request, &orderer, archive_compressor, contents, &order, progress)?
            }
        };
        progress.erase();
        Ok(match check::favours_reordering(&measurements) {
            true => Choice { order, measurements },
            false => Choice::given(contents, measurements),
        })
    };
    let input = match named(&request.input) {
        Some(path) => File::open(path),
        None => io::stdin().as_fd().try_clone_to_owned().map(File::from),
    };
    let input = input.map_err(about(name))?;
    if request.files {
        let list =
            FileList::read(input, if request.null { 0 } else { b'\n' }).map_err(about(name))?;
        let choice = choose(&list)?;
        destination::write(output, compressor, &|sink| list.copy(&choice.order, sink))?;
        return Ok(choice);
    }
    if input.is_terminal() || (output.is_none() && io::stdout().is_terminal()) {
        return Err("a tar is not read from a terminal, or written to one; see --help".into());
    }
    let archive = Archive::read(input, progress).map_err(about(name))?;
    progress.erase();
    let warn = |warning: &str| eprintln!("optpart: {}", about(name)(warning));
    if !archive.has_end_marker {
        warn("warning: it has no end marker, and may have been cut short");
    }
    let choice = match archive.objection {
        Some(objection) => {
            warn(&format!("{objection} -- order unchanged"));
            Choice::given(&archive, Vec::new())
        }
        None => choose(&archive)?,
    };
    destination::write(output, compressor, &|sink| archive.read_all(&choice.order, sink))?;
    Ok(choice)
}
