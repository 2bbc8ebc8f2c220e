//! The Rust API against independent answers.

#[path = "../common/data.rs"]
mod data;
#[path = "../common/stock.rs"]
mod stock;

mod bwt_pages;
mod entropy;
mod measure;
mod planning;
mod recut;
mod scratch;
mod streaming;
mod tokens;
