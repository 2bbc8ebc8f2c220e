//! Why a command failed, in words for its user.

use crate::common::text::{cause, plain};
use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;

pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Says which file an error is about. Its name cannot command a terminal.
pub fn about<E: Display>(path: &Path) -> impl Fn(E) -> Failure {
    move |error| format!("{}: {error}", plain(path)).into()
}

/// A reader that has seen enough is no failure.
pub fn after_printing(written: io::Result<()>) -> Result<(), Failure> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("stdout: {}", cause(error)).into())
        }
        _ => Ok(()),
    }
}
