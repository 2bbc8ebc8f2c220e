//! The `DEFLATE` model: what the tokens between two places in the input cost as one block.

pub mod parse;
mod spans;

pub use spans::{Parse, TokenCosts};
