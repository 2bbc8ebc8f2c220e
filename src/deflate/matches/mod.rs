//! Finds deflate's matches. Nothing here knows a block's codes.
//!
//! As in zlib, positions are kept in hash chains: `head` has the latest position for each hash, and
//! `prev` leads from each position to the one before with the same hash. Unlike zlib, there is a set
//! of chains for each of several hash lengths. So the nearest match of at least 3, 5 or 8 bytes is one
//! look-up each, with no search. At the last `abcde` here,
//!
//! ```text
//! position  0        9    14
//! text      abcde....abc..abcdefgh
//! ```
//!
//! `prev` for hash length 3 gives position 9, and for hash length 5 position 0. The match table then
//! lists both: 3 bytes at distance 5, and 5 bytes at distance 14.
//!
//! To beat those 5 bytes, a match must also have the `f` at which they end. So the search for longer
//! matches walks the chain of `bcdef`, the n-gram that ends with the failing byte. In runs and short
//! periods that chain is short, where that of the match's start would hold every position.
//!
//! As in zlib's `trees.c`, a `dist` is a distance minus one, which fits in 15 bits.

mod candidate;
mod chain_store;
pub mod dense;
mod hash_chains;
pub mod lazy;
pub mod nearest;
mod params;
pub mod per_code;
pub mod sparse;
mod table;
mod text;

pub use chain_store::{ChainStore, LentChains, TWO_HASH_LENGTHS};
pub use hash_chains::{ChainState, HashChains, MOST_AHEAD};
pub use params::SearchParams;
pub use table::{Match, SLOTS, Skip, Table};
pub use text::Text;
