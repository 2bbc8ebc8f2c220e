#![doc = include_str!("../README.md")]
#![cfg_attr(not(test), no_std)]

extern crate alloc;

// The hidden modules are for liboptpart's other crates, which depend on this exact version. Their items
// may change in any release.
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod params;
#[doc(hidden)]
pub mod partitioner;
#[doc(hidden)]
pub mod search;

mod ranges;

#[doc(inline)]
pub use {
    error::Error,
    params::{Bounds, Method, Model, Param},
    partitioner::{CostWindows, PartitionStats, Partitioner},
    ranges::{RangeMax, RangeMin, RangeSum},
};
