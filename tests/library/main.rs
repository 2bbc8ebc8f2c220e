//! The Rust API against independent answers.

#[path = "../common/containers.rs"]
mod containers;
#[path = "../common/data.rs"]
mod data;
#[path = "../common/families.rs"]
mod families;
#[path = "../common/stock.rs"]
mod stock;

#[path = "../common/de_bruijn.rs"]
mod de_bruijn;

#[cfg(not(target_family = "wasm"))]
mod bwt_pages;
mod digests;
mod encode;
mod encode_control;
mod entropy;
mod lz;
mod measure;
mod order;
mod past_4_gib;
mod planning;
mod recut;
mod scratch;
mod short_streams;
mod simd;
mod streaming;
mod tokens;
