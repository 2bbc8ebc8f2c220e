//! The encoder's entry points.

use super::callbacks::{Write, writer};
use super::types::*;
use crate::base::error::{Error, Result};
use crate::base::params::Param;
use crate::deflate::encode::{self, Deflater, Flush};
use crate::deflate::format::framing::Framing;
use optpart_partition_c::boundary::{
    Fallible, Guarded, contain, create, destroy, member, slice, status,
};
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

/// Compresses to deflate, zlib or gzip, choosing the matches and the blocks together.
///
/// The output depends on the input, the flushes and the parameters other than `THREADS`. It takes at
/// most 64 MB for each thread, whatever the input's length. After a `SYNC`, `FULL` or `PARTIAL` flush
/// it keeps at most 350 KiB beside its dictionary, and after a finish or a reset only that.
pub struct optpart_deflater(Guarded<Deflating>);

struct Deflating {
    deflater: Deflater,
    write: Write,
}

impl Fallible for Deflating {
    fn fail(&mut self, error: Error) {
        self.deflater.fail(error);
    }
}

fn with(
    handle: Option<&optpart_deflater>,
    work: impl FnOnce(&mut Deflater, &mut Write) -> Result<()>,
) -> optpart_status {
    let guarded = handle.map(|handle| &handle.0).ok_or(Error::Argument);
    status(
        guarded
            .and_then(|guarded| guarded.enter(|state| work(&mut state.deflater, &mut state.write))),
    )
}

/// Makes an encoder that hands its output to `write`. Free it with `optpart_deflate_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_new(
    write: optpart_write_fn,
    user: *mut c_void,
    deflater: Option<&mut MaybeUninit<*mut optpart_deflater>>,
) -> optpart_status {
    create(deflater, || {
        // SAFETY: the host gave this function for this pointer.
        let write = unsafe { writer(write, user) }?;
        Ok(optpart_deflater(Guarded::new(Deflating { deflater: Deflater::new(), write })))
    })
}

/// Makes an encoder that goes on from where `original` is, with the same bytes for the same input, and
/// hands its output to `write`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_copy(
    original: Option<&optpart_deflater>,
    write: optpart_write_fn,
    user: *mut c_void,
    copy: Option<&mut MaybeUninit<*mut optpart_deflater>>,
) -> optpart_status {
    create(copy, || {
        // SAFETY: the host gave this function for this pointer.
        let write = unsafe { writer(write, user) }?;
        // A lack of memory for the copy is no failure of the original's.
        let original = &original.ok_or(Error::Argument)?.0;
        let deflater = original.enter(|state| Ok(state.deflater.try_clone()))??;
        Ok(optpart_deflater(Guarded::new(Deflating { deflater, write })))
    })
}

/// Frees an encoder. It does nothing given NULL, or from inside the encoder's own callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_free(deflater: *mut optpart_deflater) {
    // SAFETY: the pointer is NULL or came from `optpart_deflate_new`.
    unsafe { destroy(deflater, |deflater| deflater.0.is_busy()) }
}

/// Sets `LEVEL`, `EFFORT`, `STRATEGY`, `THREADS`, `FRAMING` or `WINDOW_BITS`, before any input. The first
/// three may also change right after a flush other than `LATER`.
/// Any other parameter fails after input or outside its bounds too, and is otherwise ignored.
/// A flush, `optpart_deflate_put_bits` and `optpart_deflate_add_history` all count as input here.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_set(
    deflater: Option<&optpart_deflater>,
    param: c_int,
    value: i64,
) -> optpart_status {
    with(deflater, |deflater, _| deflater.set(member(&Param::ALL, param)?, value))
}

/// Copies a preset dictionary, or removes it if `length` is 0, before any input. It lasts over a
/// reset. gzip cannot have one: the stream's first call then fails with `OPTPART_ERROR_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_set_dictionary(
    deflater: Option<&optpart_deflater>,
    data: *const u8,
    length: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the length.
    with(deflater, |deflater, _| deflater.set_dictionary(unsafe { slice(data, length) }?))
}

/// Copies bytes into the stream. Output usually comes once about 500 kB have gathered. Repetitive
/// input waits longer, while its block grows, but at most 8 MB are ever held back. With several
/// threads, about 2 MB more wait for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_feed(
    deflater: Option<&optpart_deflater>,
    data: *const u8,
    length: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the length.
    with(deflater, |deflater, write| deflater.feed(unsafe { slice(data, length) }?, write))
}

/// Adds an `optpart_flush_kind` of flush point. It writes nothing if the input so far ends with one
/// that does as much.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_flush(
    deflater: Option<&optpart_deflater>,
    kind: c_int,
) -> optpart_status {
    let kinds = [Flush::Sync, Flush::Full, Flush::Later, Flush::Partial, Flush::Block];
    with(deflater, |deflater, write| deflater.flush(member(&kinds, kind)?, write))
}

/// Ends the block, and writes the lowest `count` bits of `bits` after it: at most 32, and only in raw
/// deflate. The next flush is written even with no new input.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_put_bits(
    deflater: Option<&optpart_deflater>,
    bits: u32,
    count: u32,
) -> optpart_status {
    with(deflater, |deflater, write| deflater.put_bits(bits, count, write))
}

/// Lets matches reach into these bytes, as if they had just been decoded. It is for raw deflate, before
/// any input or right after a flush other than `LATER`, and does not last over a reset.
///
/// It starts the stream as input does, so set the parameters and the dictionary first. The bytes are not
/// counted in `OPTPART_DEFLATE_STAT_INPUT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_add_history(
    deflater: Option<&optpart_deflater>,
    data: *const u8,
    length: usize,
) -> optpart_status {
    // SAFETY: the host vouches for the length.
    with(deflater, |deflater, _| deflater.add_history(unsafe { slice(data, length) }?))
}

/// Gives the bytes that the next match may reach into, until the stream is finished. They last until the
/// next call on the encoder.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_get_history(
    deflater: Option<&optpart_deflater>,
    data: Option<&mut MaybeUninit<*const u8>>,
    length: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    with(deflater, |deflater, _| {
        let ((data, length), history) =
            (data.zip(length).ok_or(Error::Argument)?, deflater.history()?);
        data.write(history.as_ptr());
        length.write(history.len());
        Ok(())
    })
}

/// For a host that writes its own framing: adds these bytes to `*checksum`, which is the Adler-32 of
/// `ZLIB`, starting from 1, or the CRC-32 of `GZIP`, starting from 0. For `RAW` it stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_checksum(
    framing: c_int,
    data: *const u8,
    length: usize,
    checksum: Option<&mut u32>,
) -> optpart_status {
    status(contain(|| {
        let (framing, checksum) =
            (member(&Framing::ALL, framing)?, checksum.ok_or(Error::Argument)?);
        // SAFETY: the host vouches for the length.
        *checksum = framing.checksum(*checksum, unsafe { slice(data, length) }?);
        Ok(())
    }))
}

/// Writes the rest of the stream.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_finish(deflater: Option<&optpart_deflater>) -> optpart_status {
    with(deflater, |deflater, write| deflater.finish(write))
}

/// Forgets the stream and any failure, and keeps the parameters, the dictionary and the callback.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_reset(deflater: Option<&optpart_deflater>) -> optpart_status {
    with(deflater, |deflater, _| {
        deflater.reset();
        Ok(())
    })
}

/// Gives an `optpart_deflate_stat`. It works after a failure too.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_get_stat(
    deflater: Option<&optpart_deflater>,
    stat: c_int,
    value: Option<&mut MaybeUninit<u64>>,
) -> optpart_status {
    use optpart_deflate_stat::*;
    with(deflater, |deflater, _| {
        let stats = deflater.stats();
        value.ok_or(Error::Argument)?.write(
            match member(&[Input, Output, Blocks, UnplannedBits, PendingBits, LastByteBits], stat)?
            {
                Input => stats.input,
                Output => stats.output,
                Blocks => stats.blocks,
                UnplannedBits => stats.unplanned_bits,
                PendingBits => stats.pending_bits,
                LastByteBits => stats.last_byte_bits,
            },
        );
        Ok(())
    })
}

/// The most that `length` bytes compress to, with any parameters and no flush. 0 if that overflows.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_deflate_bound(length: usize) -> usize {
    encode::bound(length).unwrap_or(0)
}

/// Compresses `data` in one call, at this level and with this `optpart_framing`, and gives the
/// output's length. Fails with `OPTPART_ERROR_NO_ROOM` if that is above `capacity`. The buffers must
/// not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_deflate_compress(
    level: c_int,
    framing: c_int,
    data: *const u8,
    length: usize,
    output: *mut u8,
    capacity: usize,
    output_length: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    status(contain(|| {
        let output_length = output_length.filter(|_| !output.is_null()).ok_or(Error::Argument)?;
        let (mut deflater, mut written) = (Deflater::new(), 0);
        deflater.set(Param::Level, level.into())?;
        deflater.set(Param::Framing, framing.into())?;
        let write = &mut |bytes: &[u8]| {
            if bytes.len() > capacity - written {
                return Err(Error::NoRoom);
            }
            // SAFETY: the host vouches for the capacity, which this stays within.
            unsafe { output.add(written).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
            written += bytes.len();
            Ok(())
        };
        // SAFETY: the host vouches for the length.
        deflater.feed(unsafe { slice(data, length) }?, write)?;
        deflater.finish(write)?;
        output_length.write(written);
        Ok(())
    }))
}
