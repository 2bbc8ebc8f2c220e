//! The models: what a block costs. Nothing here knows about streaming.

pub mod bwt_pages;
pub mod bzip2;
pub mod change_points;
pub mod deflate;
pub mod entropy;
pub mod lz;
pub mod suffixes;
