//! Asks the host for costs on behalf of a search, which knows only costs and no errors.

use crate::error::{Error, Result};
use crate::search::{Cost, UNFIT, cost_of};
use core::cell::Cell;

#[derive(Default)]
pub struct Questions {
    calls: Cell<u64>,
    failure: Cell<Option<Error>>,
}

impl Questions {
    /// Once the host has failed, it is not asked again and no block fits. The search then ends at its next
    /// [`poll`](Self::poll).
    #[inline(always)]
    pub fn ask(&self, question: impl FnOnce() -> Result<Option<u64>>) -> Cost {
        if self.failure.get().is_some() {
            return UNFIT;
        }
        self.calls.set(self.calls.get() + 1);
        question().map(cost_of).unwrap_or_else(|error| {
            self.failure.set(Some(error));
            UNFIT
        })
    }

    /// Fails if the host has.
    #[inline]
    pub fn poll(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), Err)
    }

    pub fn calls(&self) -> u64 {
        self.calls.get()
    }
}
