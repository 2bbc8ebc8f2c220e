//! Orders, cuts and encodes input so that it comes out smaller, in formats that every stock decoder
//! still reads.
//!
//! - [`Partitioner`] cuts a list into blocks under the caller's own cost.
//! - [`Planner`] streams input in and blocks out, priced by a [`Model`] or by the host's real
//!   compressor.
//! - [`Orderer`] finds an order in which items compress better.
//! - [`Encoder`] writes deflate, with its matches and its cuts chosen together.
//! - [`Recutter`] gives finished deflate better blocks, and [`Shrinker`] makes zip, PNG, gzip and zlib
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
#![cfg_attr(feature = "rust-only", allow(dead_code))]

mod base;
mod deflate;
#[cfg(any(feature = "tools", not(feature = "rust-only")))]
mod ffi;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod order;
mod planner;
mod search;
mod shrink;

pub use base::error::Error;
pub use base::params::{Bounds, Method, Model, Param};
pub use deflate::encode::{EncodeStats, Encoder, Flush, Strategy};
pub use deflate::format::Token;
pub use deflate::format::framing::Framing;
pub use deflate::recut::{RecutStats, Recutter};
pub use deflate::stream::{FlushMode, Stream};
pub use order::{OrderSizes, OrderStats, Orderer};
pub use planner::Planner;
pub use planner::host::{Block, Stats};
pub use planner::partitioner::{CostWindows, PartitionStats, Partitioner};
pub use planner::view::Span;
pub use shrink::{Refusal, ShrinkStats, Shrinker};
