//! The functions that c-examples/optgzip/rewriting.h declares. Every pointer is to a valid value or a C
//! string, and lasts for the call.
#![allow(unsafe_code)]

use crate::common::text::cause;
use crate::rewriting::{self, Input, Manner, Outcome, Surroundings, Verdict, exclusions};
use optpart::{Param, Shrinker};
use std::cell::RefCell;
use std::ffi::{CStr, CString, OsStr, c_char, c_int};
use std::fs::File;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

#[repr(C)]
struct Request {
    path: *const c_char,
    descriptor: c_int,
    buffered: *const u8,
    buffered_length: usize,
    level: c_int,
    effort: c_int,
    threads: c_int,
    new_matches: bool,
    drop_flushes: bool,
    force: bool,
    synchronous: bool,
    to_stdout: bool,
    progress: extern "C" fn(u64),
}

#[repr(C)]
struct Rewritten {
    verdict: Verdict,
    is_fatal: bool,
    before: u64,
    after: u64,
    reason: *const c_char,
}

/// What lasts from file to file.
#[derive(Default)]
struct Run {
    surroundings: Surroundings,
    shrinker: Shrinker<'static>,
    latest_reason: CString,
}

thread_local! {
    static RUN: RefCell<Run> = RefCell::default();
}

/// # Safety
/// `text` is a C string that lasts as long as the result is used.
unsafe fn path<'a>(text: *const c_char) -> &'a Path {
    // SAFETY: the caller vouches for it.
    Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(text) }.to_bytes()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn is_excluded(pattern: *const c_char, name: *const c_char) -> bool {
    // SAFETY: both are C strings.
    unsafe { exclusions::is_excluded(path(pattern).as_os_str(), path(name)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn is_repository_store(folder: *const c_char) -> bool {
    // SAFETY: it is a C string.
    exclusions::is_repository_store(unsafe { path(folder) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn read_surroundings(folder: *const c_char, is_top: bool) {
    // SAFETY: it is a C string.
    RUN.with_borrow_mut(|run| run.surroundings.enter(unsafe { path(folder) }, is_top));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rewrite(request: &Request) -> Rewritten {
    // SAFETY: the path is a C string, the descriptor is open, and the buffer has this length.
    let (name, descriptor, buffered) = unsafe {
        let buffered = std::slice::from_raw_parts(request.buffered, request.buffered_length);
        (path(request.path), BorrowedFd::borrow_raw(request.descriptor), buffered)
    };
    RUN.with_borrow_mut(|run| {
        let file = descriptor.try_clone_to_owned().map_err(cause);
        let outcome = file.and_then(|file| run.rewrite(request, file.into(), name, buffered));
        let is_fatal = outcome.is_err();
        let Outcome { verdict, before, after, reason, .. } =
            outcome.unwrap_or_else(|reason| Outcome::kept(Verdict::Failed, 0, reason));
        run.latest_reason = CString::new(reason.unwrap_or_default()).unwrap_or_default();
        Rewritten { verdict, is_fatal, before, after, reason: run.latest_reason.as_ptr() }
    })
}

impl Run {
    fn rewrite(
        &mut self,
        request: &Request,
        file: File,
        name: &Path,
        buffered: &[u8],
    ) -> Result<Outcome, String> {
        let Self { surroundings, shrinker, .. } = self;
        for (param, value) in [
            (Param::Level, request.level),
            (Param::Effort, request.effort),
            (Param::Threads, request.threads),
            (Param::RecutPasses, (!request.new_matches).into()),
            (Param::DropFlushes, request.drop_flushes.into()),
            (Param::Force, request.force.into()),
        ] {
            shrinker.set(param, value.into()).map_err(cause)?;
        }
        let progress = request.progress;
        shrinker.on_progress(move |done, _| {
            progress(done);
            true
        });
        if request.to_stdout {
            return rewriting::to_standard_output(
                shrinker,
                (&file, &name.to_string_lossy()),
                buffered,
                false,
            );
        }
        if !request.force {
            surroundings.look_beside(name);
        }
        let guards = (!request.force).then_some(&*surroundings);
        let manner = Manner { guards, is_dry_run: false, is_synchronous: request.synchronous };
        match Input::new(file, name) {
            Ok(input) => rewriting::in_place(shrinker, &input, &manner),
            Err(error) => Ok(Outcome::kept(Verdict::Failed, 0, cause(error))),
        }
    }
}
