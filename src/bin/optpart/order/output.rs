//! Standard output, or a file that appears whole or not at all.

use crate::failure::{Failure, about, after_printing};
use crate::tar_reader::Sink;
use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

type Produce<'a> = &'a dyn Fn(Sink) -> Result<(), Failure>;

/// The outer error is the producer's, and the inner one the file's.
fn fill(file: &File, produce: Produce) -> Result<io::Result<()>, Failure> {
    let (mut out, mut refusal) = (BufWriter::with_capacity(128 << 10, file), None);
    let produced = produce(&mut |bytes| {
        refusal = out.write_all(bytes).err();
        refusal.as_ref().map_or(Ok(()), |_| Err("the write failed".into()))
    });
    match refusal {
        Some(error) => Ok(Err(error)),
        None => produced.map(|()| out.flush()),
    }
}

pub fn write(path: Option<&Path>, produce: Produce) -> Result<(), Failure> {
    let Some(name) = path else {
        return after_printing(fill(&io::stdout().as_fd().try_clone_to_owned()?.into(), produce)?);
    };
    let old = fs::metadata(name).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        let device = File::options().write(true).open(name).map_err(about(name))?;
        return fill(&device, produce)?.map_err(about(name));
    }
    // Through a symbolic link, its target is replaced.
    let path = fs::canonicalize(name).unwrap_or_else(|_| name.into());
    let mut builder = tempfile::Builder::new();
    builder.prefix(".optpart-").permissions(Permissions::from_mode(if old.is_some() {
        0o600
    } else {
        0o666
    }));
    let new = builder.tempfile_in(path.parent().unwrap_or(Path::new("."))).map_err(about(name))?;
    let file = new.as_file();
    let written = fill(file, produce)?.and_then(|()| {
        let Some(old) = old else { return Ok(()) };
        fchown(file, Some(old.uid()), Some(old.gid()))?;
        file.set_permissions(old.permissions())?;
        file.sync_all()
    });
    written.and_then(|()| Ok(new.persist(&path).map(drop)?)).map_err(about(name))
}
