//! Tells a compressor where to end its blocks. You say what a block costs, and it finds the cuts whose
//! costs add up to the least, or provably near it. The format stays as it is, so every decoder still reads
//! the output.
//!
//! - [`Partitioner`] cuts a list into blocks under the caller's own cost. The crate `optpart-partition`
//!   has it alone, with no dependencies. [`RangeMax`], [`RangeMin`] and [`RangeSum`] make such a cost quick.
//! - [`Planner`] streams input in and blocks out, priced by a [`Model`] or by the host's real
//!   compressor.
//! - [`Orderer`] finds an order in which items compress better.
//! - [`Encoder`] writes deflate, with its matches and its cuts chosen together.
//! - [`Recutter`] gives finished deflate better blocks, and [`Shrinker`] makes zip, PNG, GIF, gzip and zlib
//!   files smaller.
//!
//! C programs reach them all through `optpart.h`.
//!
//! ```
//! use optpart::{Model, Planner};
//!
//! let input = [[0; 5000], [1; 5000]].concat();
//! assert_eq!(Planner::new(Model::Arithmetic).cuts(&input)?, [5000, 10000]);
//! # Ok::<(), optpart::Error>(())
//! ```

#![cfg_attr(feature = "internals", allow(missing_docs))]
#![cfg_attr(any(test, feature = "rust-only"), allow(dead_code))]

mod base;
mod deflate;
// With exported functions, the program of unit tests would have to compile the whole library again.
#[cfg(all(not(test), any(feature = "tools", not(feature = "rust-only"))))]
mod ffi;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod order;
mod planner;
mod shrink;

pub use deflate::encode::{EncodeStats, Encoder, Flush, Strategy};
pub use deflate::format::Token;
pub use deflate::format::framing::Framing;
pub use deflate::recut::{RecutStats, Recutter};
pub use deflate::stream::{FlushMode, Stream};
#[doc(inline)]
pub use optpart_partition::{
    Bounds, CostWindows, Error, Method, Model, Param, PartitionStats, Partitioner, RangeMax,
    RangeMin, RangeSum,
};
pub use order::{OrderSizes, OrderStats, Orderer};
pub use planner::Planner;
pub use planner::host::{Block, Stats};
pub use planner::view::Span;
pub use shrink::{Refusal, ShrinkStats, Shrinker};
