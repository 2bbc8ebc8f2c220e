//! Names and errors as text that stays text.

#[path = "../../base/escaped.rs"]
mod escaped;

use std::ffi::OsStr;
use std::fmt::Display;
use std::os::unix::ffi::OsStrExt;

/// A name or an argument, as it is shown in a message.
pub fn plain(name: impl AsRef<OsStr>) -> String {
    escaped::Escaped(name.as_ref().as_bytes()).to_string()
}

/// An error's message, without the number that Rust adds to the system's words.
pub fn cause(error: impl Display) -> String {
    let mut text = error.to_string();
    text.truncate(text.rfind(" (os error ").unwrap_or(text.len()));
    text
}
