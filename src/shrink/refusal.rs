//! Why a file was not shrunk.

use crate::error::Error;
use std::fmt;

/// Why a file was not shrunk. Names from the file are shown with their control characters escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    error: Error,
    message: String,
}

pub type Outcome<T> = Result<T, Refusal>;

impl Refusal {
    /// [`Error::UnknownFormat`], [`Error::LeftAlone`], [`Error::Corrupt`], [`Error::Truncated`], or
    /// a failure that is not the file's fault.
    pub fn error(&self) -> Error {
        self.error
    }

    pub(super) fn new(error: Error, message: impl Into<String>) -> Self {
        Self { error, message: message.into() }
    }

    pub(super) fn left_alone(why: impl Into<String>) -> Self {
        Self::new(Error::LeftAlone, why)
    }

    pub(super) fn corrupt(how: impl Into<String>) -> Self {
        Self::new(Error::Corrupt, how)
    }

    /// Says in which entry or chunk it happened.
    pub(super) fn within(self, name: &[u8]) -> Self {
        Self { message: format!("{}: {}", shown(name), self.message), ..self }
    }
}

/// A name as text that cannot command a terminal, and is not too long to read.
pub fn shown(name: &[u8]) -> String {
    const LONGEST: usize = 300;
    let mut text = String::new();
    for chunk in name[..name.len().min(LONGEST)].utf8_chunks() {
        for letter in chunk.valid().chars() {
            let reorders = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if letter.is_control() || reorders {
                text += &letter.to_string().as_bytes().escape_ascii().to_string();
            } else {
                text.push(letter);
            }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    text
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Truncated => Self::new(error, "unexpected end of file"),
            _ => Self::new(error, error.to_string()),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}
