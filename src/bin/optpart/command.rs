//! Chooses the subcommand, and reports its failure.

use crate::{order, plan, run};
use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Plan cuts, order archives, and stand in for zlib
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show where a file would be cut, and the predicted saving
    Plan(plan::Request),
    /// Put a tar's members, a list of files or a squashfs image's files in an order that compresses better
    Order(order::Request),
    /// Run a program with its calls of zlib's deflate going to our encoder
    Run(run::Request),
}

pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Plan(request) => plan::run(&request),
        Command::Order(request) => order::run(&request),
        Command::Run(request) => return run::run(&request),
    };
    outcome.map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("optpart: {error}");
        ExitCode::FAILURE
    })
}
