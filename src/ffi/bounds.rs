//! The bounds of the planner's parameters.

use super::types::optpart_status;
use crate::base::error::Error;
use crate::base::params::{Bounds, Model, Param};
use optpart_partition_c::boundary::{member, status};
use std::ffi::c_int;
use std::mem::MaybeUninit;

/// Gives the values that a planner takes for an `optpart_param`, and its default for an `optpart_model`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_param_bounds(
    model: c_int,
    param: c_int,
    bounds: Option<&mut MaybeUninit<Bounds>>,
) -> optpart_status {
    status((|| {
        bounds
            .ok_or(Error::Argument)?
            .write(member(&Param::ALL, param)?.bounds(member(&Model::ALL, model)?));
        Ok(())
    })())
}
