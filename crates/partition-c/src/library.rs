//! The library's version, and the text of each status.

use crate::boundary::{OPTPART_OK, member, optpart_status};
use core::ffi::c_char;
use optpart_partition::error::Error;

/// The library's version as major * 10000 + minor * 100 + patch, to compare with
/// `OPTPART_VERSION_NUMBER`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_version_number() -> u32 {
    let parts = [
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ];
    parts.iter().fold(0, |number, part| 100 * number + part.parse().unwrap_or(0))
}

/// The library's version as static text, such as "1.4.0".
#[unsafe(no_mangle)]
pub extern "C" fn optpart_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// What a status means, as static text. Never NULL, whatever the number.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_strerror(status: optpart_status) -> *const c_char {
    let known = member(&Error::MESSAGES, status.wrapping_sub(1)).map(|(_, message)| message);
    known.unwrap_or(if status == OPTPART_OK { c"success" } else { c"unknown status" }).as_ptr()
}
