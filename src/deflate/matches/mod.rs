//! Finds deflate's matches. Nothing here knows what they cost.
//!
//! Every finder works from [`Links`]: for grams of several lengths, how far back each position's
//! gram last occurred. The nearest match of each length is then one look-up, with no search and no
//! branch, and following links gives the farther ones.

mod candidate;
mod failing_byte;
pub mod greedy;
mod hash_chains;
pub mod nearest;
pub mod per_code;
mod table;
mod text;

pub use hash_chains::Links;
pub use table::{Match, Table};
pub use text::Text;
