//! Any calls of zlib's API get the answers that zlib gives. The checks are those of the seeded test.
#![no_main]

// The C code calls the library.
use optpart as _;

unsafe extern "C" {
    fn run_calls(bytes: *const u8, length: usize);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // SAFETY: the bytes outlive the call.
    unsafe { run_calls(data.as_ptr(), data.len()) }
});
