//! The command line, read as GNU's getopt reads it: a long option may be cut short, and files may come
//! between options.

use crate::common::text::{cause, plain};
use lexopt::Arg;
use optpart::{Model, Param, Shrinker};
use std::ffi::OsString;
use std::path::PathBuf;

/// Each thread takes memory, and past this many the parts that run on one set the pace.
const MOST_DEFAULT_THREADS: usize = 32;
/// With --recut, a stream is cut again until that gains no more.
const RECUT_PASSES: i64 = 100;

const HELP: &str = "\
Make zip, wheel, jar, Office, PNG, GIF, gzip and zlib FILEs smaller, in place.
Only the compressed bytes change.
  -1 .. -12           faster .. smaller; default 12
      --effort=1..9   how hard to search at that level; default 5
      --recut         keep the matches, and choose only the blocks: fast
      --repack        in zips, also deflate stored entries and drop descriptors
      --drop-flushes  let gzip and zlib files lose their flush points
      --deferred-clear  let GIFs keep a full table, which some decoders fail on
  -r, --recursive     go into directories, and pass over other kinds of file
      --exclude=GLOB  pass over the files and directories that match
  -c, --stdout        write one FILE, or stdin, to stdout and keep it
      --dry-run       report the savings and change nothing
  -f, --force         even where something may depend on the file's bytes
  -p, --processes=N   use N threads; default all cores
      --json          report as JSON
  -q, --quiet         print only errors
  -v, --verbose       count streams, and name the files passed over
  -h, --help          this text          -V, --version  the version
";

/// Each option's long name, and its letter if it has one.
const NAMES: [(&str, Option<char>); 16] = [
    ("deferred-clear", None),
    ("drop-flushes", None),
    ("dry-run", None),
    ("effort", None),
    ("exclude", None),
    ("force", Some('f')),
    ("help", Some('h')),
    ("json", None),
    ("processes", Some('p')),
    ("quiet", Some('q')),
    ("recursive", Some('r')),
    ("recut", None),
    ("repack", None),
    ("stdout", Some('c')),
    ("verbose", Some('v')),
    ("version", Some('V')),
];

#[derive(Default)]
pub struct Options {
    level: usize,
    effort: usize,
    pub threads: usize,
    recut: bool,
    repack: bool,
    drop_flushes: bool,
    deferred_clear: bool,
    pub recursive: bool,
    pub to_stdout: bool,
    pub force: bool,
    pub quiet: bool,
    pub verbose: bool,
    pub dry_run: bool,
    pub json: bool,
    pub files: Vec<PathBuf>,
    pub excluded: Vec<OsString>,
}

/// Why there is nothing to shrink.
pub enum Stop {
    Print(String),
    Misuse(String),
}

impl From<lexopt::Error> for Stop {
    fn from(error: lexopt::Error) -> Self {
        Self::Misuse(match error {
            lexopt::Error::MissingValue { option: Some(option) } if option.len() == 2 => {
                format!("option requires an argument -- '{}'", &option[1..])
            }
            lexopt::Error::MissingValue { option: Some(option) } => {
                format!("option '{option}' requires an argument")
            }
            lexopt::Error::UnexpectedValue { option, .. } => {
                format!("option '{option}' doesn't allow an argument")
            }
            other => other.to_string(),
        })
    }
}

/// The first argument is the program's own name.
pub fn parse(arguments: Vec<OsString>, program: &str) -> Result<Options, Stop> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = cores.min(MOST_DEFAULT_THREADS);
    let mut options = Options { level: 12, effort: 5, threads, ..Options::default() };
    let mut parser = lexopt::Parser::from_iter(arguments);
    parser.set_short_equals(false);
    let mut is_in_number = false;
    while let Some(argument) = parser.next()? {
        let continues_number = std::mem::take(&mut is_in_number);
        match argument {
            Arg::Value(file) => options.files.push(file.into()),
            // Digits in a row are one number, so -12 is not -1 -2.
            Arg::Short(digit @ '0'..='9') => {
                let tens = if continues_number { options.level.min(100) } else { 0 };
                options.level = 10 * tens + (digit as usize - '0' as usize);
                is_in_number = parser.try_raw_args().is_none();
            }
            Arg::Short(letter) => {
                let name = NAMES.iter().find(|name| name.1 == Some(letter));
                let invalid =
                    || Stop::Misuse(format!("invalid option -- '{}'", plain(letter.to_string())));
                options.apply(name.ok_or_else(invalid)?.0, &mut parser, program)?;
            }
            Arg::Long(start) => options.apply(full_name(start)?, &mut parser, program)?,
        }
    }
    options.settle().map_err(|why| Stop::Misuse(why.into()))
}

fn full_name(start: &str) -> Result<&'static str, Stop> {
    let names = NAMES.iter().map(|name| name.0);
    let shown = plain(start);
    match Vec::from_iter(names.filter(|name| name.starts_with(start)))[..] {
        [name] => Ok(name),
        // This was released before there was --exclude.
        _ if start == "e" => Ok("effort"),
        [] => Err(Stop::Misuse(format!("unrecognized option '--{shown}'"))),
        ref several => Err(Stop::Misuse(format!(
            "option '--{shown}' is ambiguous; possibilities: '--{}'",
            several.join("' '--")
        ))),
    }
}

/// The value of an option that sets one of the library's parameters.
fn number(option: &str, text: OsString, param: Param) -> Result<usize, Stop> {
    let (bounds, text) = (param.bounds(Model::Host), text.to_string_lossy());
    let value =
        text.trim_start().parse().ok().filter(|value| (bounds.min..=bounds.max).contains(value));
    value.map(|value| value as usize).ok_or_else(|| {
        let (least, most, text) = (bounds.min, bounds.max, plain(&*text));
        Stop::Misuse(format!("{option} takes a number from {least} to {most}, not '{text}'"))
    })
}

impl Options {
    fn apply(
        &mut self,
        name: &str,
        parser: &mut lexopt::Parser,
        program: &str,
    ) -> Result<(), Stop> {
        match name {
            "deferred-clear" => self.deferred_clear = true,
            "drop-flushes" => self.drop_flushes = true,
            "dry-run" => self.dry_run = true,
            "effort" => self.effort = number("--effort", parser.value()?, Param::Effort)?,
            "exclude" => self.excluded.push(parser.value()?),
            "force" => self.force = true,
            "json" => self.json = true,
            "processes" => self.threads = number("-p", parser.value()?, Param::Threads)?,
            "quiet" => (self.quiet, self.verbose) = (true, false),
            "recursive" => self.recursive = true,
            "recut" => self.recut = true,
            "repack" => self.repack = true,
            "stdout" => self.to_stdout = true,
            "verbose" => (self.quiet, self.verbose) = (false, true),
            "version" => {
                let licence = "Licence: MIT OR Apache-2.0. There is no warranty.";
                return Err(Stop::Print(format!(
                    "optshrink {}\n{licence}\n",
                    env!("CARGO_PKG_VERSION")
                )));
            }
            _ => return Err(Stop::Print(format!("Usage: {program} [OPTION]... FILE...\n{HELP}"))),
        }
        Ok(())
    }

    /// Fills in what follows from the rest, and refuses what does not go together.
    fn settle(mut self) -> Result<Self, &'static str> {
        if self.files.is_empty() && self.to_stdout {
            self.files.push("-".into());
        }
        self.to_stdout |= self.files.iter().any(|file| file.as_os_str() == "-");
        if !(1..=12).contains(&self.level) {
            Err("the levels are -1 to -12")
        } else if self.files.is_empty() {
            Err("no files given; to read standard input, give -c")
        } else if self.to_stdout && (self.files.len() > 1 || self.recursive) {
            Err("-c and - take one file")
        } else if self.to_stdout && self.json && !self.dry_run {
            Err("-c and --json both write to standard output")
        } else {
            Ok(self)
        }
    }

    pub fn shrinker<'a>(&self) -> Result<Shrinker<'a>, String> {
        let mut shrinker = Shrinker::new();
        for (param, value) in [
            (Param::Level, self.level as i64),
            (Param::Effort, self.effort as i64),
            (Param::Threads, self.threads as i64),
            (Param::RecutPasses, if self.recut { RECUT_PASSES } else { 0 }),
            (Param::DropFlushes, self.drop_flushes.into()),
            (Param::DeferredClear, self.deferred_clear.into()),
            (Param::Force, self.force.into()),
            (Param::Repack, self.repack.into()),
        ] {
            shrinker.set(param, value).map_err(cause)?;
        }
        Ok(shrinker)
    }
}
