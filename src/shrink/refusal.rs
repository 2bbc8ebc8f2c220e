//! Why a file was not shrunk.

use crate::base::error::Error;
use crate::base::{escaped, memory};
use std::borrow::Cow;
use std::fmt::{self, Display};

/// Why a file was not shrunk. Names from the file are shown with their control characters escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    error: Error,
    message: Cow<'static, str>,
}

pub type Outcome<T> = Result<T, Refusal>;

impl Refusal {
    /// [`Error::UnknownFormat`], [`Error::LeftAlone`], [`Error::Corrupt`], [`Error::Truncated`], or
    /// a failure that is not the file's fault.
    pub fn error(&self) -> Error {
        self.error
    }

    pub(super) fn new(error: Error, message: impl Display) -> Self {
        memory::text(message).map_or_else(Self::from, |text| Self { error, message: text.into() })
    }

    pub(super) fn left_alone(why: impl Display) -> Self {
        Self::new(Error::LeftAlone, why)
    }

    pub(super) fn corrupt(how: impl Display) -> Self {
        Self::new(Error::Corrupt, how)
    }

    /// Says in which entry or chunk it happened.
    pub(super) fn within(self, place: impl Display) -> Self {
        Self::new(self.error, format_args!("{place}: {}", self.message))
    }

    /// Whether the bytes are not what they were taken for.
    pub(super) fn is_damage(&self) -> bool {
        matches!(self.error, Error::Corrupt | Error::Truncated)
    }
}

/// Shows a name as text that cannot command a terminal, and is not too long to read.
pub struct Escaped<'a>(pub &'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 300;
        escaped::Escaped(&self.0[..self.0.len().min(LONGEST)]).fmt(formatter)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let message = match error {
            Error::Truncated => "unexpected end of file".into(),
            _ => error.message().to_string_lossy(),
        };
        Self { error, message }
    }
}

impl Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}
