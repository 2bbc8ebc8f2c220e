//! Standard output, or a file that appears whole or not at all.

use super::compressor::{Compressor, Produce};
use crate::common::replacement::{PRIVATE, Replacement};
use crate::common::{output, partial};
use crate::failure::{Failure, about, after_printing};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

/// Keeps a write's error, to tell it from those of what is being copied.
struct Destination<'a> {
    file: BufWriter<&'a File>,
    error: Option<io::Error>,
}

impl Write for Destination<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file
            .write_all(bytes)
            .map(|()| bytes.len())
            .map_err(|error| self.error.insert(error).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The outer error is the producer's, and the inner one the file's.
fn fill(
    file: &File,
    compressor: Option<Compressor>,
    produce: Produce,
) -> Result<io::Result<()>, Failure> {
    let mut out = Destination { file: BufWriter::with_capacity(128 << 10, file), error: None };
    let produced = match compressor {
        Some(compressor) => compressor.compress(produce, &mut out),
        None => produce(&mut |bytes| Ok(out.write_all(bytes)?)),
    };
    match out.error {
        Some(error) => Ok(Err(error)),
        None => produced.map(|()| out.file.flush()),
    }
}

pub fn write(
    path: Option<&Path>,
    compressor: Option<Compressor>,
    produce: Produce,
) -> Result<(), Failure> {
    let fill_and_close = |file: File| -> Result<_, Failure> {
        Ok(fill(&file, compressor, produce)?.and_then(|()| output::close(file)))
    };
    let Some(name) = path else { return after_printing(fill_and_close(output::standard()?)?) };
    let old = fs::metadata(name).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        let device = File::options().write(true).open(name).map_err(about(name))?;
        return fill_and_close(device)?.map_err(about(name));
    }
    // Through a symbolic link, its target is replaced.
    let path = fs::canonicalize(name).unwrap_or_else(|_| name.into());
    partial::catch_signals();
    let mut new = Replacement::new(&path, if old.is_some() { PRIVATE } else { 0o666 });
    let file = new.file().map_err(about(name))?;
    let written = fill(file, compressor, produce)?.and_then(|()| {
        let Some(old) = old else { return Ok(()) };
        fchown(file, Some(old.uid()), Some(old.gid()))?;
        file.set_permissions(old.permissions())
    });
    written.and_then(|()| new.commit(false)).map_err(about(name))
}
