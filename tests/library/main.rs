//! The Rust API against independent answers.

#[path = "../common/data.rs"]
mod data;
#[path = "../common/families.rs"]
mod families;
#[path = "../common/stock.rs"]
mod stock;

#[path = "../common/de_bruijn.rs"]
mod de_bruijn;

mod bwt_pages;
mod encode;
mod encode_control;
mod entropy;
mod lz;
mod measure;
mod order;
mod planning;
mod recut;
mod scratch;
mod short_streams;
mod streaming;
mod tokens;
