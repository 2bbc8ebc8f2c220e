//! What all the Rust tools share: how they write files, and how they show names.

pub mod output;
pub mod partial;
pub mod replacement;
pub mod text;
