//! Runs the shrinker, and says what became of the file.

use crate::common::text::cause;
use optpart::{Error, Shrinker};
use std::io::{Read, Seek, Write};

/// c-examples/optgzip/rewriting.h has the same numbers.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Shrunk,
    NoGain,
    /// It is in no format that the shrinker knows.
    OtherKind,
    LeftAlone,
    Failed,
}

pub struct Outcome {
    pub verdict: Verdict,
    /// The file's length, in bytes.
    pub before: u64,
    pub after: u64,
    #[allow(dead_code, reason = "optgzip does not report it")]
    pub streams: u64,
    /// Why it is of another kind, was left alone or failed.
    pub reason: Option<String>,
}

impl Outcome {
    /// For a file that stays as it is.
    pub fn kept(verdict: Verdict, length: u64, reason: impl Into<String>) -> Self {
        Self { verdict, before: length, after: length, streams: 0, reason: Some(reason.into()) }
    }

    /// Unless the verdict is `Shrunk`, the output is to be thrown away. The error is for a lack of
    /// memory, which the next file would meet too.
    pub fn of_shrinking(
        shrinker: &mut Shrinker,
        input: impl Read + Seek + Send,
        length: u64,
        mut output: impl Write,
    ) -> Result<Self, String> {
        let stats = match shrinker.shrink(input, &mut output) {
            Ok(stats) => stats,
            Err(refusal) => {
                let verdict = match refusal.error() {
                    Error::Memory => return Err("out of memory".into()),
                    Error::UnknownFormat => Verdict::OtherKind,
                    Error::LeftAlone => Verdict::LeftAlone,
                    _ => Verdict::Failed,
                };
                return Ok(Self::kept(verdict, length, cause(refusal)));
            }
        };
        let verdict = if stats.output < stats.input { Verdict::Shrunk } else { Verdict::NoGain };
        if verdict == Verdict::Shrunk
            && let Err(error) = output.flush()
        {
            return Ok(Self::kept(Verdict::Failed, length, cause(error)));
        }
        let (before, after) = (stats.input, stats.output.min(stats.input));
        Ok(Self { verdict, before, after, streams: stats.streams, reason: None })
    }
}
