//! The program starts as the C tools do. Rust's own start would ignore SIGPIPE, so that a closed pipe no
//! longer ended the program quietly.
#![allow(unsafe_code)]

use std::ffi::{CStr, OsStr, c_char, c_int};
use std::os::unix::ffi::OsStrExt;

// These are in c-examples/common, which `partial` links.
unsafe extern "C" {
    fn report_start(program: *const c_char);
    safe fn keep_freed_memory();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, words: *const *const c_char) -> c_int {
    // SAFETY: the system passes this many C strings and then a null pointer, and all of them last.
    let arguments = unsafe {
        report_start(*words);
        let words = std::slice::from_raw_parts(words, count as usize);
        words
            .iter()
            .map(|&word| OsStr::from_bytes(CStr::from_ptr(word).to_bytes()).into())
            .collect()
    };
    keep_freed_memory();
    crate::common::partial::catch_signals();
    crate::command::run(arguments).into()
}
