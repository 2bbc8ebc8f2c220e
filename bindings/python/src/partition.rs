//! The partitioner, under a cost in Python or a compiled one. With `slots`, the cost is a function that
//! feeds a coder.

use crate::costs::{Compiled, ask_python};
use crate::errors::exception;
use crate::interpreter::Interpreter;
use crate::settings::Settings;
use optpart::{Error, Model, Partitioner};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Reading the clock takes as long as a quick cost, so signals are considered only once in this many calls.
const CALLS_PER_WATCH: usize = 64;

/// The present cuts, the legal lengths and the parameters.
type Limits<'py> = (Vec<usize>, Vec<usize>, Bound<'py, PyDict>);

/// The GIL is kept, since nearly all the time is the cost's.
#[pyfunction]
pub fn partition(
    count: usize,
    slots: Option<usize>,
    cost: &Bound<'_, PyAny>,
    scale: Option<f64>,
    limits: Limits<'_>,
) -> PyResult<Vec<usize>> {
    find_ends(partitioner(limits)?, count, slots, |numbers| ask_python(cost, numbers, scale))
}

#[pyfunction]
pub fn partition_compiled(
    py: Python<'_>,
    count: usize,
    slots: Option<usize>,
    function: Compiled,
    scale: Option<f64>,
    limits: Limits<'_>,
) -> PyResult<Vec<usize>> {
    let partitioner = partitioner(limits)?;
    Interpreter::run(py, |python| {
        let (mut goes_on, mut calls) = (python.watcher(), 0usize);
        find_ends(
            partitioner,
            count,
            slots,
            #[inline(always)]
            |numbers| {
                calls = calls.wrapping_add(1);
                if calls.is_multiple_of(CALLS_PER_WATCH) && !goes_on() {
                    return Err(exception(Error::Cancelled));
                }
                function.ask(numbers, scale)
            },
        )
    })
}

fn partitioner((present, lengths, settings): Limits<'_>) -> PyResult<Partitioner> {
    let mut partitioner = Partitioner::new();
    Settings::new(Model::Host, &settings)?.apply(|param, value| partitioner.set(param, value))?;
    partitioner
        .set_present(present)
        .and_then(|()| partitioner.set_lengths(lengths))
        .map_err(exception)?;
    Ok(partitioner)
}

fn find_ends(
    mut partitioner: Partitioner,
    count: usize,
    slots: Option<usize>,
    mut cost: impl FnMut(&[usize]) -> PyResult<Option<u64>>,
) -> PyResult<Vec<usize>> {
    let mut raised = None;
    let mut keep = |error| {
        raised = Some(error);
        Error::Callback
    };
    let ends = match slots {
        None => partitioner.partition(count, |from, to| cost(&[from, to]).map_err(&mut keep)),
        Some(slots) => partitioner.partition_growing(count, slots, |slot, from, done, to| {
            cost(&[slot, from, done, to]).map_err(&mut keep)
        }),
    };
    ends.map(Vec::from).map_err(|error| match error {
        Error::NothingFits => PyValueError::new_err("no plan was found whose blocks all fit"),
        _ => raised.unwrap_or_else(|| exception(error)),
    })
}
