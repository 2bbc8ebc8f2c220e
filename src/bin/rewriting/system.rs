//! What the system's C library does and Rust's does not.
#![allow(unsafe_code)]

use std::ffi::CString;

/// Matches as the shell does: no wildcard stands for a slash.
pub fn glob_matches(pattern: &[u8], path: &[u8]) -> bool {
    let (Ok(pattern), Ok(path)) = (CString::new(pattern), CString::new(path)) else { return false };
    // SAFETY: both are C strings that outlast the call.
    unsafe { libc::fnmatch(pattern.as_ptr(), path.as_ptr(), libc::FNM_PATHNAME) == 0 }
}

#[cfg(target_vendor = "apple")]
pub fn copy_acl_and_extended_attributes(
    from: &std::fs::File,
    to: &std::fs::File,
) -> std::io::Result<()> {
    use std::os::fd::AsRawFd;
    let (from, to, what) =
        (from.as_raw_fd(), to.as_raw_fd(), libc::COPYFILE_ACL | libc::COPYFILE_XATTR);
    // SAFETY: both descriptors are open, and the state may be null.
    let status = unsafe { libc::fcopyfile(from, to, std::ptr::null_mut(), what) };
    if status == 0 { Ok(()) } else { Err(std::io::Error::last_os_error()) }
}
