//! optbzip2 is the C program in c-examples/optbzip2. This links it, so that Cargo can install it.
#![no_main]
#![allow(unsafe_code)]

#[cfg(unix)]
use {bzip2_sys as _, optpart as _};

#[cfg(unix)]
#[link(name = "optbzip2_c", kind = "static")]
unsafe extern "C" {}
#[cfg(unix)]
#[link(name = "common_c", kind = "static")]
unsafe extern "C" {}

#[cfg(not(unix))]
#[path = "common/unix_only.rs"]
mod unix_only;
