//! The recutter's entry points.

use super::callbacks::{Write, writer};
use super::types::*;
use crate::base::error::{Error, Result};
use crate::base::params::Param;
use crate::deflate::recut::Recutter;
use optpart_partition_c::boundary::{Fallible, Guarded, create, destroy, member, slice, status};
use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;

/// Rewrites raw deflate (RFC 1951) from any compressor with the same matches and better blocks.
/// Each empty stored block, which is a flush point, stays at its place in the content.
/// The output is never longer than the input. The input is not trusted: what zlib's inflate
/// rejects is rejected, and memory stays bounded whatever it holds.
pub struct optpart_recutter(Guarded<Recutting>);

struct Recutting {
    recutter: Recutter,
    write: Write,
}

impl Fallible for Recutting {
    fn fail(&mut self, error: Error) {
        self.recutter.fail(error);
    }
}

fn enter<R>(
    handle: Option<&optpart_recutter>,
    work: impl FnOnce(&mut Recutter, &mut Write) -> Result<R>,
) -> Result<R> {
    handle.ok_or(Error::Argument)?.0.enter(|state| work(&mut state.recutter, &mut state.write))
}

/// Makes a recutter that hands its output to `write`. Free it with `optpart_recut_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_recut_new(
    write: optpart_write_fn,
    user: *mut c_void,
    recutter: Option<&mut MaybeUninit<*mut optpart_recutter>>,
) -> optpart_status {
    create(recutter, || {
        // SAFETY: the host gave this function for this pointer.
        let write = unsafe { writer(write, user) }?;
        Ok(optpart_recutter(Guarded::new(Recutting { recutter: Recutter::new(), write })))
    })
}

/// Frees a recutter. It does nothing given NULL, or from inside the recutter's own callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_recut_free(recutter: *mut optpart_recutter) {
    // SAFETY: the pointer is NULL or came from `optpart_recut_new`.
    unsafe { destroy(recutter, |recutter| recutter.0.is_busy()) }
}

/// Sets `EFFORT`, `THREADS` or `DROP_FLUSHES`, before any input.
/// Any other parameter fails after input or outside its bounds too, and is otherwise ignored.
/// The output does not depend on the threads.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_set(
    recutter: Option<&optpart_recutter>,
    param: c_int,
    value: i64,
) -> optpart_status {
    status(enter(recutter, |recutter, _| recutter.set(member(&Param::ALL, param)?, value)))
}

/// Reads more of the input stream. `taken`, unless NULL, gets how many bytes belonged to it: all of
/// them, unless it ended. What follows its end, such as a gzip trailer, is the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_recut_feed(
    recutter: Option<&optpart_recutter>,
    data: *const u8,
    length: usize,
    taken: Option<&mut MaybeUninit<usize>>,
) -> optpart_status {
    // SAFETY: the host vouches for the length.
    let outcome =
        enter(recutter, |recutter, write| recutter.feed(unsafe { slice(data, length) }?, write));
    if let (Ok(count), Some(taken)) = (outcome, taken) {
        taken.write(count);
    }
    status(outcome.map(drop))
}

/// Returns 1 once the input stream's final block has been read, or else 0.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_ended(recutter: Option<&optpart_recutter>) -> c_int {
    enter(recutter, |recutter, _| Ok(recutter.ended().into())).unwrap_or(0)
}

/// Announces an input stream whose content, after its first `overlap` bytes, continues the output.
///
/// This makes one stream of chunks that were compressed apart, each with the end of the one before
/// as its start. The overlap, at most 32768 bytes, must repeat the end of the content so far. Call
/// it before each stream, the first included. Joined output keeps to every decoder's limits even
/// where the input does not, and so may be a few bits longer than it.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_join(
    recutter: Option<&optpart_recutter>,
    overlap: usize,
) -> optpart_status {
    status(enter(recutter, |recutter, _| recutter.join(overlap)))
}

/// Between joined streams, writes all that is pending and pads it to a byte with an empty block.
/// What follows is planned without regard to what came before.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_flush(recutter: Option<&optpart_recutter>) -> optpart_status {
    status(enter(recutter, |recutter, write| recutter.flush(write)))
}

/// Writes the rest. Fails with `OPTPART_ERROR_TRUNCATED` unless the input stream has ended.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_finish(recutter: Option<&optpart_recutter>) -> optpart_status {
    status(enter(recutter, |recutter, write| recutter.finish(write)))
}

/// Forgets the stream and any failure, and keeps the parameters and the callback.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_reset(recutter: Option<&optpart_recutter>) -> optpart_status {
    status(enter(recutter, |recutter, _| {
        recutter.reset();
        Ok(())
    }))
}

/// After `OPTPART_ERROR_CORRUPT`, what was wrong with the input, as static text. Otherwise NULL.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_fault(recutter: Option<&optpart_recutter>) -> *const c_char {
    enter(recutter, |recutter, _| Ok(recutter.fault()))
        .ok()
        .flatten()
        .map_or(std::ptr::null(), |fault| fault.as_ptr())
}

/// Gives an `optpart_recut_stat`. It works after a failure too.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_recut_get_stat(
    recutter: Option<&optpart_recutter>,
    stat: c_int,
    value: Option<&mut MaybeUninit<u64>>,
) -> optpart_status {
    use optpart_recut_stat::*;
    status(enter(recutter, |recutter, _| {
        let stats = recutter.stats();
        value.ok_or(Error::Argument)?.write(
            match member(&[InputBits, OutputBits, ContentBytes, Blocks], stat)? {
                InputBits => stats.input_bits,
                OutputBits => stats.output_bits,
                ContentBytes => stats.content_bytes,
                Blocks => stats.blocks,
            },
        );
        Ok(())
    }))
}
