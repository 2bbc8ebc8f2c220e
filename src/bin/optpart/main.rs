//! optpart: shows where the planner would cut a file, puts archives in a better order, and runs other
//! programs on our encoder.
#![cfg_attr(not(unix), no_main)]

#[cfg(unix)]
mod command;
#[cfg(unix)]
#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod failure;
#[cfg(unix)]
mod order;
#[cfg(unix)]
mod plan;
#[cfg(unix)]
#[path = "../common/progress.rs"]
mod progress;
#[cfg(unix)]
mod run;
#[cfg(unix)]
mod size;
#[cfg(unix)]
mod tar_reader;

#[cfg(unix)]
use command::main;

#[cfg(not(unix))]
#[path = "../common/unix_only.rs"]
mod unix_only;
