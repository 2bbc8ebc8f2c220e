//! What every entry point does with what C hands it.

use alloc::boxed::Box;
use core::alloc::Layout;
use core::cell::UnsafeCell;
use core::ffi::c_int;
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicBool, Ordering};
use optpart_partition::error::{Error, Result};

/// `OPTPART_OK`, or one of the `OPTPART_ERROR_` numbers.
pub type optpart_status = c_int;

// The header's own text, in cbindgen.toml, defines these two.
pub const OPTPART_OK: optpart_status = 0;
pub const OPTPART_DOES_NOT_FIT: i64 = i64::MAX;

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

/// The one place where panics stop. Without the standard library they never get here, but abort.
pub fn contain<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    #[cfg(feature = "std")]
    return std::panic::catch_unwind(core::panic::AssertUnwindSafe(work))
        .unwrap_or(Err(Error::Internal));
    #[cfg(not(feature = "std"))]
    work()
}

pub fn status(outcome: Result<()>) -> optpart_status {
    outcome.map_or_else(|error| error as optpart_status, |()| OPTPART_OK)
}

/// Makes a handle and stores it in `out`.
pub fn create<T>(
    out: Option<&mut MaybeUninit<*mut T>>,
    make: impl FnOnce() -> Result<T>,
) -> optpart_status {
    status(contain(|| {
        let (out, handle) = (out.ok_or(Error::Argument)?, make()?);
        const { assert!(size_of::<T>() > 0) };
        // `Box::new` would abort if memory has run out.
        // SAFETY: the size is not 0.
        let memory = unsafe { alloc::alloc::alloc(Layout::new::<T>()) }.cast::<MaybeUninit<T>>();
        // SAFETY: the memory is NULL, or new and laid out for a `T`.
        let memory = unsafe { memory.as_mut() }.ok_or(Error::Memory)?;
        out.write(memory.write(handle));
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
    Ok(unsafe { core::slice::from_raw_parts(data, length) })
}

/// What a measure or cost callback has returned. `None` is a block that does not fit.
#[inline]
pub fn size_or_failure(returned: i64) -> Result<Option<u64>> {
    match returned {
        OPTPART_DOES_NOT_FIT => Ok(None),
        size => u64::try_from(size).map(Some).map_err(|_| Error::Callback),
    }
}

/// A number that does not fit in a `usize` is beyond every limit, and so is refused later.
pub fn narrowed(number: u64) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

/// The member of `all` whose number is `number`.
pub fn member<T: Copy>(all: &[T], number: c_int) -> Result<T> {
    usize::try_from(number).ok().and_then(|index| all.get(index)).copied().ok_or(Error::UnknownEnum)
}

#[test]
#[cfg(all(feature = "std", panic = "unwind"))]
fn a_panic_becomes_an_error_that_the_handle_keeps() {
    struct Handle(Option<Error>);
    impl Fallible for Handle {
        fn fail(&mut self, error: Error) {
            self.0 = Some(error);
        }
    }
    let guarded = Guarded::new(Handle(None));
    assert_eq!(guarded.enter(|_| -> Result<()> { panic!("a bug") }), Err(Error::Internal));
    assert_eq!(guarded.enter(|handle| Ok(handle.0)), Ok(Some(Error::Internal)));
}
