//! liboptpart-partition: the partitioner's C functions, without Rust's standard library. This supplies the
//! two things that they would take from it: memory, and what to do after a panic.
#![no_std]

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_void;
use optpart_partition_c as _;

unsafe extern "C" {
    safe fn malloc(size: usize) -> *mut c_void;
    fn realloc(memory: *mut c_void, size: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
    safe fn abort() -> !;
}

struct Malloc;

// SAFETY: these are C's functions for the same jobs. Its memory suits every fundamental type, and a stricter
// alignment is refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match layout.align() <= align_of::<u64>() {
            true => malloc(layout.size()).cast(),
            false => core::ptr::null_mut(),
        }
    }

    unsafe fn realloc(&self, memory: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches that this allocator gave the memory.
        unsafe { realloc(memory.cast(), size).cast() }
    }

    unsafe fn dealloc(&self, memory: *mut u8, _: Layout) {
        // SAFETY: the caller vouches that this allocator gave the memory.
        unsafe { free(memory.cast()) }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

/// A panic is a bug in the library. Unwinding to the caller would make the archive several times as large.
#[panic_handler]
fn on_panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// On some targets, such as PowerPC, the precompiled parts of Rust name this function in their tables for unwinding.
/// Nothing unwinds here, so it only has to exist.
#[cfg(unix)]
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() -> ! {
    abort()
}
