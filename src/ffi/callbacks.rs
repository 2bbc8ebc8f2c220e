//! The host's callbacks, in the forms that the Rust API takes.

use super::types::optpart_write_fn;
use crate::base::error::{Error, Result};
use crate::base::memory;
use std::ffi::c_void;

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
