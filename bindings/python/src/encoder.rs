//! One deflate stream. Each call returns the output that it completes.

use crate::errors::{exception, from_io};
use crate::output::Output;
use crate::settings::{Settings, named};
use optpart::{Flush, Model};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use std::io::{self, Write};

const FLUSHES: [(&str, Flush); 4] = [
    ("sync", Flush::Sync),
    ("full", Flush::Full),
    ("partial", Flush::Partial),
    ("block", Flush::Block),
];

type Written<'py> = PyResult<Bound<'py, PyBytes>>;

#[pyclass(module = "optpart._native")]
pub struct Encoder(optpart::Encoder<Output>);

impl Encoder {
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        step: impl FnOnce(&mut optpart::Encoder<Output>) -> io::Result<()> + Send,
    ) -> Written<'py> {
        py.detach(|| step(&mut self.0)).map_err(from_io)?;
        self.0.get_ref().take(py)
    }
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(settings: &Bound<'_, PyDict>, dictionary: &[u8]) -> PyResult<Self> {
        let mut encoder = optpart::Encoder::new(Output::default());
        Settings::new(Model::Deflate, settings)?.apply(|param, value| encoder.set(param, value))?;
        encoder.set_dictionary(dictionary).map_err(exception)?;
        Ok(Self(encoder))
    }

    fn feed<'py>(&mut self, py: Python<'py>, data: &[u8]) -> Written<'py> {
        self.run(py, |encoder| encoder.write_all(data))
    }

    fn flush<'py>(&mut self, py: Python<'py>, kind: &str) -> Written<'py> {
        let flush = named("a flush", &FLUSHES, kind)?;
        self.run(py, |encoder| encoder.flush_with(flush))
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> Written<'py> {
        self.run(py, optpart::Encoder::finish)
    }

    fn copy(&self) -> PyResult<Self> {
        self.0.try_clone(Output::default()).map(Self).map_err(exception)
    }
}
