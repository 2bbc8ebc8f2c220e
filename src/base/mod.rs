//! What every other part builds on. Nothing here knows a format or a search.

pub mod escaped;
pub mod memory;
pub mod simd;
pub mod sketch;
pub mod system;
pub mod workers;

pub use optpart_partition::{error, params};
