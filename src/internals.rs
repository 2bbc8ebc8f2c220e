//! Parts of the library for its own tests and benchmarks. Nothing here is stable.

pub use crate::cost::bwt_pages::{Method, windows as page_windows};
pub use crate::cost::deflate::Histograms;
pub use crate::cost::deflate::parse::parse;
pub use crate::cost::entropy::{Formula, byte_windows, symbol_windows};
pub use crate::search::exact::exact;
pub use crate::search::windows::Windows;
pub use crate::search::{BIT, Nodes, Sites};

pub mod simd {
    pub use crate::simd::*;
}

/// The formula of `model` with these settings, ready for blocks of up to `longest` symbols.
pub fn formula(
    model: crate::Model,
    params: &[(crate::Param, i64)],
    longest: usize,
) -> Result<Formula, crate::Error> {
    let mut config = crate::params::Config::new(model);
    params.iter().try_for_each(|&(param, value)| config.set(param, value))?;
    let mut formula = Formula::new(&config.settings()?);
    formula.prepare(longest)?;
    Ok(formula)
}

/// Whether every table of a valid deflate stream keeps to the limits that all decoders accept.
pub fn is_portable(stream: &[u8]) -> bool {
    let mut reader = crate::deflate::reader::Reader::new();
    while let Ok(start) = reader.start_block(stream) {
        while reader.read_tokens(stream, &mut Vec::new(), 4096) == Ok(false) {}
        if start.last || !start.portable {
            return start.portable;
        }
    }
    false
}
