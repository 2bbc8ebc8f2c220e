//! optgzip is the C program in c-examples/optgzip. This links it, so that Cargo can install it.
#![no_main]
#![allow(unsafe_code)]

use {libdeflate_sys as _, libz_sys as _, optpart as _};

#[link(name = "optgzip_c", kind = "static")]
unsafe extern "C" {}
