//! A line on the terminal that shows how far long work has come.

use rustix::process::getpgrp;
use rustix::termios::tcgetpgrp;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The bytes that all threads have done. It has a lock, since some 32-bit CPUs have no 64-bit atomics.
#[derive(Default)]
pub struct BytesDone(Mutex<u64>);

impl BytesDone {
    /// Returns the new total. The sum wraps, so adding a wrapped difference can lower it.
    pub fn add(&self, more: u64) -> u64 {
        let mut total = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *total = total.wrapping_add(more);
        *total
    }
}

/// `None` if no line is wanted.
pub struct Progress(Option<Mutex<Line>>);

struct Line {
    due: Instant,
    width: usize,
}

impl Progress {
    /// The line appears after a second.
    pub fn new(quiet: bool) -> Self {
        let line = Line { due: Instant::now() + Duration::from_secs(1), width: 0 };
        Self((!quiet && io::stderr().is_terminal()).then_some(line.into()))
    }

    pub fn show(&self, text: impl FnOnce() -> String) {
        let line = self.0.as_ref().and_then(|line| line.try_lock().ok());
        if let Some(mut line) = line.filter(|line| line.due <= Instant::now()) {
            line.due = Instant::now() + Duration::from_millis(250);
            // A job in the background does not write over what the user is doing.
            if tcgetpgrp(io::stderr()).is_ok_and(|foreground| foreground != getpgrp()) {
                return;
            }
            let text = text();
            eprint!("\r{text:0$}", std::mem::replace(&mut line.width, text.len()));
        }
    }

    pub fn erase(&self) {
        let line = self.0.as_ref().and_then(|line| line.lock().ok());
        if let Some(mut line) = line.filter(|line| line.width > 0) {
            eprint!("\r{:1$}\r", "", std::mem::take(&mut line.width));
        }
    }
}
