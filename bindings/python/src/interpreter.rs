//! Calls back into Python from work that runs without the GIL.

use optpart::Error;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyIterator;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// Taking the GIL can mean waiting for another thread, so signals are looked for only this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Keeps the first exception, which the library sees only as a failure.
#[derive(Default)]
pub struct Interpreter {
    raised: OnceLock<PyErr>,
}

impl Interpreter {
    pub fn call<T>(&self, work: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, Error> {
        Python::attach(|py| work(py).map_err(|error| drop(self.raised.set(error))))
            .map_err(|()| Error::Callback)
    }

    pub fn next_piece(&self, pieces: &Py<PyIterator>) -> Result<Option<PyBackedBytes>, Error> {
        self.call(|py| {
            pieces.bind(py).clone().next().map(|piece| Ok(piece?.extract()?)).transpose()
        })
    }

    /// Says whether to go on, which is so unless a signal's handler raises.
    pub fn watcher(&self) -> impl FnMut() -> bool {
        let mut due = Instant::now() + SIGNAL_INTERVAL;
        move || {
            if Instant::now() < due {
                return true;
            }
            let outcome = self.call(|py| py.check_signals());
            due = Instant::now() + SIGNAL_INTERVAL;
            outcome.is_ok()
        }
    }

    /// Runs `job` without the GIL. An exception from Python is raised in place of the job's own.
    pub fn run<T: Send>(
        py: Python<'_>,
        job: impl FnOnce(&Self) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let interpreter = Self::default();
        let outcome = py.detach(|| job(&interpreter));
        interpreter.raised.into_inner().map_or(outcome, Err)
    }
}
