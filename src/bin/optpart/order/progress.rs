//! A line on the terminal that shows how far long work has come.

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

pub struct Progress {
    /// `None` if no line is wanted.
    due: Cell<Option<Instant>>,
    width: Cell<usize>,
}

impl Progress {
    /// The line appears after a second.
    pub fn new(quiet: bool) -> Self {
        let wanted = !quiet && io::stderr().is_terminal();
        Self {
            due: Cell::new(wanted.then(|| Instant::now() + Duration::from_secs(1))),
            width: Cell::new(0),
        }
    }

    pub fn show(&self, text: impl FnOnce() -> String) {
        if self.due.get().is_some_and(|due| due <= Instant::now()) {
            self.due.set(Some(Instant::now() + Duration::from_millis(250)));
            let text = text();
            eprint!("\r{text:0$}", self.width.replace(text.len()));
        }
    }

    pub fn erase(&self) {
        if self.width.get() > 0 {
            eprint!("\r{:1$}\r", "", self.width.replace(0));
        }
    }
}
