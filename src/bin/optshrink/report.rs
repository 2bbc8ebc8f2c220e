//! A line for each file and a total, or the same as JSON.

use crate::common::output;
use crate::common::text::{cause, plain};
use crate::options::Options;
use crate::progress::Progress;
use crate::rewriting::{Outcome, Verdict};
use std::fmt::Arguments;
use std::io::{self, IsTerminal, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

const JSON_START: &str = "{\n  \"files\": [";

pub struct Report<'a> {
    options: &'a Options,
    program: &'a str,
    progress: Progress,
    total: Mutex<Total>,
}

#[derive(Default)]
struct Total {
    before: u64,
    after: u64,
    files: usize,
    shrunk: usize,
    left_alone: usize,
    failed: usize,
    /// The first error in printing. The files are shrunk all the same.
    print_error: Option<io::Error>,
}

impl<'a> Report<'a> {
    pub fn new(options: &'a Options, program: &'a str) -> Self {
        // The rest of a pipeline may be writing to the same terminal.
        let feeds_pipeline = options.to_stdout && !options.dry_run && !is_stdout_a_file();
        let progress = Progress::new(options.quiet || feeds_pipeline);
        Self { options, program, progress, total: Mutex::default() }
    }

    pub fn show_progress(&self, done: u64, total: u64) {
        let (program, percent) = (self.program, 100 * u128::from(done) / u128::from(total.max(1)));
        self.progress.show(|| format!("{program}: {:.1} MB, {percent}%", done as f64 / 1e6));
    }

    pub fn pass_over(&self, path: &Path) {
        if self.options.verbose {
            self.say(format_args!("{}: passed over", plain(path)));
        }
    }

    pub fn add(&self, path: &Path, outcome: &Outcome) {
        let Outcome { verdict, before, after, streams, ref reason } = *outcome;
        let total = &mut *self.total.lock().unwrap_or_else(PoisonError::into_inner);
        let (name, why) = (plain(path), reason.as_deref().unwrap_or_default());
        let status = match verdict {
            Verdict::NoGain => "unchanged",
            Verdict::Shrunk => {
                total.shrunk += 1;
                "shrunk"
            }
            Verdict::LeftAlone => {
                total.left_alone += 1;
                if !self.options.quiet {
                    self.say(format_args!("{name}: {why} -- left alone"));
                }
                "left_alone"
            }
            Verdict::OtherKind | Verdict::Failed => {
                total.failed += 1;
                self.say(format_args!("{name}: {why}"));
                "failed"
            }
        };
        if self.options.json {
            let (start, file) =
                (if total.files > 0 { "," } else { JSON_START }, json(path.as_os_str().as_bytes()));
            let reason = reason.as_ref().map_or("null".into(), |reason| json(reason.as_bytes()));
            let sizes = format!("\"before\": {before}, \"after\": {after}");
            let object = format!(
                "\"file\": {file}, \"status\": \"{status}\", {sizes}, \"reason\": {reason}"
            );
            self.print(total, &format!("{start}\n    {{{object}}}"));
        } else if reason.is_none() {
            let unchanged = if verdict == Verdict::NoGain { " (unchanged)" } else { "" };
            let streams =
                if self.options.verbose { format!(" (streams: {streams})") } else { String::new() };
            self.print_line(total, (before, after), &format!("{name}{unchanged}{streams}"));
        }
        (total.before, total.after, total.files) =
            (total.before + before, total.after + after, total.files + 1);
    }

    /// Gives the exit status: 1 after any failure, or else 2 if a file was left alone.
    pub fn finish(&self) -> Result<u8, String> {
        let total = &mut *self.total.lock().unwrap_or_else(PoisonError::into_inner);
        let (Total { before, after, files, shrunk, .. }, dry_run) = (&*total, self.options.dry_run);
        self.progress.erase();
        if self.options.json {
            let start = if *files > 0 { "" } else { JSON_START };
            let fields =
                format!("\"before\": {before},\n  \"after\": {after},\n  \"dry_run\": {dry_run}");
            self.print(total, &format!("{start}\n  ],\n  {fields}\n}}\n"));
        } else {
            let text = format!(
                "total: {shrunk} of {files} {}",
                if dry_run { "would shrink" } else { "shrunk" }
            );
            self.print_line(total, (*before, *after), &text);
        }
        match &total.print_error {
            Some(error) => Err(format!("stdout: {}", cause(error))),
            None if total.failed > 0 => Ok(1),
            None => Ok(if total.left_alone > 0 { 2 } else { 0 }),
        }
    }

    fn say(&self, message: Arguments) {
        self.progress.erase();
        _ = io::stderr().write_all(format!("{}: {message}\n", self.program).as_bytes());
    }

    /// Where standard output has the file itself, the line goes to standard error, and only with -v.
    fn print_line(&self, total: &mut Total, (before, after): (u64, u64), text: &str) {
        let percent = 100.0 * (before - after) as f64 / before.max(1) as f64;
        let line = format!("{before:12} -> {after:12} {percent:6.2}%  {text}\n");
        let is_stdout_taken = self.options.to_stdout && !self.options.dry_run;
        if is_stdout_taken && self.options.verbose {
            self.progress.erase();
            _ = io::stderr().write_all(line.as_bytes());
        } else if !is_stdout_taken && !self.options.quiet {
            self.print(total, &line);
        }
    }

    fn print(&self, total: &mut Total, text: &str) {
        self.progress.erase();
        if let Err(error) = print(text) {
            total.print_error.get_or_insert(error);
        }
    }
}

pub fn print(text: &str) -> io::Result<()> {
    let mut out = output::standard()?;
    out.write_all(text.as_bytes())?;
    output::close(out)
}

fn is_stdout_a_file() -> bool {
    use rustix::fs::{FileType, fstat};
    let kind = fstat(io::stdout()).map(|status| FileType::from_raw_mode(status.st_mode));
    !io::stdout().is_terminal() && !matches!(kind, Err(_) | Ok(FileType::Fifo | FileType::Socket))
}

/// A JSON string, with U+FFFD for each byte that is not UTF-8.
fn json(text: &[u8]) -> String {
    let chunks = text.utf8_chunks();
    let valid =
        chunks.map(|chunk| chunk.valid().to_owned() + &"\u{fffd}".repeat(chunk.invalid().len()));
    serde_json::Value::String(valid.collect()).to_string()
}
