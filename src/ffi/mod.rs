//! The C ABI: checks arguments, contains panics, and delegates to the safe API. cbindgen turns the
//! comments here into the header, which is the reference manual.
#![allow(unsafe_code, non_camel_case_types)]

mod boundary;
mod deflate;
mod library;
mod order;
mod partition;
mod planner;
mod recut;
mod shrink;
mod stream;
mod types;
