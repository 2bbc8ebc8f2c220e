//! Shrinks a user's file, in place or to standard output, and keeps all that its readers and its owner
//! rely on. `optshrink` and `optgzip --recut` share this.
//!
//! The library looks at what is in a file. The guards here look at what is around it: its name, its
//! links, and the signatures and checksums near it.

mod attributes;
mod checksum_list;
mod digest_names;
mod digests;
pub mod exclusions;
mod filter;
mod in_place;
mod outcome;
mod surroundings;
mod system;
mod text_file;

pub use filter::to_standard_output;
pub use in_place::{Input, Manner, in_place};
pub use outcome::{Outcome, Verdict};
pub use surroundings::Surroundings;
