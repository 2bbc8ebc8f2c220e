//! `optpart plan`: plans a file with one of the models, and prints the cuts and the predicted saving.

mod arguments;
mod marks;
mod planning;
mod svg;
mod text;
mod unplanned;

use crate::common::output;
use crate::failure::{Failure, about, after_printing};
use arguments::Format;
pub use arguments::Request;
use std::io::BufWriter;

pub fn run(request: &Request) -> Result<(), Failure> {
    let plan = planning::plan(request).map_err(about(&request.file))?;
    let mut out = BufWriter::new(output::standard().map_err(about("stdout".as_ref()))?);
    let written = match request.format() {
        Format::Table => text::table(&plan, &mut out),
        Format::Json => text::json(&plan, &mut out),
        Format::Svg => svg::strip(&plan, &mut out),
        Format::Sizes => text::sizes(&plan, &mut out),
    };
    after_printing(written.and_then(|()| output::close(out.into_inner()?)))
}
