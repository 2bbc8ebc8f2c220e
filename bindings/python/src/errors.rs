//! The library's errors as exceptions.

use optpart::Error;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::fmt::Display;
use std::io;

pyo3::create_exception!(
    optpart,
    LeftAloneError,
    PyValueError,
    "The file is sound, but something depends on its bytes, or may."
);

pub fn described(error: Error, message: impl Display) -> PyErr {
    let message = message.to_string();
    match error {
        Error::Memory => PyMemoryError::new_err(message),
        Error::TemporaryFile => PyOSError::new_err(message),
        Error::Internal => PyRuntimeError::new_err(message),
        Error::LeftAlone => LeftAloneError::new_err(message),
        Error::NothingFits => {
            PyValueError::new_err("measure returned None for even the shortest block")
        }
        _ => PyValueError::new_err(message),
    }
}

pub fn exception(error: Error) -> PyErr {
    described(error, error)
}

/// The library's own error, or else the output's, which fails only for memory.
pub fn from_io(error: io::Error) -> PyErr {
    exception(error.downcast().unwrap_or(Error::Memory))
}
