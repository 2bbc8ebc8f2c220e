//! optshrink: makes zip, PNG, GIF, gzip and zlib files smaller by changing only their compressed bytes.
#![no_main]

#[cfg(unix)]
mod command;
#[cfg(unix)]
#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod entry;
#[cfg(unix)]
mod options;
#[cfg(unix)]
mod pool;
#[cfg(unix)]
#[path = "../common/progress.rs"]
mod progress;
#[cfg(unix)]
mod report;
#[cfg(unix)]
#[path = "../rewriting/mod.rs"]
mod rewriting;
#[cfg(unix)]
mod tasks;

#[cfg(not(unix))]
#[path = "../common/unix_only.rs"]
mod unix_only;
