//! Outputs whose every error is seen. NFS and quotas may report a failed write only when the file is
//! closed, and dropping a `File` hides that.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, IntoRawFd};

/// Standard output, to be given to [`close`]. Unlike `io::stdout`, it holds nothing back, and fails if
/// there is none.
pub fn standard() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor has no other owner.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}
