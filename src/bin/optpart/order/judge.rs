//! What says how long some bytes are once compressed: a real compressor, or the user's command.

use super::compressor::{Compressor, Produce};
use crate::failure::Failure;
use crate::progress::{BytesDone, Progress};
use crate::tar_reader::Sink;
use std::fmt;
use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::thread;

#[derive(Clone, Copy)]
pub enum Judge<'a> {
    Compressor(Compressor),
    Command(&'a str),
}

impl fmt::Display for Judge<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compressor(compressor) => compressor.fmt(formatter),
            Self::Command(_) => formatter.write_str("--check"),
        }
    }
}

/// A judge at work on two orders, with the progress of both shown as one.
pub struct Measurer<'a> {
    judge: Judge<'a>,
    progress: &'a Progress,
    done: BytesDone,
}

impl<'a> Measurer<'a> {
    pub fn new(judge: Judge<'a>, progress: &'a Progress) -> Self {
        Self { judge, progress, done: BytesDone::default() }
    }

    /// `length` is that of the input, if it is known.
    pub fn size(&self, produce: Produce, length: Option<u64>) -> Result<u64, Failure> {
        let Self { judge, progress, done } = self;
        let produce = &|sink: Sink| {
            produce(&mut |bytes| {
                let done = done.add(bytes.len() as u64);
                progress.show(|| format!("checking with {judge}: {} MB", done / 2_000_000));
                sink(bytes)
            })
        };
        match *judge {
            Judge::Compressor(compressor) => {
                let mut counter = Counter(0);
                Compressor { length, ..compressor }.compress(produce, &mut counter)?;
                Ok(counter.0)
            }
            Judge::Command(command) => {
                run(command, produce).map_err(|error| format!("--check: {error}").into())
            }
        }
    }
}

struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The length of what a shell command writes or, if that is just a number, the number.
fn run(command: &str, produce: Produce) -> Result<u64, Failure> {
    let mut child = Command::new("sh")
        .args(["-c", command])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (input, mut output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
    let (fed, length) = thread::scope(|scope| {
        let feeder = thread::Builder::new().spawn_scoped(scope, || {
            let mut input = io::BufWriter::with_capacity(64 << 10, input);
            produce(&mut |bytes| Ok(input.write_all(bytes)?)).and_then(|()| Ok(input.flush()?))
        })?;
        let mut head = Vec::new();
        let length = output.by_ref().take(32).read_to_end(&mut head)? as u64
            + io::copy(&mut output, &mut io::sink())?;
        let number = str::from_utf8(head.trim_ascii()).ok().and_then(|text| text.parse().ok());
        io::Result::Ok((
            feeder.join().expect("it does not panic"),
            number.filter(|_| length < 32).unwrap_or(length),
        ))
    })?;
    let status = child.wait()?;
    match fed {
        _ if !status.success() => Err(format!("the command failed ({status})").into()),
        Err(error) if error.is::<io::Error>() => {
            Err("the command did not read all of its input".into())
        }
        Ok(()) if length == 0 => {
            Err("the command must compress standard input to standard output, but wrote nothing"
                .into())
        }
        _ => fed.map(|()| length),
    }
}
