//! optpart: shows where the planner would cut a file, and what it predicts that would save.

mod arguments;
mod marks;
mod plan;
mod svg;
mod text;
mod unplanned;

use arguments::{Arguments, Command, Format};
use clap::Parser;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;

type Failure = Box<dyn std::error::Error>;

fn run() -> Result<(), Failure> {
    let Command::Plan(request) = Arguments::parse().command;
    let plan =
        plan::plan(&request).map_err(|error| format!("{}: {error}", request.file.display()))?;
    let mut out = BufWriter::new(io::stdout().lock());
    let written = match request.format() {
        Format::Table => text::table(&plan, &mut out),
        Format::Json => text::json(&plan, &mut out),
        Format::Svg => svg::strip(&plan, &mut out),
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("stdout: {error}").into())
        }
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    run().map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("optpart: {error}");
        ExitCode::FAILURE
    })
}
