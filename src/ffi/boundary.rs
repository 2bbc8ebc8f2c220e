//! What every entry point does with what C hands it.

use super::types::{OPTPART_DOES_NOT_FIT, OPTPART_OK, optpart_status, optpart_write_fn};
use crate::base::error::{Error, Result};
use crate::base::memory;
use std::cell::UnsafeCell;
use std::ffi::{c_int, c_void};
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
        if let Err(error @ (Error::Internal | Error::Memory)) = outcome {
            inner.fail(error);
        }
        self.busy.store(false, Ordering::Release);
        outcome
    }
}

/// The one place where panics stop.
pub fn contain<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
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
        out.write(Box::into_raw(memory::boxed(make()?)?));
        Ok(())
    }))
}

/// Frees a handle, unless a call is using it.
///
/// # Safety
/// `handle` is NULL, or came from [`create`] and has not been freed.
pub unsafe fn destroy<T>(handle: *mut T, is_busy: impl FnOnce(&T) -> bool) {
    // SAFETY: the caller vouches for the pointer, and no call is using it.
    unsafe {
        if handle.as_ref().is_some_and(|handle| !is_busy(handle)) {
            drop(Box::from_raw(handle));
        }
    }
}

pub type Write = Box<dyn FnMut(&[u8]) -> Result<()>>;

/// # Safety
/// `write` may be called with `user` for as long as the result lives.
pub unsafe fn writer(write: optpart_write_fn, user: *mut c_void) -> Result<Write> {
    let write = write.ok_or(Error::NoCallback)?;
    Ok(memory::boxed(move |bytes: &[u8]| {
        // SAFETY: the caller vouches for the function, and the bytes outlive the call.
        match unsafe { write(user, bytes.as_ptr(), bytes.len()) } {
            0 => Ok(()),
            _ => Err(Error::Callback),
        }
    })?)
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

/// What a measure or cost callback has returned. `None` is a block that does not fit.
#[inline]
pub fn size_or_failure(returned: i64) -> Result<Option<u64>> {
    match returned {
        OPTPART_DOES_NOT_FIT => Ok(None),
        size => u64::try_from(size).map(Some).map_err(|_| Error::Callback),
    }
}

/// A number that does not fit is beyond every limit, and so is refused later.
pub fn narrowed(number: u64) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

/// The member of `all` whose number is `number`.
pub fn member<T: Copy>(all: &[T], number: c_int) -> Result<T> {
    usize::try_from(number).ok().and_then(|index| all.get(index)).copied().ok_or(Error::UnknownEnum)
}

/// A callback's `user` pointer.
#[derive(Clone, Copy)]
pub struct User(*mut c_void);

// SAFETY: the library never reads through the pointer, and the header tells hosts that set
// THREADS that their measure callback runs concurrently.
unsafe impl Sync for User {}
// SAFETY: likewise, and the header says which callbacks may run on another thread.
unsafe impl Send for User {}

impl User {
    pub fn new(pointer: *mut c_void) -> Self {
        Self(pointer)
    }

    pub fn pointer(self) -> *mut c_void {
        self.0
    }
}
