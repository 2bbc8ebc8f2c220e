//! The orderer's entry points.

use super::callbacks::User;
use super::types::*;
use crate::base::error::{Error, Result};
use crate::base::params::{Model, Param};
use crate::order::Orderer;
use optpart_partition_c::boundary::{Fallible, Guarded, create, destroy, member, slice, status};
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

/// Finds an order in which items, such as files, records or pages, compress better. It keeps
/// sketches of them, never the items.
///
/// The order depends on the items, the rules and the parameters other than `THREADS`. It is the given
/// one unless another is predicted to be clearly better, and so is each long stretch of it. At most
/// 2,000,000 items and 16,000,000 rules are taken; the call that goes beyond fails with
/// `OPTPART_ERROR_TOO_MANY`.
pub struct optpart_orderer(Guarded<Ordering>);

struct Ordering {
    orderer: Orderer<'static>,
    /// What `optpart_order_finish` lent to the host.
    order: Vec<usize>,
}

impl Fallible for Ordering {
    fn fail(&mut self, error: Error) {
        self.orderer.fail(error);
    }
}

fn with(
    handle: Option<&optpart_orderer>,
    work: impl FnOnce(&mut Ordering) -> Result<()>,
) -> optpart_status {
    status(handle.ok_or(Error::Argument).and_then(|handle| handle.0.enter(work)))
}

/// Makes an orderer for `OPTPART_MODEL_DEFLATE`, `OPTPART_MODEL_BZIP2` or `OPTPART_MODEL_LZ`. Other
/// models fail with `OPTPART_ERROR_INPUT_KIND`. Free it with `optpart_order_free`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_order_new(
    model: c_int,
    orderer: Option<&mut MaybeUninit<*mut optpart_orderer>>,
) -> optpart_status {
    create(orderer, || {
        let orderer = Orderer::new(member(&Model::ALL, model)?)?;
        Ok(optpart_orderer(Guarded::new(Ordering { orderer, order: Vec::new() })))
    })
}

/// Frees an orderer. It does nothing given NULL, or from inside one of the orderer's own callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_order_free(orderer: *mut optpart_orderer) {
    // SAFETY: the pointer is NULL or came from `optpart_order_new`.
    unsafe { destroy(orderer, |orderer| orderer.0.is_busy()) }
}

/// Sets `WINDOW`, `BZIP2_LEVEL`, `EFFORT` or `THREADS`, before any input.
/// Any other parameter fails after input or outside its bounds too, and is otherwise ignored.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_order_set(
    orderer: Option<&optpart_orderer>,
    param: c_int,
    value: i64,
) -> optpart_status {
    with(orderer, |state| state.orderer.set(member(&Param::ALL, param)?, value))
}

/// Sets a callback for now and then during `optpart_order_finish`, or removes it given NULL, before
/// any input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_order_set_progress(
    orderer: Option<&optpart_orderer>,
    progress: optpart_work_fn,
    user: *mut c_void,
) -> optpart_status {
    with(orderer, |state| {
        state.orderer.on_progress(move |done, total| {
            // SAFETY: the host gave this function for this pointer.
            progress.is_none_or(|progress| unsafe { progress(user, done, total) } == 0)
        })
    })
}

/// Sets the callback that gives real sizes, or removes it given NULL, before any input. Without it,
/// an order is only predicted to be smaller. With it, `optpart_order_finish` measures a new order
/// and the given one, and returns the new one only if it is smaller.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_order_set_measure(
    orderer: Option<&optpart_orderer>,
    measure: optpart_order_measure_fn,
    user: *mut c_void,
) -> optpart_status {
    let user = User::new(user);
    with(orderer, |state| {
        state.orderer.require_fresh()?;
        state.orderer.measure = None;
        let Some(measure) = measure else { return Ok(()) };
        state.orderer.on_measure(move |order| {
            // SAFETY: the host gave this function for this pointer, and the order outlives the call.
            let size = unsafe { measure(user.pointer(), order.as_ptr(), order.len()) };
            u64::try_from(size).map_err(|_| Error::Callback)
        })
    })
}

/// Adds bytes to the current item, which may come in any number of pieces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_order_feed(
    orderer: Option<&optpart_orderer>,
    data: *const u8,
    length: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the length.
    with(orderer, |state| state.orderer.feed(unsafe { slice(data, length) }?))
}

/// Ends the current item, which may be empty. Items are numbered from 0.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_order_end_item(orderer: Option<&optpart_orderer>) -> optpart_status {
    with(orderer, |state| state.orderer.end_item())
}

/// Requires item `first` to come somewhere before item `second`. Both must have been ended. Rules
/// that go round in a circle make `optpart_order_finish` fail with `OPTPART_ERROR_CIRCULAR`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_order_keep_before(
    orderer: Option<&optpart_orderer>,
    first: usize,
    second: usize,
) -> optpart_status {
    with(orderer, |state| state.orderer.keep_before(first, second))
}

/// Ends the current item unless it is empty, and gives the items' numbers in their new order. The
/// orderer owns the array, which lasts until it is reset or freed.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_order_finish(
    orderer: Option<&optpart_orderer>,
    order: Option<&mut MaybeUninit<*const usize>>,
    count: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    with(orderer, |state| {
        let (order, count) = order.zip(count).ok_or(Error::Argument)?;
        state.order = state.orderer.finish()?;
        order.write(state.order.as_ptr());
        count.write(state.order.len());
        Ok(())
    })
}

/// Forgets the items, the rules and any failure, and keeps the parameters and the callbacks.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_order_reset(orderer: Option<&optpart_orderer>) -> optpart_status {
    with(orderer, |state| {
        state.orderer.reset();
        state.order = Vec::new();
        Ok(())
    })
}

/// Gives an `optpart_order_stat`. It works after a failure too.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_order_get_stat(
    orderer: Option<&optpart_orderer>,
    stat: c_int,
    value: Option<&mut MaybeUninit<u64>>,
) -> optpart_status {
    use optpart_order_stat::*;
    with(orderer, |state| {
        let stats = state.orderer.stats();
        value.ok_or(Error::Argument)?.write(
            match member(&[Items, Input, GivenCost, OrderedCost], stat)? {
                Items => stats.items,
                Input => stats.input,
                GivenCost => stats.given_cost,
                OrderedCost => stats.ordered_cost,
            },
        );
        Ok(())
    })
}
