//! Shrinks any input to standard output. Only a file's end may show that it is to be left alone, so a
//! pipe is kept in a temporary file until then, and so is the output.

use super::{Outcome, Verdict};
use crate::common::output;
use crate::common::text::cause;
use optpart::Shrinker;
use rustix::event::{PollFd, PollFlags, poll};
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

const TEMPORARY: &str = "a temporary file";

/// Writes the shrunk file, or else the original, unless that fails or this is a dry run. `buffered` is
/// what has been read of the input already. An error ends the whole run.
pub fn to_standard_output(
    shrinker: &mut Shrinker,
    (input, name): (&File, &str),
    buffered: &[u8],
    is_dry_run: bool,
) -> Result<Outcome, String> {
    let spooled;
    let mut old = if input.metadata().map_err(about(name))?.is_file() {
        let start = { input }.stream_position().map_err(about(name))? - buffered.len() as u64;
        Tail { file: input, start }
    } else {
        spooled = temporary_file()?;
        copy((buffered.chain(Waiting(input)), name), (&spooled, TEMPORARY))?;
        Tail { file: &spooled, start: 0 }
    };
    let length = old.seek(SeekFrom::End(0)).map_err(about(name))?;
    if is_dry_run {
        return Outcome::of_shrinking(shrinker, old, length, io::sink());
    }
    let new = temporary_file()?;
    let outcome = Outcome::of_shrinking(
        shrinker,
        &mut old,
        length,
        BufWriter::with_capacity(64 << 10, &new),
    )?;
    let (mut chosen, name) = match outcome.verdict {
        Verdict::Failed => return Ok(outcome),
        Verdict::Shrunk => (Tail { file: &new, start: 0 }, TEMPORARY),
        _ => (old, name),
    };
    chosen.rewind().map_err(about(name))?;
    let out = output::standard().map_err(about("stdout"))?;
    copy((chosen, name), (&out, "stdout"))?;
    output::close(out).map(|()| outcome).map_err(about("stdout"))
}

fn about(name: &str) -> impl Fn(io::Error) -> String {
    move |error| format!("{name}: {}", cause(error))
}

/// It has no name, and is in TMPDIR or the usual places.
fn temporary_file() -> Result<File, String> {
    let others = ["/tmp", "/var/tmp", "/dev/shm"].map(PathBuf::from);
    let or_in = |made: io::Result<File>, folder| made.or_else(|_| tempfile::tempfile_in(folder));
    others.iter().fold(tempfile::tempfile(), or_in).map_err(about(TEMPORARY))
}

/// Each side comes with its name, for errors.
fn copy((mut from, source): (impl Read, &str), (to, target): (&File, &str)) -> Result<(), String> {
    let mut piece = Vec::with_capacity(128 << 10);
    while from.by_ref().take(128 << 10).read_to_end(&mut piece).map_err(about(source))? > 0 {
        Waiting(to).write_all(&piece).map_err(about(target))?;
        piece.clear();
    }
    Ok(())
}

/// A file from an offset on.
struct Tail<'a> {
    file: &'a File,
    start: u64,
}

impl Read for Tail<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer)
    }
}

impl Seek for Tail<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let to = if let SeekFrom::Start(offset) = to {
            SeekFrom::Start(self.start + offset)
        } else {
            to
        };
        Ok(self.file.seek(to)?.saturating_sub(self.start))
    }
}

/// Waits for a descriptor that another program, which shares it, has made non-blocking.
struct Waiting<'a>(&'a File);

impl Waiting<'_> {
    fn when(
        &self,
        event: PollFlags,
        mut call: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match call(self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    poll(&mut [PollFd::new(self.0, event)], None)?
                }
                done => return done,
            };
        }
    }
}

impl Read for Waiting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.when(PollFlags::IN, |mut file| file.read(buffer))
    }
}

impl Write for Waiting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.when(PollFlags::OUT, |mut file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
