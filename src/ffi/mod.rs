//! The C ABI: checks arguments, contains panics, and delegates to the safe API. cbindgen turns the
//! comments here into the header, which is the reference manual. The partitioner's functions, and the
//! checks that all functions share, are in the crate `optpart-partition-c`.
#![allow(unsafe_code, non_camel_case_types)]

mod bounds;
mod callbacks;
mod deflate;
mod order;
mod planner;
mod recut;
mod shrink;
mod stream;
mod types;
