//! The planner's entry points.

use super::callbacks::User;
use super::types::*;
use crate::base::error::{Error, Result};
use crate::base::params::{Model, Param};
use crate::deflate::format::Token;
use crate::planner::Planner;
use crate::planner::host::{Block, Stats};
use crate::planner::view::Span;
use optpart_partition_c::boundary::{
    Fallible, Guarded, create, destroy, member, narrowed, size_or_failure, slice, status,
};
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

/// Plans one stream at a time.
pub struct optpart_planner(Guarded<State>);

struct State {
    planner: Planner<'static>,
    /// What `optpart_cuts` lent to the host.
    ends: Vec<u64>,
}

impl State {
    fn new(model: Model) -> Self {
        Self { planner: Planner::new(model), ends: Vec::new() }
    }
}

impl Fallible for State {
    fn fail(&mut self, error: Error) {
        self.planner.fail(error);
    }
}

fn with(
    handle: Option<&optpart_planner>,
    work: impl FnOnce(&mut State) -> Result<()>,
) -> optpart_status {
    status(handle.ok_or(Error::Argument).and_then(|handle| handle.0.enter(work)))
}

/// Makes a planner for an `optpart_model`, with that model's defaults. Free it with `optpart_free`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_new(
    model: c_int,
    planner: Option<&mut MaybeUninit<*mut optpart_planner>>,
) -> optpart_status {
    create(planner, || Ok(optpart_planner(Guarded::new(State::new(member(&Model::ALL, model)?)))))
}

/// Frees a planner. It does nothing given NULL, or from inside one of the planner's own callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_free(planner: *mut optpart_planner) {
    // SAFETY: the pointer is NULL or came from `optpart_new`.
    unsafe { destroy(planner, |planner| planner.0.is_busy()) }
}

/// Sets an `optpart_param`, before any input. Values that conflict with each other are reported by
/// the first call that feeds, marks, flushes or finishes.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_set(
    planner: Option<&optpart_planner>,
    param: c_int,
    value: i64,
) -> optpart_status {
    with(planner, |state| state.planner.set(member(&Param::ALL, param)?, value))
}

/// Gives an `optpart_param`: the value set, or else its default given the others.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_get(
    planner: Option<&optpart_planner>,
    param: c_int,
    value: Option<&mut MaybeUninit<i64>>,
) -> optpart_status {
    with(planner, |state| {
        value.ok_or(Error::Argument)?.write(state.planner.get(member(&Param::ALL, param)?));
        Ok(())
    })
}

/// Sets the callback that takes the blocks, before any input. Only `optpart_cuts` works without it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_set_emit(
    planner: Option<&optpart_planner>,
    emit: optpart_emit_fn,
    user: *mut c_void,
) -> optpart_status {
    with(planner, |state| {
        state.planner.callbacks()?.emit = None;
        let Some(emit) = emit else { return Ok(()) };
        // SAFETY: the host gave this function for this pointer, and the block outlives the call.
        state.planner.on_emit(move |block: &Block| match unsafe { emit(user, &block.into()) } {
            0 => Ok(()),
            _ => Err(Error::Callback),
        })
    })
}

/// Sets the callback that gives real sizes, or removes it given NULL, before any input.
///
/// `OPTPART_MODEL_HOST` needs this or a cost. With a cost, or with any other model, that proposes
/// cuts and the real sizes decide. The plan's measured size is never above that of the host's present
/// cuts, which make each block `USUAL_BLOCK` long, or as long as it can be. If a span does not fit,
/// a longer one from the same start is taken not to fit either.
///
/// `EFFORT` bounds the lengths handed to it, in all, to a multiple of the input:
///
/// | `EFFORT`                 | 1   | 2   | 3   | 4   | 5    | 6   | 7  | 8  | 9  |
/// |--------------------------|-----|-----|-----|-----|------|-----|----|----|----|
/// | `HOST` with no cost      | 3   | 4   | 6   | 8   | 11.5 | 16  | 24 | 40 | 64 |
/// | a cost, or another model | 2.2 | 2.2 | 2.2 | 2.2 | 2.2  | 2.2 | 6  | 12 | 24 |
///
/// Finding the longest span that fits, after `OPTPART_DOES_NOT_FIT`, may take more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_set_measure(
    planner: Option<&optpart_planner>,
    measure: optpart_measure_fn,
    user: *mut c_void,
) -> optpart_status {
    let user = User::new(user);
    with(planner, |state| {
        state.planner.callbacks()?.measure = None;
        let Some(measure) = measure else { return Ok(()) };
        state.planner.on_measure(move |span: &Span| {
            // SAFETY: the host gave this function for this pointer, and the span outlives the call.
            size_or_failure(unsafe { measure(user.pointer(), &span.into()) })
        })
    })
}

/// Sets the callback that gives a quick estimate of a span's size, or removes it given NULL, before any
/// input. It is for `OPTPART_MODEL_HOST`; other models fail with `OPTPART_ERROR_ARGUMENT`.
///
/// It is called on the caller's thread, many times for each place to cut, and perhaps twice for one
/// span. `METHOD` says how cuts are sought under it. The promises of `BOUNDED` and `EXACT` hold for
/// the whole stream, unless `OPTPART_STAT_FORCED_CUTS` says that the lookahead filled. They then
/// hold among the plans that have those cuts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_set_cost(
    planner: Option<&optpart_planner>,
    cost: optpart_measure_fn,
    user: *mut c_void,
) -> optpart_status {
    with(planner, |state| {
        state.planner.callbacks()?.cost = None;
        let Some(cost) = cost else { return Ok(()) };
        // SAFETY: the host gave this function for this pointer, and the span outlives the call.
        state
            .planner
            .on_cost(move |span: &Span| size_or_failure(unsafe { cost(user, &span.into()) }))
    })
}

/// Allows only blocks of these lengths, or all again if `count` is 0, before any input. The lengths
/// are copied, may come in any order, and are from 1 to 256 MiB. Unless it is set, `MAX_BLOCK` is the
/// longest of them. It is for a cost: other models fail with `OPTPART_ERROR_ARGUMENT`, and with a
/// measure callback the first input fails with `OPTPART_ERROR_CONFLICT`.
///
/// The last block, and one before a flush, must have one of the lengths too. The plan is then that of
/// `EXACT` under any `METHOD`, in one call for each length and place to cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_set_lengths(
    planner: Option<&optpart_planner>,
    lengths: *const u64,
    count: usize,
) -> optpart_status {
    with(planner, |state| {
        // SAFETY: the host vouches for the count.
        let lengths = unsafe { slice(lengths, count) }?;
        state.planner.set_lengths(lengths.iter().copied().map(narrowed))
    })
}

/// Sets a callback for now and then during long work, or removes it given NULL, before any input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_set_progress(
    planner: Option<&optpart_planner>,
    progress: optpart_progress_fn,
    user: *mut c_void,
) -> optpart_status {
    with(planner, |state| {
        state.planner.callbacks()?.progress = None;
        let Some(progress) = progress else { return Ok(()) };
        // SAFETY: the host gave this function for this pointer.
        state.planner.on_progress(
            move |stats: &Stats| unsafe { progress(user, stats.input, stats.emitted) } == 0,
        )
    })
}

/// Copies bytes into the stream, and emits the blocks that they settle. `data` may be NULL if
/// `length` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_feed(
    planner: Option<&optpart_planner>,
    data: *const u8,
    length: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the length.
    with(planner, |state| state.planner.feed(unsafe { slice(data, length) }?))
}

/// Like `optpart_feed`, for symbols of any alphabet, such as words or tree labels. For `HUFFMAN`,
/// `ARITHMETIC`, `ADAPTIVE` and `HOST`. Lengths and offsets then count symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_feed_symbols(
    planner: Option<&optpart_planner>,
    symbols: *const u32,
    count: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the count.
    with(planner, |state| state.planner.feed_symbols(unsafe { slice(symbols, count) }?))
}

/// Like `optpart_feed`, for items that are only counted. For `HOST`. Keep each item until its block is
/// emitted, and find those of a span or a block by its `offset` and `length`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_feed_count(
    planner: Option<&optpart_planner>,
    count: usize,
) -> optpart_status {
    with(planner, |state| state.planner.feed_count(count))
}

/// Like `optpart_feed`, for the host's own LZ77 parse. For `DEFLATE`, with a `MAX_BLOCK` of at least
/// 258. Cuts fall between tokens, and each block comes back both as tokens and as bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_feed_tokens(
    planner: Option<&optpart_planner>,
    tokens: *const Token,
    count: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the count.
    with(planner, |state| state.planner.feed_tokens(unsafe { slice(tokens, count) }?))
}

/// Allows a cut after the input so far. A stream with marks is cut nowhere else. No page, which is
/// the input up to the first mark, between two, or after the last, may exceed `MAX_BLOCK`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_mark(planner: Option<&optpart_planner>) -> optpart_status {
    with(planner, |state| state.planner.mark())
}

/// Forces a cut after the input so far, and emits every block before it.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_flush(planner: Option<&optpart_planner>) -> optpart_status {
    with(planner, |state| state.planner.flush())
}

/// Emits the rest, with `last` set on the final block. That block is empty if the input was, or if
/// none came after a flush.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_finish(planner: Option<&optpart_planner>) -> optpart_status {
    with(planner, |state| state.planner.finish())
}

/// Plans `data` as a whole stream, and gives the offset at which each block ends; the last is
/// `length`. The planner must be new or reset. It owns the array, which lasts until it is reset or
/// freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_cuts(
    planner: Option<&optpart_planner>,
    data: *const u8,
    length: usize,
    ends: Option<&mut MaybeUninit<*const u64>>,
    count: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    with(planner, |state| {
        let (ends, count) = ends.zip(count).ok_or(Error::Argument)?;
        // SAFETY: the host vouches for the length.
        state.ends = state.planner.cuts(unsafe { slice(data, length) }?)?;
        ends.write(state.ends.as_ptr());
        count.write(state.ends.len());
        Ok(())
    })
}

/// Forgets the stream and any failure, and keeps the parameters and callbacks.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_reset(planner: Option<&optpart_planner>) -> optpart_status {
    with(planner, |state| {
        state.planner.reset();
        state.ends = Vec::new();
        Ok(())
    })
}

/// Gives an `optpart_stat`. It works after a failure too.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_get_stat(
    planner: Option<&optpart_planner>,
    stat: c_int,
    value: Option<&mut MaybeUninit<u64>>,
) -> optpart_status {
    use optpart_stat::*;
    with(planner, |state| {
        let stats = state.planner.stats();
        let all = [
            Input,
            Emitted,
            Blocks,
            PredictedBits,
            MeasureCalls,
            MeasureBytes,
            ForcedCuts,
            NotMonotone,
        ];
        value.ok_or(Error::Argument)?.write(match member(&all, stat)? {
            Input => stats.input,
            Emitted => stats.emitted,
            Blocks => stats.blocks,
            PredictedBits => stats.predicted_bits,
            MeasureCalls => stats.measure_calls,
            MeasureBytes => stats.measure_bytes,
            ForcedCuts => stats.forced_cuts,
            NotMonotone => stats.not_monotone.into(),
        });
        Ok(())
    })
}
