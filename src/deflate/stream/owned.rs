//! A stream for Rust: it owns its arena, and writes the header and the trailer too.

use super::{FlushMode, Host, Layout, State, StreamStat};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::Param;
use crate::deflate::encode::Settings;
use crate::deflate::format::framing::{Checksum, Framing};
use std::io::{self, Write};

/// Compresses as deflate, zlib or gzip by zlib's rules, for code that stands in for zlib.
///
/// Between calls it holds no more memory than zlib would for the same window and memory level, and
/// output starts about as soon. A call borrows more. If it cannot, it goes on without, and the output
/// is then about as long as that of zlib's level 1. Otherwise the output depends on the input, the
/// flushes and the parameters other than the threads. For files, [`Encoder`](crate::Encoder) is a
/// little smaller.
///
/// ```
/// use optpart::{FlushMode, Framing, Param, Stream};
///
/// let mut stream = Stream::new(&[(Param::Framing, Framing::Zlib as i64)], 8, &[])?;
/// let mut output = Vec::new();
/// stream.deflate(b"a message", FlushMode::Sync, &mut output)?;
/// assert!(output.ends_with(&[0, 0, 0xff, 0xff]));
/// stream.deflate(b"", FlushMode::Finish, &mut output)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stream {
    state: State,
    /// It is allocated as pairs of bytes, so that it starts at an even address.
    arena: Vec<u16>,
    checksum: Checksum,
    failure: Option<Error>,
}

struct Call<'a> {
    input: &'a [u8],
    checksum: &'a mut Checksum,
    output: &'a mut dyn Write,
    /// Why the output refused some bytes.
    cause: Option<io::Error>,
}

impl Stream {
    /// Takes the parameters that [`Encoder::set`](crate::Encoder::set) does, zlib's `memLevel` from 1
    /// to 9, and a preset dictionary unless that is empty. gzip cannot have one.
    ///
    /// With several threads, each holds about three times as much memory as zlib.
    pub fn new(params: &[(Param, i64)], memory_level: u32, dictionary: &[u8]) -> Result<Self> {
        let mut settings = Settings::default();
        params.iter().try_for_each(|&(param, value)| settings.set(param, value))?;
        let Settings { level, threads, framing, window_bits, .. } = settings;
        let adler = (!dictionary.is_empty()).then(|| adler2::adler32_slice(dictionary));
        if framing == Framing::Gzip && adler.is_some() {
            return Err(Error::Argument);
        }
        let layout = Layout::new(window_bits, memory_level as usize, threads)?;
        let mut state = State::new(settings, layout);
        let mut arena = memory::zeroed(layout.length / 2)?;
        let bytes = bytemuck::cast_slice_mut(&mut arena);
        put_bytes(&mut state, bytes, &framing.header(level, window_bits as u32, adler))?;
        state.add_history(bytes, dictionary)?;
        Ok(Self { state, arena, checksum: Checksum::new(framing), failure: None })
    }

    /// Takes all of `input`, flushes as `mode` says, and writes the output that is ready.
    ///
    /// A flush adds nothing if there is no input and the call before flushed at least as much. After
    /// [`FlushMode::Finish`], or after an error, every call fails.
    pub fn deflate(
        &mut self,
        input: &[u8],
        mode: FlushMode,
        mut output: impl Write,
    ) -> io::Result<()> {
        let is_open = self.state.stat(StreamStat::HasEnded) == 0;
        Error::unless_ready(self.failure, is_open).map_err(io::Error::other)?;
        let mut call =
            Call { input, checksum: &mut self.checksum, output: &mut output, cause: None };
        let outcome = call.run(&mut self.state, bytemuck::cast_slice_mut(&mut self.arena), mode);
        self.failure = outcome.err();
        outcome.map_err(|error| call.cause.unwrap_or_else(|| io::Error::other(error)))
    }

    /// A copy that goes on from here, with the same bytes for the same input.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { arena: memory::copied(&self.arena)?, checksum: self.checksum.clone(), ..*self })
    }
}

fn put_bytes(state: &mut State, arena: &mut [u8], bytes: &[u8]) -> Result<()> {
    bytes.iter().try_for_each(|&byte| state.put_bits(arena, byte.into(), u8::BITS))
}

impl Call<'_> {
    fn run(&mut self, state: &mut State, arena: &mut [u8], mode: FlushMode) -> Result<()> {
        state.deflate(arena, self, mode)?;
        if mode == FlushMode::Finish {
            self.write(&self.checksum.trailer())?;
        }
        Ok(())
    }
}

impl Host for Call<'_> {
    fn available(&self) -> usize {
        self.input.len()
    }

    fn read(&mut self, into: &mut [u8]) {
        let (taken, rest) = self.input.split_at(into.len());
        into.copy_from_slice(taken);
        self.checksum.add(taken);
        self.input = rest;
    }

    fn room(&self) -> usize {
        usize::MAX
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.cause = self.output.write_all(bytes).err();
        if self.cause.is_some() { Err(Error::Callback) } else { Ok(()) }
    }
}
