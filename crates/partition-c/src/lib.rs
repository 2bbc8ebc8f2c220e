//! The C functions of the partitioner, and what all of liboptpart's C functions share. cbindgen turns the
//! comments here into `optpart_partition.h`.
//!
//! It is a crate of its own so that `optpart-partition` has no `unsafe`, and so that a Rust library which
//! uses the partitioner does not export these functions. Its Rust items may change in any release.
#![no_std]
#![allow(non_camel_case_types)]

extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

pub mod boundary;
mod library;
mod partitioner;
