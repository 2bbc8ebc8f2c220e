//! Replaces a regular file by a smaller one, unless something may depend on its bytes.

use super::digest_names::spells_digest;
use super::exclusions::lies_in_repository_store;
use super::surroundings::identity;
use super::{Outcome, Surroundings, Verdict, attributes};
use crate::common::replacement::{PRIVATE, Replacement};
use crate::common::text::cause;
use optpart::{Error, Shrinker};
use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// An open file, as it was before it was read.
pub struct Input<'a> {
    file: File,
    path: &'a Path,
    /// With every symbolic link followed.
    real_path: PathBuf,
    status: Metadata,
    /// Of the name itself, which may be a symbolic link.
    name_status: Metadata,
}

pub struct Manner<'a> {
    /// What has been read around the file. With none, it is rewritten even if it is suspect.
    pub guards: Option<&'a Surroundings>,
    pub is_dry_run: bool,
    pub is_synchronous: bool,
}

impl<'a> Input<'a> {
    pub fn new(file: File, path: &'a Path) -> io::Result<Self> {
        let (status, name_status) = (file.metadata()?, fs::symlink_metadata(path)?);
        let real_path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        Ok(Self { file, path, real_path, status, name_status })
    }

    /// Through a symbolic link, its target is replaced.
    fn place(&self) -> &Path {
        if self.name_status.is_symlink() { &self.real_path } else { self.path }
    }

    /// Whether a name leads elsewhere now, or the file has been written to.
    fn has_changed(&self) -> bool {
        let is_same = |path: &Path, before: &Metadata| {
            fs::symlink_metadata(path).is_ok_and(|now| identity(&now) == identity(before))
        };
        let stamp = |status: &Metadata| (status.len(), status.mtime(), status.mtime_nsec());
        !is_same(self.path, &self.name_status)
            || !is_same(self.place(), &self.status)
            || !self.file.metadata().is_ok_and(|now| stamp(&now) == stamp(&self.status))
    }

    fn kept(&self, verdict: Verdict, reason: impl Into<String>) -> Outcome {
        Outcome::kept(verdict, self.status.len(), reason)
    }
}

/// An error ends the whole run.
pub fn in_place(
    shrinker: &mut Shrinker,
    input: &Input,
    manner: &Manner,
) -> Result<Outcome, String> {
    match manner.guards.map(|surroundings| suspicion(input, surroundings)) {
        Some(Err(error)) => return Ok(input.kept(Verdict::Failed, cause(error))),
        Some(Ok(Some(reason))) => return Ok(input.kept(Verdict::LeftAlone, reason)),
        _ => {}
    }
    if manner.is_dry_run {
        return Outcome::of_shrinking(shrinker, &input.file, input.status.len(), io::sink());
    }
    let mut new = Replacement::new(input.place(), PRIVATE);
    let outcome = Outcome::of_shrinking(shrinker, &input.file, input.status.len(), &mut new)?;
    if outcome.verdict != Verdict::Shrunk {
        return Ok(outcome);
    }
    Ok(match replace(input, new, manner.is_synchronous) {
        Ok(None) => outcome,
        Ok(Some(reason)) => input.kept(Verdict::LeftAlone, reason),
        Err(error) => input.kept(Verdict::Failed, cause(error)),
    })
}

/// Why something outside the file may depend on its bytes. A file of another kind is no concern.
fn suspicion(input: &Input, surroundings: &Surroundings) -> io::Result<Option<String>> {
    let paths = [input.path, input.place()];
    let by_name = suspicion_by_name(input, surroundings);
    if (by_name.is_none() && !surroundings.may_object_by_content(paths))
        || is_other_kind(&input.file)
    {
        return Ok(None);
    }
    if let Some(reason) = by_name {
        return Ok(Some(reason.into()));
    }
    (&input.file).rewind()?;
    surroundings.objection_by_content(paths, &input.file)
}

fn suspicion_by_name<'a>(input: &Input, surroundings: &'a Surroundings) -> Option<&'a str> {
    let link = fs::read_link(input.path).unwrap_or_default();
    let names =
        [input.path.as_os_str(), link.as_os_str(), input.real_path.file_name().unwrap_or_default()];
    if lies_in_repository_store(&input.real_path) {
        Some("it belongs to version control")
    } else if names.iter().any(|name| spells_digest(name.as_bytes())) {
        Some("its path spells a digest, which may be of its bytes")
    } else {
        let by_links = (input.status.nlink() > 1).then_some("has other links");
        surroundings.objection_by_name(&input.status).or(by_links)
    }
}

/// Reads only as far as it takes to know the format.
fn is_other_kind(file: &File) -> bool {
    let mut probe = Shrinker::new();
    probe.on_progress(|_, _| false);
    probe.shrink(file, io::sink()).is_err_and(|refusal| refusal.error() == Error::UnknownFormat)
}

/// Gives the reason if the old file has to stay after all.
fn replace(
    input: &Input,
    mut new: Replacement,
    is_synchronous: bool,
) -> io::Result<Option<String>> {
    if let Err((lost, error)) = attributes::copy(&input.file, &input.status, new.file()?) {
        return Ok(Some(format!("cannot keep {lost} ({})", cause(error))));
    }
    if input.has_changed() {
        return Ok(Some("changed while it was read".into()));
    }
    new.commit(is_synchronous).map(|()| None)
}
