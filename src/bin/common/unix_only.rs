//! What each tool is on a system other than Unix. Cargo cannot leave a binary out for some targets, and a
//! binary that failed to compile would fail the library's build too.
#![allow(unsafe_code)]

#[unsafe(no_mangle)]
extern "C" fn main() -> std::ffi::c_int {
    eprintln!("{} runs only on Unix.", env!("CARGO_BIN_NAME"));
    1
}
