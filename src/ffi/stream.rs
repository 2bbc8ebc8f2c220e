//! The entry points of the stream that lives in the host's memory.

use super::types::optpart_status;
use crate::base::error::{Error, Result};
use crate::base::params::Param;
use crate::deflate::encode::Settings;
use crate::deflate::format::framing::Framing;
use crate::deflate::stream::{FlushMode, Host, Layout, State, StreamStat};
use optpart_partition_c::boundary::{contain, member, slice, status};
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ptr;

/// Compresses to raw deflate by zlib's rules, in one block of memory that the host gives it.
///
/// The block is no larger than what zlib takes, and is all that the stream holds between calls. It has
/// no pointer to itself or to the heap: copy it to copy the stream, and free it to end the stream.
///
/// A call borrows a few MB from the heap, and gives them back. If it cannot, it goes on without, and
/// the output is then about as long as that of zlib's level 1. So no call fails for want of memory.
/// A call fits in a thread with 32 KiB of stack. Two calls on one stream must not overlap.
pub struct optpart_stream(State);

/// The input and the room for output. `optpart_stream_deflate` moves both on.
#[repr(C)]
pub struct optpart_stream_buffers {
    /// The next byte of input.
    pub input: *const u8,
    /// How many there are.
    pub input_length: usize,
    /// Where the next byte of output goes. It may be where input was that has been taken.
    pub output: *mut u8,
    /// How many fit.
    pub output_room: usize,
    /// An `optpart_framing`, which says what kind `checksum` is.
    pub framing: c_int,
    /// Carried on over the input that is taken, as by `optpart_deflate_checksum`.
    pub checksum: u32,
}

/// Where the arena starts in the block. The same on every machine, so that the layout is.
const STATE_BYTES: usize = 352;
const _: () = assert!(size_of::<State>() <= STATE_BYTES);

const MODES: [FlushMode; 6] = [
    FlushMode::None,
    FlushMode::Block,
    FlushMode::Partial,
    FlushMode::Sync,
    FlushMode::Full,
    FlushMode::Finish,
];

const STATS: [StreamStat; 5] = [
    StreamStat::PendingBytes,
    StreamStat::PendingBits,
    StreamStat::LastByteBits,
    StreamStat::UnflushedBytes,
    StreamStat::HasEnded,
];

/// Buffers whose pointers the host has vouched for. They stay pointers, since they may overlap.
struct Buffers<'a>(&'a mut optpart_stream_buffers, Framing);

impl Host for Buffers<'_> {
    fn available(&self) -> usize {
        self.0.input_length
    }

    fn read(&mut self, into: &mut [u8]) {
        let Self(buffers, framing) = self;
        buffers.input_length -= into.len();
        // SAFETY: no more is asked for than is available, and the input is not in the arena.
        unsafe {
            ptr::copy_nonoverlapping(buffers.input, into.as_mut_ptr(), into.len());
            buffers.input = buffers.input.add(into.len());
        }
        buffers.checksum = framing.checksum(buffers.checksum, into);
    }

    fn room(&self) -> usize {
        self.0.output_room
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.output_room -= bytes.len();
        // SAFETY: no more is written than there is room for, and the output is not in the arena.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), self.0.output, bytes.len());
            self.0.output = self.0.output.add(bytes.len());
        }
        Ok(())
    }
}

fn layout(window_bits: c_int, memory_level: c_int) -> Result<Layout> {
    Layout::new(window_bits as usize, memory_level as usize, 1)
}

/// # Safety
/// `stream` is NULL, or is a block that `optpart_stream_init` made or a copy of one.
unsafe fn with(
    stream: *mut optpart_stream,
    work: impl FnOnce(&mut State, &mut [u8]) -> Result<()>,
) -> optpart_status {
    status(contain(|| {
        // SAFETY: such a block is a state and then its arena, and no other call is using it. The
        // arena is not cleared, which would be most of a short stream's time. No byte of it is used
        // before it is written, which the tests check under valgrind.
        unsafe {
            let state = &mut stream.as_mut().ok_or(Error::Argument)?.0;
            let start = stream.cast::<u8>().add(STATE_BYTES);
            let arena = std::slice::from_raw_parts_mut(start, state.arena_length());
            work(state, arena)
        }
    }))
}

/// Gives the bytes that a stream needs. `window_bits` is from 9 to 15, and `memory_level` from 1 to 9,
/// as in zlib. With 9 window bits no distance is above 250, as in zlib too.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_stream_size(
    window_bits: c_int,
    memory_level: c_int,
    size: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    status(layout(window_bits, memory_level).and_then(|layout| {
        size.ok_or(Error::Argument)?.write(STATE_BYTES + layout.length);
        Ok(())
    }))
}

/// Makes a stream at level 6 in `size` bytes at `memory`, which is then the `optpart_stream *`. The
/// address must be a multiple of 8, and the size at least what `optpart_stream_size` gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_init(
    memory: *mut c_void,
    size: usize,
    window_bits: c_int,
    memory_level: c_int,
) -> optpart_status {
    status(layout(window_bits, memory_level).and_then(|layout| {
        let stream = memory.cast::<optpart_stream>();
        if stream.is_null() || !stream.is_aligned() || size < STATE_BYTES + layout.length {
            return Err(Error::Argument);
        }
        // SAFETY: the host vouches for the size, which is enough, and the address is aligned.
        unsafe { stream.write(optpart_stream(State::new(Settings::default(), layout))) };
        Ok(())
    }))
}

/// Sets `LEVEL`, `EFFORT` or `STRATEGY`, at any time. It holds for all input that has not been encoded
/// yet, so flush first to keep the old value for that. Other parameters are refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_set(
    stream: *mut optpart_stream,
    param: c_int,
    value: i64,
) -> optpart_status {
    // SAFETY: the host vouches for the stream.
    unsafe { with(stream, |state, _| state.set(member(&Param::ALL, param)?, value)) }
}

/// Takes input and gives output until either runs out, and then does as the `optpart_flush_mode` says.
/// `progress` gets an `optpart_stream_progress`.
///
/// Output starts once about 190 kB have gathered, with 15 window bits and memory level 8, and sooner
/// with less. Very repetitive input waits longer, while its block grows. After the stream has ended,
/// the mode must be `FINISH`, and no input is taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_deflate(
    stream: *mut optpart_stream,
    buffers: Option<&mut optpart_stream_buffers>,
    mode: c_int,
    progress: Option<&mut MaybeUninit<c_int>>,
) -> optpart_status {
    let run = |state: &mut State, arena: &mut [u8]| {
        let (buffers, progress) = buffers.zip(progress).ok_or(Error::Argument)?;
        if (buffers.input.is_null() && buffers.input_length > 0)
            || (buffers.output.is_null() && buffers.output_room > 0)
        {
            return Err(Error::Argument);
        }
        let (framing, mode) = (member(&Framing::ALL, buffers.framing)?, member(&MODES, mode)?);
        let made = state.deflate(arena, &mut Buffers(buffers, framing), mode)?;
        progress.write(made as c_int);
        Ok(())
    };
    // SAFETY: the host vouches for the stream.
    unsafe { with(stream, run) }
}

/// Adds the lowest `count` bits of `bits` to the output, at most 32, for a header or a trailer. They
/// come before the blocks of any input that waits. `OPTPART_ERROR_NO_ROOM` means that the output so far
/// has to be taken first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_put_bits(
    stream: *mut optpart_stream,
    bits: u32,
    count: u32,
) -> optpart_status {
    // SAFETY: the host vouches for the stream.
    unsafe { with(stream, |state, arena| state.put_bits(arena, bits, count)) }
}

/// Lets matches reach into these bytes, as if they had just been decoded. All input so far must have
/// been flushed, and the bytes must not be in the stream's own block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_add_history(
    stream: *mut optpart_stream,
    data: *const u8,
    length: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the stream and for the length.
    unsafe { with(stream, |state, arena| state.add_history(arena, slice(data, length)?)) }
}

/// Gives the latest window of history and input. It is valid until the next call that changes the
/// stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_get_history(
    stream: *mut optpart_stream,
    data: Option<&mut MaybeUninit<*const u8>>,
    length: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    let get = |state: &mut State, arena: &mut [u8]| {
        let (data, length) = data.zip(length).ok_or(Error::Argument)?;
        let history = &arena[state.history()];
        data.write(history.as_ptr());
        length.write(history.len());
        Ok(())
    };
    // SAFETY: the host vouches for the stream.
    unsafe { with(stream, get) }
}

/// Gives an `optpart_stream_stat`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_get_stat(
    stream: *mut optpart_stream,
    stat: c_int,
    value: Option<&mut MaybeUninit<u64>>,
) -> optpart_status {
    let get = |state: &mut State, _: &mut [u8]| {
        value.ok_or(Error::Argument)?.write(state.stat(member(&STATS, stat)?));
        Ok(())
    };
    // SAFETY: the host vouches for the stream.
    unsafe { with(stream, get) }
}

/// Starts a new stream with the same parameters, and drops any output that waits. Unless
/// `keeps_history` is 0, its matches may reach into what `optpart_stream_get_history` gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_stream_reset(
    stream: *mut optpart_stream,
    keeps_history: c_int,
) -> optpart_status {
    let reset = |state: &mut State, _: &mut [u8]| {
        state.reset(keeps_history != 0);
        Ok(())
    };
    // SAFETY: the host vouches for the stream.
    unsafe { with(stream, reset) }
}
