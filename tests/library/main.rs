//! The Rust API against independent answers. WebAssembly cannot choose tests as it runs, so it is
//! built with only the quicker ones.

#[path = "../common/block_costs.rs"]
mod block_costs;
#[path = "../common/containers.rs"]
mod containers;
#[path = "../common/data.rs"]
mod data;
#[path = "../common/families.rs"]
mod families;
#[path = "../common/gifs.rs"]
mod gifs;
#[path = "../common/sampling.rs"]
mod sampling;
#[path = "../common/stock.rs"]
mod stock;

#[cfg(not(target_family = "wasm"))]
#[path = "../common/de_bruijn.rs"]
mod de_bruijn;
#[cfg(not(target_family = "wasm"))]
#[path = "../common/list_costs.rs"]
mod list_costs;

#[cfg(not(target_family = "wasm"))]
mod bwt_pages;
#[cfg(not(target_family = "wasm"))]
mod costs;
mod digests;
mod encode;
mod encode_control;
#[cfg(not(target_family = "wasm"))]
mod entropy;
#[cfg(not(target_family = "wasm"))]
mod formats;
mod gif;
#[cfg(not(target_family = "wasm"))]
mod lengths;
mod lz;
#[cfg(feature = "dev")]
mod measure;
#[cfg(not(target_family = "wasm"))]
mod order;
#[cfg(not(target_family = "wasm"))]
mod parameters;
mod past_4_gib;
mod plan_digests;
mod planning;
mod recut;
#[cfg(not(target_family = "wasm"))]
mod scratch;
#[cfg(not(target_family = "wasm"))]
mod short_streams;
mod simd;
mod stream;
mod streaming;
mod tokens;
