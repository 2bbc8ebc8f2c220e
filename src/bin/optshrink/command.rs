//! One run of optshrink, from its arguments to its exit status.

use crate::common::text::{cause, plain};
use crate::options::{self, Options, Stop};
use crate::report::{self, Report};
use crate::tasks::Tasks;
use crate::{pool, rewriting};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::path::Path;

/// Gives the exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let called = arguments.first().and_then(|path| Path::new(path).file_name());
    let program = plain(called.map_or("optshrink".as_ref(), Path::new));
    let outcome = match options::parse(arguments, &program) {
        Ok(options) => shrink(&options, &program),
        Err(Stop::Print(text)) => {
            report::print(&text).map(|()| 0).map_err(|error| format!("stdout: {}", cause(error)))
        }
        Err(Stop::Misuse(why)) => {
            Err(format!("{why}\nTry `{program} --help' for more information."))
        }
    };
    outcome.unwrap_or_else(|why| {
        _ = writeln!(io::stderr(), "{program}: {why}");
        1
    })
}

fn shrink(options: &Options, program: &str) -> Result<u8, String> {
    let report = Report::new(options, program);
    if options.to_stdout {
        filter(options, &report)?;
    } else {
        pool::run(&Tasks::find(options, &report), options, &report)?;
    }
    report.finish()
}

fn filter(options: &Options, report: &Report) -> Result<(), String> {
    let (path, input) = match options.files[0].as_os_str() == "-" {
        true => (Path::new("stdin"), io::stdin().as_fd().try_clone_to_owned().map(File::from)),
        false => (&*options.files[0], File::open(&options.files[0])),
    };
    let name = plain(path);
    let input = input.map_err(|error| format!("{name}: {}", cause(error)))?;
    if !options.force && (input.is_terminal() || (!options.dry_run && io::stdout().is_terminal())) {
        return Err(
            "compressed data not read from or written to a terminal. Use -f to force it.".into()
        );
    }
    let mut shrinker = options.shrinker()?;
    shrinker.on_progress(|done, total| {
        report.show_progress(done, total);
        true
    });
    let outcome =
        rewriting::to_standard_output(&mut shrinker, (&input, &name), &[], options.dry_run)?;
    report.add(path, &outcome);
    Ok(())
}
