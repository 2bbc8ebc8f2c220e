//! What every entry point does with what C hands it.

use super::types::{OPTPART_OK, optpart_status};
use crate::error::{Error, Result};
use crate::memory;
use std::cell::UnsafeCell;
use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

pub trait Fallible {
    /// Makes every later call fail with `error` until a reset.
    fn fail(&mut self, error: Error);
}

/// An object that refuses a second call while it is inside one.
pub struct Guarded<T> {
    busy: AtomicBool,
    inner: UnsafeCell<T>,
}

impl<T: Fallible> Guarded<T> {
    pub fn new(inner: T) -> Self {
        Self { busy: AtomicBool::new(false), inner: UnsafeCell::new(inner) }
    }

    pub fn is_busy(&self) -> bool {
        self.busy.load(Ordering::Acquire)
    }

    pub fn enter<R>(&self, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        if self.busy.swap(true, Ordering::Acquire) {
            return Err(Error::Busy);
        }
        // SAFETY: the flag just taken keeps every other call out until it is cleared.
        let inner = unsafe { &mut *self.inner.get() };
        let outcome = contain(|| work(inner));
        if let Err(Error::Internal) = outcome {
            inner.fail(Error::Internal);
        }
        self.busy.store(false, Ordering::Release);
        outcome
    }
}

/// The one place where panics stop.
fn contain<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Error::Internal))
}

pub fn status(outcome: Result<()>) -> optpart_status {
    outcome.map_or_else(|error| error as optpart_status, |()| OPTPART_OK)
}

/// Makes a handle and stores it in `out`.
pub fn create<T>(
    out: Option<&mut std::mem::MaybeUninit<*mut T>>,
    make: impl FnOnce() -> Result<T>,
) -> optpart_status {
    status(contain(|| {
        let out = out.ok_or(Error::Argument)?;
        memory::check_headroom()?;
        out.write(Box::into_raw(Box::new(make()?)));
        Ok(())
    }))
}

/// # Safety
/// Unless `length` is 0 or `data` is NULL, `data` points to `length` values that outlive the call.
pub unsafe fn slice<'a, T>(data: *const T, length: usize) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    if data.is_null() || !data.is_aligned() || length > isize::MAX as usize / size_of::<T>() {
        return Err(Error::Argument);
    }
    // SAFETY: the pointer is usable and the caller vouches for the length.
    Ok(unsafe { std::slice::from_raw_parts(data, length) })
}

/// The member of `all` whose number is `number`.
pub fn member<T: Copy>(all: &[T], number: c_int) -> Result<T> {
    usize::try_from(number).ok().and_then(|index| all.get(index)).copied().ok_or(Error::UnknownEnum)
}

/// A callback's `user` pointer.
#[derive(Clone, Copy)]
pub struct User(*mut libc::c_void);

// SAFETY: the library never reads through the pointer, and the header tells hosts that set
// THREADS that their measure callback runs concurrently.
unsafe impl Sync for User {}

impl User {
    pub fn new(pointer: *mut libc::c_void) -> Self {
        Self(pointer)
    }

    pub fn pointer(self) -> *mut libc::c_void {
        self.0
    }
}
