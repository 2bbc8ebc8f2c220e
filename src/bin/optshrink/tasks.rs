//! Finds the files to shrink, and reads what is around them.

use crate::common::text::cause;
use crate::options::Options;
use crate::report::Report;
use crate::rewriting::Surroundings;
use crate::rewriting::exclusions::{is_excluded, is_repository_store};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Task {
    pub path: PathBuf,
    pub length: u64,
    /// Whether it was found in a folder, where files of other kinds are no mistake.
    pub is_found: bool,
    /// Why it cannot be done, if that is known already. It is reported in its turn.
    pub failure: Option<String>,
}

#[derive(Default)]
pub struct Tasks {
    pub list: Vec<Task>,
    /// `None` with --force.
    pub surroundings: Option<Surroundings>,
}

impl Tasks {
    pub fn find(options: &Options, report: &Report) -> Self {
        let mut tasks =
            Self { list: Vec::new(), surroundings: (!options.force).then(Surroundings::default) };
        let is_wanted = |path: &Path, is_store: bool| {
            let is_wanted =
                !is_store && !options.excluded.iter().any(|pattern| is_excluded(pattern, path));
            if !is_wanted {
                report.pass_over(path);
            }
            is_wanted
        };
        for path in options.files.iter().filter(|path| is_wanted(path, false)) {
            match path.metadata() {
                Err(error) => tasks.add_failure(path, cause(error)),
                Ok(status) if status.is_file() => {
                    tasks.surroundings.iter_mut().for_each(|around| around.look_beside(path));
                    tasks.add(path, status.len(), false);
                }
                Ok(status) if !status.is_dir() => {
                    tasks.add_failure(path, "is not a regular file; -c reads those")
                }
                Ok(_) if !options.recursive => {
                    tasks.add_failure(path, "is a directory; give -r to go into it")
                }
                Ok(_) => tasks.walk(path, is_wanted),
            }
        }
        tasks
    }

    /// Links in a folder are not followed: they may lead out of it, or round in a circle.
    fn walk(&mut self, top: &Path, is_wanted: impl Fn(&Path, bool) -> bool) {
        let entries = WalkDir::new(top).sort_by_file_name().into_iter().filter_entry(|entry| {
            let is_store = entry.file_type().is_dir() && is_repository_store(entry.path());
            entry.depth() == 0 || is_wanted(entry.path(), is_store)
        });
        for entry in entries {
            match entry.and_then(|entry| Ok((entry.metadata()?, entry))) {
                Ok((status, entry)) if status.is_dir() || entry.depth() == 0 => {
                    self.surroundings
                        .iter_mut()
                        .for_each(|around| around.enter(entry.path(), entry.depth() == 0));
                }
                Ok((status, entry)) if status.is_file() => {
                    self.add(entry.path(), status.len(), true)
                }
                Ok(_) => {}
                Err(error) => {
                    let why = error.io_error().map_or_else(|| cause(&error), cause);
                    self.add_failure(error.path().unwrap_or(top), why);
                }
            }
        }
    }

    fn add(&mut self, path: &Path, length: u64, is_found: bool) {
        self.list.push(Task { path: path.into(), length, is_found, failure: None });
    }

    fn add_failure(&mut self, path: &Path, why: impl Into<String>) {
        self.list.push(Task {
            path: path.into(),
            length: 0,
            is_found: false,
            failure: Some(why.into()),
        });
    }
}
