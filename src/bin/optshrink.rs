//! optshrink is the C program in c-examples/optshrink. This links it, so that Cargo can install it.
#![no_main]
#![allow(unsafe_code)]

use optpart as _;

#[link(name = "optshrink_c", kind = "static")]
unsafe extern "C" {}
