//! The shrinker's entry points.

use super::callbacks::User;
use super::types::*;
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::Param;
use crate::shrink::{ShrinkStats, Shrinker};
use optpart_partition_c::boundary::{Fallible, Guarded, create, destroy, member, status};
use std::ffi::{c_char, c_int, c_void};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::mem::MaybeUninit;

/// Makes zip, PNG, GIF, gzip and zlib files smaller by changing only their compressed bytes. It takes one
/// file at a time, and a failure does not last beyond its file.
pub struct optpart_shrinker(Guarded<Shrinking>);

#[derive(Default)]
struct Shrinking {
    shrinker: Shrinker<'static>,
    stats: ShrinkStats,
    /// The last failure, and its own words with a NUL after them if there was memory for those.
    failure: Option<(Error, Option<String>)>,
}

impl Fallible for Shrinking {
    fn fail(&mut self, error: Error) {
        self.failure.get_or_insert((error, None));
    }
}

fn enter<R>(
    handle: Option<&optpart_shrinker>,
    work: impl FnOnce(&mut Shrinking) -> Result<R>,
) -> Result<R> {
    handle.ok_or(Error::Argument)?.0.enter(work)
}

/// The host's file, through one of its callbacks.
struct Host<F> {
    callback: F,
    user: User,
    position: u64,
    length: u64,
}

fn outcome(status: c_int, count: usize) -> io::Result<usize> {
    if status == 0 { Ok(count) } else { Err(io::ErrorKind::Other.into()) }
}

impl Read for Host<unsafe extern "C" fn(*mut c_void, u64, *mut u8, usize) -> c_int> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let offset = self.position;
        self.position += buffer.len() as u64;
        // SAFETY: the host gave this function for this pointer, and the buffer has this length.
        outcome(
            unsafe {
                (self.callback)(self.user.pointer(), offset, buffer.as_mut_ptr(), buffer.len())
            },
            buffer.len(),
        )
    }
}

impl<F> Seek for Host<F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}

impl Write for Host<unsafe extern "C" fn(*mut c_void, *const u8, usize) -> c_int> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the host gave this function for this pointer, and the bytes outlive the call.
        outcome(
            unsafe { (self.callback)(self.user.pointer(), bytes.as_ptr(), bytes.len()) },
            bytes.len(),
        )
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes a shrinker at level 12. Free it with `optpart_shrink_free`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_shrink_new(
    shrinker: Option<&mut MaybeUninit<*mut optpart_shrinker>>,
) -> optpart_status {
    create(shrinker, || Ok(optpart_shrinker(Guarded::new(Shrinking::default()))))
}

/// Frees a shrinker. It does nothing given NULL, or from inside one of the shrinker's own callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_shrink_free(shrinker: *mut optpart_shrinker) {
    // SAFETY: the pointer is NULL or came from `optpart_shrink_new`.
    unsafe { destroy(shrinker, |shrinker| shrinker.0.is_busy()) }
}

/// Sets `LEVEL`, `EFFORT`, `THREADS`, `RECUT_PASSES`, `DROP_FLUSHES`, `FORCE`, `REPACK` or
/// `DEFERRED_CLEAR`. Any other parameter fails outside its bounds too, and is otherwise ignored.
/// The output does not depend on the threads.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_shrink_set(
    shrinker: Option<&optpart_shrinker>,
    param: c_int,
    value: i64,
) -> optpart_status {
    status(enter(shrinker, |state| state.shrinker.set(member(&Param::ALL, param)?, value)))
}

/// Sets a callback that hears how many of a file's bytes are done, or removes it given NULL. It is
/// first called as soon as the format is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_shrink_set_progress(
    shrinker: Option<&optpart_shrinker>,
    progress: optpart_work_fn,
    user: *mut c_void,
) -> optpart_status {
    status(enter(shrinker, |state| {
        state.shrinker.progress = Some(memory::boxed(move |done, total| {
            // SAFETY: the host gave this function for this pointer.
            progress.is_none_or(|progress| unsafe { progress(user, done, total) } == 0)
        })?);
        Ok(())
    }))
}

/// Reads a file of `length` bytes, knows its format by its content, and writes all of it again with
/// each deflate or LZW stream as short as it can be made. Every new stream is decoded and checked.
///
/// The output is never longer. If it is as long, or the call fails, throw it away:
///
/// - `OPTPART_ERROR_UNKNOWN_FORMAT`: the file is of another kind.
/// - `OPTPART_ERROR_LEFT_ALONE`: a signature or an index may cover its bytes, or it is past a limit.
/// - `OPTPART_ERROR_CORRUPT`, `OPTPART_ERROR_TRUNCATED`: it is damaged.
///
/// The limits are 2,000,000 entries, and content of 1 GiB or 250 times the file, whichever is more. A
/// GIF's content is a byte for each pixel.
/// New streams of over 16 MiB wait in a nameless file in `TMPDIR`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn optpart_shrink(
    shrinker: Option<&optpart_shrinker>,
    length: u64,
    read: optpart_read_fn,
    write: optpart_write_fn,
    user: *mut c_void,
) -> optpart_status {
    status(enter(shrinker, |state| {
        let (read, write) = read.zip(write).ok_or(Error::NoCallback)?;
        (state.stats, state.failure) = Default::default();
        let (user, position) = (User::new(user), 0);
        let (input, output) = (
            Host { callback: read, user, position, length },
            Host { callback: write, user, position, length },
        );
        state.stats = state.shrinker.shrink(input, output).map_err(|refusal| {
            let words = memory::text(format_args!("{refusal}\0")).ok();
            state.failure =
                Some((refusal.error(), words.filter(|_| refusal.error() != Error::Callback)));
            refusal.error()
        })?;
        Ok(())
    }))
}

/// Why the last `optpart_shrink` failed, in UTF-8 with no control characters, or else "". It names
/// the entry or chunk, and lasts until the next `optpart_shrink`.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_shrink_message(shrinker: Option<&optpart_shrinker>) -> *const c_char {
    let message = |state: &mut Shrinking| match &state.failure {
        Some((_, Some(words))) => Ok(words.as_ptr().cast()),
        Some((error, None)) => Ok(error.message().as_ptr()),
        None => Ok(c"".as_ptr()),
    };
    enter(shrinker, message).unwrap_or(c"".as_ptr())
}

/// Gives an `optpart_shrink_stat`, which is 0 after a failure.
#[unsafe(no_mangle)]
pub extern "C" fn optpart_shrink_get_stat(
    shrinker: Option<&optpart_shrinker>,
    stat: c_int,
    value: Option<&mut MaybeUninit<u64>>,
) -> optpart_status {
    use optpart_shrink_stat::*;
    status(enter(shrinker, |state| {
        value.ok_or(Error::Argument)?.write(match member(&[Output, Streams], stat)? {
            Output => state.stats.output,
            Streams => state.stats.streams,
        });
        Ok(())
    }))
}
