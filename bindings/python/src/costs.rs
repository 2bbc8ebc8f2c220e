//! Asks a host's function for a cost, whether it is in Python or compiled, and checks the answer.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::ffi::c_void;
use std::fmt::Display;
use std::mem::transmute;

const DOES_NOT_FIT: u64 = i64::MAX as u64;
/// This is above the dearest plan that the library takes, and so is reported as an overflow.
const TOO_DEAR: u64 = 1 << 62;

/// A function's answer: a cost, or `None` if the block does not fit.
type Answer = PyResult<Option<u64>>;

/// The call that was made, as Python would write it. `numbers` are the arguments of a cost or of a `grow`.
fn call_text(numbers: &[usize]) -> String {
    let name = if numbers.len() == 2 { "cost" } else { "grow" };
    format!("{name}({})", Vec::from_iter(numbers.iter().map(usize::to_string)).join(", "))
}

#[cold]
fn out_of_range(numbers: &[usize], answer: impl Display) -> PyErr {
    PyValueError::new_err(format!("{} is out of range: {answer}", call_text(numbers)))
}

/// It rounds as `optpart_scaled` does in C.
#[inline]
fn scaled(numbers: &[usize], cost: f64, scale: f64) -> Answer {
    match cost * scale + 0.5 {
        _ if cost == f64::INFINITY || cost == DOES_NOT_FIT as f64 => Ok(None),
        rounded if rounded >= 0.0 => Ok(Some((rounded as i64 as u64).min(TOO_DEAR))),
        _ => Err(out_of_range(numbers, cost)),
    }
}

pub fn ask_python(function: &Bound<'_, PyAny>, numbers: &[usize], scale: Option<f64>) -> Answer {
    let py = function.py();
    // A function that is written in C would never look for signals itself.
    py.check_signals()?;
    let answer = function.call1(PyTuple::new(py, numbers)?)?;
    let cost = match scale {
        _ if answer.is_none() => Ok(None),
        Some(scale) => answer.extract().and_then(|cost| scaled(numbers, cost, scale)),
        None => answer.extract().map(|cost| Some(cost).filter(|&cost| cost != DOES_NOT_FIT)),
    };
    cost.map_err(|error| {
        if error.is_instance_of::<PyOverflowError>(py) {
            out_of_range(numbers, &answer)
        } else if scale.is_none() && answer.extract::<f64>().is_ok() {
            PyTypeError::new_err(format!(
                "{} returned {answer}, and not an integer. For a float, give a scale, such as scale=1e6",
                call_text(numbers)
            ))
        } else {
            error
        }
    })
}

/// A C function, whose type `optpart._compiled` has checked.
#[derive(Clone, Copy, FromPyObject)]
pub struct Compiled(
    /// Its address, that of its data, and whether it returns a `double` and not an `int64_t`.
    usize,
    usize,
    bool,
);

impl Compiled {
    #[inline(always)]
    pub fn ask(self, numbers: &[usize], scale: Option<f64>) -> Answer {
        let Self(.., returns_double) = self;
        if returns_double {
            return scaled(numbers, self.call(numbers), scale.unwrap_or(1.0));
        }
        match (self.call::<i64>(numbers), scale) {
            (cost @ ..0, _) => Err(out_of_range(numbers, cost)),
            (cost, Some(scale)) => scaled(numbers, cost as f64, scale),
            (cost, None) => Ok(Some(cost as u64).filter(|&cost| cost != DOES_NOT_FIT)),
        }
    }

    #[allow(unsafe_code)]
    #[inline(always)]
    fn call<Number>(self, numbers: &[usize]) -> Number {
        type Cost<Number> = unsafe extern "C" fn(*mut c_void, u64, u64) -> Number;
        type Grow<Number> = unsafe extern "C" fn(*mut c_void, usize, u64, u64, u64) -> Number;
        let (function, user) = (self.0 as *const (), self.1 as *mut c_void);
        // SAFETY: the host has declared this type for the function, and vouches for what it does with the
        // pointer. The Python caller keeps both alive until the search has returned.
        unsafe {
            match *numbers {
                [from, to] => {
                    transmute::<*const (), Cost<Number>>(function)(user, from as u64, to as u64)
                }
                [slot, from, done, to] => transmute::<*const (), Grow<Number>>(function)(
                    user,
                    slot,
                    from as u64,
                    done as u64,
                    to as u64,
                ),
                _ => unreachable!("a cost takes two numbers, and a grow four"),
            }
        }
    }
}
