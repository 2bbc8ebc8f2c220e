//! Calls into the system's C library, where Rust's own way aborts if memory has run out.

#[cfg(all(not(unix), target_family = "wasm"))]
pub use bare::{temporary_folder, with_threads};
#[cfg(not(any(unix, target_family = "wasm")))]
pub use portable::{temporary_folder, with_threads};
#[cfg(unix)]
pub use posix::{temporary_folder, with_threads};

#[cfg(unix)]
#[allow(unsafe_code)]
mod posix {
    use crate::base::error::Result;
    use crate::base::memory;
    use std::any::Any;
    use std::ffi::{CStr, OsString, c_void};
    use std::mem::MaybeUninit;
    use std::os::unix::ffi::OsStringExt;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::path::PathBuf;
    use std::ptr;
    use std::sync::{Mutex, PoisonError};

    /// The host's measure callback runs on it too, and some systems' default is only 128 KiB.
    const STACK_BYTES: usize = 2 << 20;

    struct Shared<'a> {
        helper: &'a (dyn Fn() + Sync),
        panic: Mutex<Option<Box<dyn Any + Send>>>,
    }

    impl Shared<'_> {
        fn run(&self, work: impl FnOnce()) {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(work)) {
                *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic);
            }
        }
    }

    extern "C" fn enter(shared: *mut c_void) -> *mut c_void {
        // SAFETY: `start` passes a `Shared`, which `with_threads` keeps until this thread is joined.
        let shared = unsafe { &*shared.cast::<Shared>() };
        shared.run(shared.helper);
        ptr::null_mut()
    }

    /// # Safety
    /// The thread is joined before `shared` is dropped.
    unsafe fn start(shared: &Shared) -> Option<libc::pthread_t> {
        let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (attributes, argument) = (attributes.as_mut_ptr(), ptr::from_ref(shared).cast_mut());
        // SAFETY: the attributes are used only between their init and their destroy, and the
        // thread's id is read only if it was created.
        unsafe {
            if libc::pthread_attr_init(attributes) != 0 {
                return None;
            }
            libc::pthread_attr_setstacksize(attributes, STACK_BYTES);
            let status =
                libc::pthread_create(thread.as_mut_ptr(), attributes, enter, argument.cast());
            libc::pthread_attr_destroy(attributes);
            (status == 0).then(|| thread.assume_init())
        }
    }

    /// Runs `own` on this thread and `helper` on up to `count` new ones, which have all ended when
    /// it returns. Threads that cannot start are left out.
    pub fn with_threads(count: usize, helper: &(dyn Fn() + Sync), own: impl FnOnce()) {
        let shared = Shared { helper, panic: Mutex::new(None) };
        let mut threads = memory::with_capacity(count).unwrap_or_default();
        for _ in 0..count.min(threads.capacity()) {
            // SAFETY: the loop below joins it, and `run` lets no panic skip that.
            let Some(thread) = (unsafe { start(&shared) }) else { break };
            threads.push(thread);
        }
        shared.run(own);
        for thread in threads {
            // SAFETY: the thread was started above, and is joined once.
            unsafe { libc::pthread_join(thread, ptr::null_mut()) };
        }
        if let Ok(Some(panic)) = shared.panic.into_inner() {
            resume_unwind(panic);
        }
    }

    pub fn temporary_folder() -> Result<Option<PathBuf>> {
        // SAFETY: the result is NULL or a C string, which lasts while the environment is not
        // changed. No program may change it while another thread runs.
        let chosen = unsafe {
            let value = libc::getenv(c"TMPDIR".as_ptr());
            (!value.is_null()).then(|| CStr::from_ptr(value))
        };
        let folder = chosen.filter(|folder| !folder.is_empty()).unwrap_or(c"/tmp");
        Ok(Some(OsString::from_vec(memory::copied(folder.to_bytes())?).into()))
    }
}

#[cfg(not(any(unix, target_family = "wasm")))]
mod portable {
    use std::thread;

    pub fn with_threads(count: usize, helper: &(dyn Fn() + Sync), own: impl FnOnce()) {
        thread::scope(|scope| {
            let start = |_| thread::Builder::new().spawn_scoped(scope, helper).ok();
            let threads: Vec<_> = (0..count).map_while(start).collect();
            own();
            // The scope alone waits for the work, but not for the threads to end.
            for thread in threads {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
        });
    }

    pub fn temporary_folder() -> crate::base::error::Result<Option<std::path::PathBuf>> {
        Ok(Some(std::env::temp_dir()))
    }
}

/// No threads, and no files.
#[cfg(all(not(unix), target_family = "wasm"))]
mod bare {
    pub fn with_threads(_: usize, _: &(dyn Fn() + Sync), own: impl FnOnce()) {
        own();
    }

    pub fn temporary_folder() -> crate::base::error::Result<Option<std::path::PathBuf>> {
        Ok(None)
    }
}
