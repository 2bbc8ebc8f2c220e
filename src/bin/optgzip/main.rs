//! optgzip is the C program in c-examples/optgzip. This links it, so that Cargo can install it, and lends
//! it the guards that it shares with optshrink.
#![no_main]

#[cfg(unix)]
use {libdeflate_sys as _, libz_sys as _};

// This comes first, since it needs the common C code that `common` links.
#[cfg(unix)]
#[allow(unsafe_code)]
#[link(name = "optgzip_c", kind = "static")]
unsafe extern "C" {}

#[cfg(unix)]
#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod exports;
#[cfg(unix)]
#[path = "../rewriting/mod.rs"]
mod rewriting;

#[cfg(not(unix))]
#[path = "../common/unix_only.rs"]
mod unix_only;
