//! Planning, ordering and shrinking, each in one call.

use crate::errors::{described, exception};
use crate::interpreter::Interpreter;
use crate::output::Output;
use crate::settings::{MODELS, Settings, named};
use optpart::{Error, Model, Orderer, Planner, Shrinker};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyIterator};
use std::io::Cursor;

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
