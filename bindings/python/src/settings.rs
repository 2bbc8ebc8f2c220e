//! Models and parameters by their names in Python.

use crate::errors::exception;
use optpart::{Bounds, Error, Model, Param};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub const MODELS: [(&str, Model); 8] = [
    ("deflate", Model::Deflate),
    ("bzip2", Model::Bzip2),
    ("lz", Model::Lz),
    ("huffman", Model::Huffman),
    ("arithmetic", Model::Arithmetic),
    ("adaptive", Model::Adaptive),
    ("bwt-pages", Model::BwtPages),
    ("host", Model::Host),
];

const PARAMS: [(&str, Param); 21] = [
    ("block_overhead", Param::BlockOverhead),
    ("bzip2_level", Param::Bzip2Level),
    ("deferred_clear", Param::DeferredClear),
    ("effort", Param::Effort),
    ("epsilon_ppm", Param::EpsilonPpm),
    ("force", Param::Force),
    ("framing", Param::Framing),
    ("granularity", Param::Granularity),
    ("level", Param::Level),
    ("lookahead", Param::Lookahead),
    ("max_block", Param::MaxBlock),
    ("max_tokens", Param::MaxTokens),
    ("method", Param::Method),
    ("min_block", Param::MinBlock),
    ("order", Param::Order),
    ("repack", Param::Repack),
    ("strategy", Param::Strategy),
    ("threads", Param::Threads),
    ("usual_block", Param::UsualBlock),
    ("window", Param::Window),
    ("window_bits", Param::WindowBits),
];

pub fn named<T: Copy>(what: &str, all: &[(&str, T)], name: &str) -> PyResult<T> {
    all.iter().find(|(own, _)| *own == name).map(|&(_, value)| value).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().map(|(own, _)| *own)).join(", ");
        PyValueError::new_err(format!("{what} must be one of {names}, not {name:?}"))
    })
}

/// Values that are within their bounds.
pub struct Settings(Vec<(Param, i64)>);

impl Settings {
    /// `None` leaves a parameter at its default.
    pub fn new(model: Model, given: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut settings = Vec::new();
        for (name, value) in given.iter().filter(|(_, value)| !value.is_none()) {
            let param = named("a parameter", &PARAMS, name.extract()?)?;
            let Bounds { min, max, .. } = param.bounds(model);
            match value.extract::<i64>() {
                Ok(number) if (min..=max).contains(&number) => settings.push((param, number)),
                Err(error) if error.is_instance_of::<PyTypeError>(given.py()) => {
                    let kind = value.get_type().name()?;
                    return Err(PyTypeError::new_err(format!(
                        "{name} must be an integer, not {kind}"
                    )));
                }
                _ => {
                    let message = format!("{name} must be from {min} to {max}, not {value}");
                    return Err(PyValueError::new_err(message));
                }
            }
        }
        Ok(Self(settings))
    }

    pub fn apply(&self, mut set: impl FnMut(Param, i64) -> Result<(), Error>) -> PyResult<()> {
        self.0.iter().try_for_each(|&(param, value)| set(param, value)).map_err(exception)
    }
}
