//! Chooses the real compressors with which the library checks a new order, and weighs their verdicts.

use super::arguments::{ModelName, Request};
use super::arranging::Contents;
use super::compressor::{Compressor, LARGEST_XZ_WINDOW, Produce};
use crate::failure::Failure;
use crate::progress::Progress;
use optpart::{Error, Orderer};
use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

/// libdeflate takes a tenth of zlib's time. zlib is asked too if the saving is less than this, or if
/// so little is at stake that a few bytes for each member could turn it.
const CLEAR_SAVING: f64 = 0.03;
const CLEAR_BYTES_PER_MEMBER: u64 = 4;
/// How much one compressor may lose where another gains.
const TOLERATED_LOSS: f64 = 0.002;

pub struct Measurement {
    pub compressor: String,
    pub given: u64,
    pub reordered: u64,
}

impl Measurement {
    pub fn saving(&self) -> f64 {
        1.0 - self.reordered as f64 / self.given as f64
    }
}

pub fn favours_reordering(measurements: &[Measurement]) -> bool {
    let savings = || measurements.iter().map(Measurement::saving);
    savings().sum::<f64>() > 0.0 && savings().all(|saving| saving >= -TOLERATED_LOSS)
}

/// The first measurement is the most telling one. `output` is what will compress the result, if known.
pub fn measure(
    request: &Request,
    orderer: &Orderer,
    output: Option<Compressor>,
    contents: &dyn Contents,
    order: &[usize],
    progress: &Progress,
) -> Result<Vec<Measurement>, Failure> {
    let check = Check { orderer, contents, order, progress };
    let with = |compressor: Compressor| {
        check.measure(compressor.to_string(), &|produce| {
            let mut counter = Counter(0);
            compressor.compress(produce, &mut counter).map(|()| counter.0)
        })
    };
    if let Some(command) = &request.check {
        let size = |produce: Produce| {
            run(command, produce).map_err(|error| format!("--check: {error}").into())
        };
        return Ok(vec![check.measure("--check".into(), &size)?]);
    }
    let window = request.window();
    match (output, request.model(None)) {
        (Some(compressor), _) => Ok(vec![with(compressor)?]),
        (_, ModelName::Bzip2) => Ok(vec![with(Compressor::bzip2(window))?]),
        // Each can lose where the other gains, and the model does not say which will follow.
        (_, ModelName::Lz) => {
            let xz = Some(Compressor::Xz { window }).filter(|_| window <= Some(LARGEST_XZ_WINDOW));
            [Compressor::Zstd { window }].into_iter().chain(xz).map(with).collect()
        }
        // libdeflate has only the whole window.
        (_, ModelName::Deflate) if window.is_some_and(|window| window <= 16 << 10) => {
            Ok(vec![with(Compressor::Zlib { window })?])
        }
        (_, ModelName::Deflate) => {
            let quick = with(Compressor::Libdeflate)?;
            let is_clear = quick.saving() >= CLEAR_SAVING
                && quick.given - quick.reordered >= CLEAR_BYTES_PER_MEMBER * order.len() as u64;
            Ok(if is_clear { vec![quick] } else { vec![with(Compressor::Zlib { window })?, quick] })
        }
    }
}

struct Check<'a, 'o> {
    orderer: &'a Orderer<'o>,
    contents: &'a dyn Contents,
    order: &'a [usize],
    progress: &'a Progress,
}

impl Check<'_, '_> {
    fn measure(
        &self,
        compressor: String,
        size: &(dyn Fn(Produce) -> Result<u64, Failure> + Sync),
    ) -> Result<Measurement, Failure> {
        let (done, cause) = (AtomicU64::new(0), Mutex::new(None));
        let Self { contents, progress, .. } = *self;
        let sizes = self.orderer.check(self.order, |order| {
            let measured = size(&|sink| {
                contents.read_all(order, &mut |bytes| {
                    let done = done.fetch_add(bytes.len() as u64, Relaxed);
                    progress
                        .show(|| format!("checking with {compressor}: {} MB", done / 2_000_000));
                    sink(bytes)
                })
            });
            // The library only learns that it failed. The reason is kept for the message.
            measured.map_err(|failure| {
                cause.lock().expect("nothing panics with it").get_or_insert(failure);
                Error::Callback
            })
        });
        let cause = cause.into_inner().expect("nothing panics with it");
        let sizes = sizes.map_err(|error| cause.unwrap_or(error.into()))?;
        Ok(Measurement { compressor, given: sizes.given, reordered: sizes.reordered })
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
