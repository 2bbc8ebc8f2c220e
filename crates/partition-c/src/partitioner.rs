//! The partitioner's entry points.

use crate::boundary::{
    Fallible, Guarded, OPTPART_DOES_NOT_FIT, contain, create, destroy, member, narrowed,
    optpart_status, size_or_failure, slice, status,
};
use alloc::vec::Vec;
use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;
use core::ops::Range;
use optpart_partition::error::{Error, Result};
use optpart_partition::memory;
use optpart_partition::params::Param;
use optpart_partition::partitioner::{CostWindows, Partitioner, Sizes};

/// Cuts a list of items into the blocks whose costs add up to the least, or nearly. The cost is your
/// own, and the items never pass through the library.
///
/// One partitioner serves any number of lists, and allocates only when one needs more room than those
/// before. Its memory is linear in the count. An error ends only its own call.
pub struct optpart_partitioner(Guarded<State>);

/// Returns what the items `from` to `to - 1` cost as one block, in bits or any other unit. It
/// returns `OPTPART_DOES_NOT_FIT` if one block cannot hold them, or a negative number to stop with
/// `OPTPART_ERROR_CALLBACK`. It is asked only about blocks that keep to the limits, and may be
/// asked twice.
///
/// Multiply a fractional cost by a scale and round it. Choose the scale so that the cheapest block
/// comes to about a million. optpart_cost.h has a function for that, and tables that give a block's
/// maximum, minimum or sum in constant time.
pub type optpart_cost_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, from: u64, to: u64) -> i64>;

/// A cost that is kept up to date as items enter and leave a block, such as the entropy of a histogram.
/// These are the Append, Remove and Size of Ferragina, Nitto and Venturini.
///
/// Each window holds a range of items, and is a queue of them. All are empty before a call of
/// `optpart_partition_windows`, and are empty again after it, even if it fails.
#[repr(C)]
pub struct optpart_windows {
    /// How many windows you have, at least 1. They are numbered from 0. 64 suit the default
    /// settings. With fewer the plan is the same, but items are appended more often.
    pub count: usize,
    /// Adds the items `from` to `to - 1` at a window's end. They follow those that it holds, and may
    /// start anywhere if it is empty.
    pub append: Option<unsafe extern "C" fn(user: *mut c_void, window: usize, from: u64, to: u64)>,
    /// Takes out the items `from` to `to - 1`, which are at the window's start.
    pub remove: Option<unsafe extern "C" fn(user: *mut c_void, window: usize, from: u64, to: u64)>,
    /// Returns what an `optpart_cost_fn` would for the window's items. There is at least one.
    pub size: Option<unsafe extern "C" fn(user: *mut c_void, window: usize) -> i64>,
}

/// Feeds the items `done` to `to - 1` to the coder in this slot, and returns what an `optpart_cost_fn`
/// would for `from` and `to`: the block's cost if it ended there. If `done` equals `from`, a new block
/// starts, and whatever the slot held is dropped. Otherwise `done` is the `to` of the slot's last call.
pub type optpart_grow_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, slot: usize, from: u64, done: u64, to: u64) -> i64,
>;

/// A figure about a partitioner's latest list. It is 0 if that call failed.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum optpart_partition_stat {
    /// The sum of the blocks' costs, or of their real sizes if they were measured.
    Cost = 0,
    /// How many times a block's cost was asked for.
    Calls = 1,
    /// 1 if `BOUNDED` or `FAST` saw that the cost is far from monotone: a block was much dearer than a
    /// longer one around it, or did not fit though that one did.
    ///
    /// The plan is then exact if no block spans over 1,024 places to cut, or if the places in the list
    /// times those in the longest block are at most 2^26. Each step of `EFFORT` from 5 doubles or halves both
    /// limits, and at 1 they are 0. Beyond them the plan is valid, but may be far from the best: set
    /// `MAX_BLOCK`, give the legal lengths, or use `EXACT`.
    NotMonotone = 2,
}

struct State {
    partitioner: Partitioner,
    measure: (optpart_cost_fn, *mut c_void),
    /// What the latest call lent to the host.
    ends: Vec<u64>,
}

impl Fallible for State {
    /// Each list starts afresh, so no error lasts.
    fn fail(&mut self, _: Error) {}
}

fn with(
    handle: Option<&optpart_partitioner>,
    work: impl FnOnce(&mut State) -> Result<()>,
) -> optpart_status {
    status(handle.ok_or(Error::Argument).and_then(|handle| handle.0.enter(work)))
}

/// Makes a partitioner with `OPTPART_METHOD_BOUNDED`, and no limit on a block's length. Free it with
/// `optpart_partition_free`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_partition_new(
    partitioner: Option<&mut MaybeUninit<*mut optpart_partitioner>>,
) -> optpart_status {
    let state = || State {
        partitioner: Partitioner::new(),
        measure: (None, core::ptr::null_mut()),
        ends: Vec::new(),
    };
    create(partitioner, || Ok(optpart_partitioner(Guarded::new(state()))))
}

/// Frees a partitioner. It does nothing given NULL, or from inside one of the partitioner's own
/// callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_partition_free(partitioner: *mut optpart_partitioner) {
    // SAFETY: the pointer is NULL or came from `optpart_partition_new`.
    unsafe { destroy(partitioner, |partitioner| partitioner.0.is_busy()) }
}

/// Sets `METHOD`, `EPSILON_PPM`, `EFFORT`, `MIN_BLOCK`, `MAX_BLOCK` or `GRANULARITY`, for all later
/// lists. Lengths count items, and only a list's last block may be shorter than `MIN_BLOCK`. A
/// `MAX_BLOCK` of `OPTPART_NO_LIMIT` takes that limit away again.
///
/// Any other parameter is checked against its range, and then ignored. That includes
/// `BLOCK_OVERHEAD`: a block's header belongs in your cost.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_partition_set(
    partitioner: Option<&optpart_partitioner>,
    param: c_int,
    value: i64,
) -> optpart_status {
    with(partitioner, |state| state.partitioner.set(member(&Param::ALL, param)?, value))
}

/// Allows only blocks of these lengths in all later lists, or all again if `count` is 0. The lengths
/// are copied, and may come in any order. One of 0 fails with `OPTPART_ERROR_RANGE`.
///
/// A list's last block must have one of them too, and the other limits still hold. The plan is then
/// exact under any `METHOD`, in one call for each length and item.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_partition_set_lengths(
    partitioner: Option<&optpart_partitioner>,
    lengths: *const u64,
    count: usize,
) -> optpart_status {
    with(partitioner, |state| {
        // SAFETY: the host vouches for the count.
        let lengths = unsafe { slice(lengths, count) }?;
        state.partitioner.set_lengths(lengths.iter().copied().map(narrowed))
    })
}

/// Copies your *present cuts*, the ends of the blocks that you would otherwise use, for the next list
/// only. The result
/// then costs no more than those, whatever the cost. They must rise, keep to the limits on blocks,
/// and end with the list, or that call fails with `OPTPART_ERROR_PRESENT_CUTS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_partition_set_present(
    partitioner: Option<&optpart_partitioner>,
    ends: *const u64,
    blocks: usize,
) -> optpart_status {
    with(partitioner, |state| {
        // SAFETY: the host vouches for the count. If these are the ends that it was lent, they are
        // only read.
        let ends = unsafe { slice(ends, blocks) }?;
        state.partitioner.set_present(ends.iter().copied().map(narrowed))
    })
}

/// Sets the callback that gives real sizes, for all later lists, or removes it given NULL. The cost
/// then only proposes the cuts, and real sizes decide: the result is never larger than the present
/// cuts, if those are given. Such a call allocates.
///
/// No block is measured twice. In all, 2.2 times the list's length is measured, or 6, 12 and 24
/// times at an `EFFORT` of 7 to 9. It takes more only if neither the proposal nor the present cuts
/// fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_partition_set_measure(
    partitioner: Option<&optpart_partitioner>,
    measure: optpart_cost_fn,
    user: *mut c_void,
) -> optpart_status {
    with(partitioner, |state| {
        state.measure = (measure, user);
        Ok(())
    })
}

/// Gives where the blocks of a list of `count` items end. The last end is `count`, and an empty
/// list has no blocks. The partitioner owns the array, which lasts until its next list or until it
/// is freed.
///
/// | it fails with               | if                                                                |
/// |-----------------------------|-------------------------------------------------------------------|
/// | `OPTPART_ERROR_CONFLICT`    | no multiple of `GRANULARITY` lies from `MIN_BLOCK` to `MAX_BLOCK` |
/// |                             | or none of the lengths that you gave does                         |
/// | `OPTPART_ERROR_NOTHING_FITS`| it finds no plan whose blocks all fit                             |
/// | `OPTPART_ERROR_OVERFLOW`    | the plan that it finds costs 2^60 - 1 or more                     |
/// | `OPTPART_ERROR_TOO_MANY`    | `count` is over 4,000,000,000, or 2^30 with 32-bit pointers       |
///
/// `EXACT` finds a plan whenever there is one. So do the other methods, if `count` times the
/// longest block is at most 2^26, or if a block never fits where a shorter one from the same start
/// does not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_partition(
    partitioner: Option<&optpart_partitioner>,
    count: u64,
    cost: optpart_cost_fn,
    user: *mut c_void,
    ends: Option<&mut MaybeUninit<*const u64>>,
    blocks: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    with(partitioner, |state| {
        let out = ends.zip(blocks).ok_or(Error::Argument)?;
        lend(
            run(&mut state.partitioner, count, [(cost, user), state.measure])?,
            &mut state.ends,
            out,
        )
    })
}

/// Like `optpart_partition`, for a cost that keeps some state for each of its windows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_partition_windows(
    partitioner: Option<&optpart_partitioner>,
    count: u64,
    windows: Option<&optpart_windows>,
    user: *mut c_void,
    ends: Option<&mut MaybeUninit<*const u64>>,
    blocks: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    with(partitioner, |state| {
        let (windows, out) = windows.zip(ends.zip(blocks)).ok_or(Error::Argument)?;
        let optpart_windows {
            append: Some(append),
            remove: Some(remove),
            size: Some(size),
            count: windows,
        } = *windows
        else {
            return Err(Error::NoCallback);
        };
        let host = &mut HostWindows { windows, append, remove, size, user };
        let found = state.partitioner.with_windows(host, |partitioner, sizes| {
            let mut cost = WindowCost { sizes, failure: None };
            let found = run(
                partitioner,
                count,
                [(Some(window_cost), (&raw mut cost).cast()), state.measure],
            );
            found.map(drop).map_err(|error| cost.failure.unwrap_or(error))
        });
        lend(found?, &mut state.ends, out)
    })
}

/// Like `optpart_partition`, for a compressor that can only be fed: it says what it has written so
/// far and takes more, but cannot forget its first item. LZW, PPM and other adaptive coders are like
/// that. `slots` is how many coders you can keep at once, at least 1. They are numbered from 0.
///
/// `BOUNDED` and `FAST` are the same here, and have no bound. Each slot takes one pass over the list,
/// and more slots give a better plan: 8 to 16 suit most coders. `MIN_BLOCK` may add a quarter to the
/// passes, or more if few blocks are legal and fit. The present cuts keep one slot busy. A block that
/// does not fit is taken not to fit when it grows either.
///
/// `EXACT`, and any method with `optpart_partition_set_lengths`, uses only slot 0 and finds the best
/// plan. It takes a pass for each place to cut in the longest block, so set `MAX_BLOCK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_partition_growing(
    partitioner: Option<&optpart_partitioner>,
    count: u64,
    slots: usize,
    grow: optpart_grow_fn,
    user: *mut c_void,
    ends: Option<&mut MaybeUninit<*const u64>>,
    blocks: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    with(partitioner, |state| {
        let (out, grow) =
            (ends.zip(blocks).ok_or(Error::Argument)?, grow.ok_or(Error::NoCallback)?);
        let grow = &mut |slot, from, done, to| {
            // SAFETY: the host gave this function for this pointer, and has this slot.
            size_or_failure(unsafe { grow(user, slot, from as u64, done as u64, to as u64) })
        };
        let mut measure = closure(state.measure);
        let measure = measure.as_mut().map(|measure| measure as Sizes);
        lend(
            state.partitioner.run_growing(narrowed(count), slots, grow, measure)?,
            &mut state.ends,
            out,
        )
    })
}

/// Gives an `optpart_partition_stat`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_partition_get_stat(
    partitioner: Option<&optpart_partitioner>,
    stat: c_int,
    value: Option<&mut MaybeUninit<u64>>,
) -> optpart_status {
    use optpart_partition_stat::*;
    with(partitioner, |state| {
        let stats = state.partitioner.stats();
        value.ok_or(Error::Argument)?.write(match member(&[Cost, Calls, NotMonotone], stat)? {
            Cost => stats.cost,
            Calls => stats.calls,
            NotMonotone => stats.not_monotone.into(),
        });
        Ok(())
    })
}

/// One of the host's functions as a closure, unless it is NULL.
#[inline]
fn closure(
    (function, user): (optpart_cost_fn, *mut c_void),
) -> Option<impl FnMut(usize, usize) -> Result<Option<u64>>> {
    function.map(|function| {
        // SAFETY: the host gave this function for this pointer.
        move |from, to| size_or_failure(unsafe { function(user, from as u64, to as u64) })
    })
}

/// Plans a list under a cost and a measure, each of which is a function and its pointer.
#[inline(never)]
fn run(
    partitioner: &mut Partitioner,
    count: u64,
    [cost, measure]: [(optpart_cost_fn, *mut c_void); 2],
) -> Result<&[usize]> {
    let (cost, mut measure) = (closure(cost).ok_or(Error::NoCallback)?, closure(measure));
    partitioner.run(narrowed(count), cost, measure.as_mut().map(|measure| measure as Sizes))
}

/// Gives the sizes from a host's windows the form of a host's cost. With only that one kind of cost, the
/// searches are compiled once, which keeps the small library a fifth smaller.
struct WindowCost<'a> {
    sizes: Sizes<'a>,
    failure: Option<Error>,
}

unsafe extern "C" fn window_cost(user: *mut c_void, from: u64, to: u64) -> i64 {
    // SAFETY: `optpart_partition_windows` passes its `WindowCost`, and does not touch that during a call.
    let WindowCost { sizes, failure } = unsafe { &mut *user.cast() };
    let size = contain(|| sizes(from as usize, to as usize));
    *failure = size.err();
    size.map_or(-1, |size| size.map_or(OPTPART_DOES_NOT_FIT, |size| size as i64))
}

/// Keeps the ends as C wants them, and points the host to them.
fn lend(
    found: &[usize],
    kept: &mut Vec<u64>,
    (ends, blocks): (&mut MaybeUninit<*const u64>, &mut MaybeUninit<usize>),
) -> Result<()> {
    kept.clear();
    memory::reserve(kept, found.len())?;
    kept.extend(found.iter().map(|&end| end as u64));
    ends.write(kept.as_ptr());
    blocks.write(kept.len());
    Ok(())
}

type Change = unsafe extern "C" fn(*mut c_void, usize, u64, u64);

struct HostWindows {
    windows: usize,
    append: Change,
    remove: Change,
    size: unsafe extern "C" fn(*mut c_void, usize) -> i64,
    user: *mut c_void,
}

impl CostWindows for HostWindows {
    fn count(&self) -> usize {
        self.windows
    }

    fn append(&mut self, window: usize, items: Range<usize>) {
        // SAFETY: the host gave this function for this pointer, and has this window.
        unsafe { (self.append)(self.user, window, items.start as u64, items.end as u64) }
    }

    fn remove(&mut self, window: usize, items: Range<usize>) {
        // SAFETY: the host gave this function for this pointer, and has this window.
        unsafe { (self.remove)(self.user, window, items.start as u64, items.end as u64) }
    }

    fn size(&mut self, window: usize) -> Result<Option<u64>> {
        // SAFETY: the host gave this function for this pointer, and has this window.
        size_or_failure(unsafe { (self.size)(self.user, window) })
    }
}
