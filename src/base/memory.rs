//! Allocation that fails with an error instead of aborting the host. The library allocates only
//! through these, however small the amount, or pushes into capacity that these have reserved.

use crate::base::error::{Error, Result};
pub use optpart_partition::memory::*;
use std::fmt;

pub fn boxed<T>(value: T) -> Result<Box<T>> {
    trybox::or_drop(value).map_err(|_| Error::Memory)
}

/// Like `to_string`.
pub fn text(value: impl fmt::Display) -> Result<String> {
    struct Growing(String);
    impl fmt::Write for Growing {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.0.try_reserve(piece.len()).map_err(|_| fmt::Error)?;
            self.0.write_str(piece)
        }
    }
    let mut text = Growing(String::new());
    fmt::write(&mut text, format_args!("{value}")).map_err(|_| Error::Memory)?;
    Ok(text.0)
}

/// Pages that are never written to take no memory.
pub fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(length).map_err(|()| Error::Memory)
}

/// Like [`zeroed`], for one large value.
pub fn zeroed_box<T: bytemuck::Zeroable>() -> Result<Box<T>> {
    bytemuck::try_zeroed_box().map_err(|()| Error::Memory)
}
