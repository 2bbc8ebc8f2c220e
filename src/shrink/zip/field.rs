//! Numbers in a zip that get smaller when a stream does.

use crate::error::Error;
use crate::shrink::bytes::{Sink, Source, number};
use crate::shrink::refusal::Outcome;

#[derive(Clone, Copy)]
pub struct Field {
    pub at: u64,
    pub width: u8,
}

/// Copies a file from front to back, with changes on the way.
pub struct Copier<'a, 's> {
    pub source: &'a dyn Source,
    pub sink: Sink<'s>,
    pub at: u64,
}

impl Copier<'_, '_> {
    pub fn copy_to(&mut self, end: u64) -> Outcome<()> {
        self.source.copy(std::mem::replace(&mut self.at, end)..end, self.sink)
    }

    pub fn lower(&mut self, field: Field, by: u64) -> Outcome<()> {
        if by == 0 {
            return Ok(());
        }
        let width = usize::from(field.width);
        let old = number(&self.source.read(field.at, width)?, 0, width);
        self.copy_to(field.at)?;
        self.at += width as u64;
        (self.sink)(&old.checked_sub(by).ok_or(Error::Internal)?.to_le_bytes()[..width])
    }
}
