//! Partitioning, planning, ordering and shrinking, each in one call.

use crate::errors::{described, exception};
use crate::interpreter::Interpreter;
use crate::output::Output;
use crate::settings::{MODELS, Settings, named};
use optpart::{Error, Model, Orderer, Partitioner, Planner, Shrinker};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyIterator, PyTuple};
use std::io::Cursor;

/// Where the blocks end. `cost` gives a number, or `None`. With `slots`, it is a function that feeds a coder.
/// The GIL is kept, since nearly all the time is its.
#[pyfunction]
pub fn partition(
    count: usize,
    slots: Option<usize>,
    cost: &Bound<'_, PyAny>,
    present: Vec<usize>,
    lengths: Vec<usize>,
    settings: &Bound<'_, PyDict>,
) -> PyResult<Vec<usize>> {
    let (py, mut partitioner, mut raised) = (cost.py(), Partitioner::new(), None);
    Settings::new(Model::Host, settings)?.apply(|param, value| partitioner.set(param, value))?;
    partitioner
        .set_present(present)
        .and_then(|()| partitioner.set_lengths(lengths))
        .map_err(exception)?;
    let call = |numbers: &[usize]| {
        // A cost that is written in C would never look for signals itself.
        py.check_signals()?;
        let numbers = PyTuple::new(py, numbers)?;
        let answer = cost.call1(&numbers)?;
        answer.extract().map_err(|error: PyErr| match error.is_instance_of::<PyOverflowError>(py) {
            true => {
                let name = if slots.is_some() { "grow" } else { "cost" };
                PyValueError::new_err(format!("{name}{numbers} is out of range: {answer}"))
            }
            false => error,
        })
    };
    let mut ask = |numbers: &[usize]| {
        call(numbers).map_err(|error| {
            raised = Some(error);
            Error::Callback
        })
    };
    let ends = match slots {
        None => partitioner.partition(count, |from, to| ask(&[from, to])),
        Some(slots) => partitioner
            .partition_growing(count, slots, |slot, from, done, to| ask(&[slot, from, done, to])),
    };
    ends.map(Vec::from).map_err(|error| match error {
        Error::NothingFits => PyValueError::new_err("no plan was found whose blocks all fit"),
        _ => raised.unwrap_or_else(|| exception(error)),
    })
}

/// Where the blocks end. `measure` gives bits, or `None`.
#[pyfunction]
pub fn plan(
    py: Python<'_>,
    pieces: Py<PyIterator>,
    model: &str,
    measure: Option<Py<PyAny>>,
    settings: &Bound<'_, PyDict>,
) -> PyResult<Vec<u64>> {
    let model = named("model", &MODELS, model)?;
    let settings = Settings::new(model, settings)?;
    Interpreter::run(py, |python| {
        let (mut ends, mut watcher) = (Vec::<u64>::new(), python.watcher());
        let mut planner = Planner::new(model);
        settings.apply(|param, value| planner.set(param, value))?;
        let (sink, measure, pieces) = (&mut ends, &measure, &pieces);
        let work = move || {
            planner.on_progress(move |_| watcher())?;
            planner.on_emit(move |block| {
                sink.try_reserve(1)?;
                sink.push(block.offset + block.length as u64);
                Ok(())
            })?;
            if let Some(measure) = measure {
                planner.on_measure(move |span| {
                    python.call(|py| measure.call1(py, (span.data,))?.extract(py))
                })?;
            }
            while let Some(piece) = python.next_piece(pieces)? {
                planner.feed(&piece)?;
            }
            planner.finish()
        };
        work().map_err(exception)?;
        Ok(ends)
    })
}

/// An empty piece ends an item. `measure` gives the size of the items in an order.
#[pyfunction]
pub fn order(
    py: Python<'_>,
    pieces: Py<PyIterator>,
    model: &str,
    measure: Option<Py<PyAny>>,
    settings: &Bound<'_, PyDict>,
) -> PyResult<Vec<usize>> {
    let model = named("model", &MODELS[..3], model)?;
    let settings = Settings::new(model, settings)?;
    Interpreter::run(py, |python| {
        let (mut orderer, mut watcher) =
            (Orderer::new(model).map_err(exception)?, python.watcher());
        settings.apply(|param, value| orderer.set(param, value))?;
        let work = || {
            orderer.on_progress(move |_, _| watcher())?;
            if let Some(measure) = &measure {
                orderer.on_measure(move |order| {
                    python.call(|py| measure.call1(py, (order,))?.extract(py))
                })?;
            }
            while let Some(piece) = python.next_piece(&pieces)? {
                if piece.is_empty() { orderer.end_item() } else { orderer.feed(&piece) }?;
            }
            orderer.finish()
        };
        work().map_err(exception)
    })
}

#[pyfunction]
pub fn shrink<'py>(
    py: Python<'py>,
    file: &[u8],
    settings: &Bound<'_, PyDict>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (settings, mut output) = (Settings::new(Model::Deflate, settings)?, Output::default());
    Interpreter::run(py, |python| {
        let (mut shrinker, mut watcher) = (Shrinker::new(), python.watcher());
        settings.apply(|param, value| shrinker.set(param, value))?;
        shrinker.on_progress(move |_, _| watcher());
        shrinker.shrink(Cursor::new(file), &mut output).map_err(|refusal| match refusal.error() {
            // Reading cannot fail, and writing only for memory.
            Error::Callback => exception(Error::Memory),
            error => described(error, refusal),
        })
    })?;
    output.into_bytes(py)
}
