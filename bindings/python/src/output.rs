//! Bytes on their way to Python. Running out of memory for them is an error, and not an abort.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

/// The encoder lends its output only as shared.
#[derive(Default)]
pub struct Output(Mutex<Vec<u8>>);

impl Output {
    /// What has been written since the last time.
    pub fn take<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let written = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        PyBytes::new_with(py, written.len(), |bytes| {
            bytes.copy_from_slice(&written);
            Ok(())
        })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        written.try_reserve(bytes.len())?;
        written.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
