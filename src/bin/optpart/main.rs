//! optpart: shows where the planner would cut a file, and puts archives in a better order.

mod failure;
mod order;
mod plan;
mod size;
mod tar_reader;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Plan cuts, and order archives, for stock compressors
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
    /// Put a tar's members, or a list of files, in an order that compresses better
    Order(order::Request),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Plan(request) => plan::run(&request),
        Command::Order(request) => order::run(&request),
    };
    outcome.map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("optpart: {error}");
        ExitCode::FAILURE
    })
}
