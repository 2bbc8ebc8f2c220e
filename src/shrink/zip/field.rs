//! Numbers in a zip that change when a stream does.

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

    pub fn change(&mut self, field: Field, new: impl FnOnce(u64) -> u64) -> Outcome<()> {
        let width = usize::from(field.width);
        let old = number(&self.source.read(field.at, width)?, 0, width);
        self.copy_to(field.at)?;
        self.at += width as u64;
        (self.sink)(&new(old).to_le_bytes()[..width])
    }

    /// Subtracts `by` from a field. The subtraction wraps, since `by` can stand for a small increase: a
    /// stream that is padded for alignment may take the place of its descriptor.
    pub fn lower(&mut self, field: Field, by: u64) -> Outcome<()> {
        if by == 0 { Ok(()) } else { self.change(field, |old| old.wrapping_sub(by)) }
    }
}
