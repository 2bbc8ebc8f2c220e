//! A file that takes another's place whole, or not at all.

use super::output;
use super::partial::{self, Temporary};
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

const BUFFER: usize = 64 << 10;
/// The mode for a file that is to get another's permissions once it is complete.
pub const PRIVATE: u32 = 0o600;

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// It is written beside its place, under a name of its own. That happens only once the buffer is full or
/// flushed, so a small file that does not shrink leaves its folder alone.
pub struct Replacement<'a> {
    path: &'a Path,
    mode: u32,
    buffer: Vec<u8>,
    temporary: Option<Temporary>,
}

impl<'a> Replacement<'a> {
    /// It is made with these permissions, less the umask.
    pub fn new(path: &'a Path, mode: u32) -> Self {
        Self { path, mode, buffer: Vec::new(), temporary: None }
    }

    pub fn file(&mut self) -> io::Result<&File> {
        let temporary = self.take_temporary()?;
        Ok(&self.temporary.insert(temporary).as_file().0)
    }

    fn take_temporary(&mut self) -> io::Result<Temporary> {
        self.temporary
            .take()
            .map_or_else(|| partial::create_in(folder_of(self.path), self.mode), Ok)
    }

    /// It must have been flushed. If `is_synchronous`, this waits until the new name is on the disk too.
    pub fn commit(mut self, is_synchronous: bool) -> io::Result<()> {
        let ((file, _watch), mut name) = self.take_temporary()?.into_parts();
        sync(&file)?;
        output::close(file)?;
        std::fs::rename(&name, self.path)?;
        name.disable_cleanup(true);
        let folder = is_synchronous.then(|| File::open(folder_of(self.path)).ok()).flatten();
        folder.as_ref().map_or(Ok(()), sync)
    }
}

/// Some file systems cannot, which is no error.
fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
        .or_else(|error| if error.kind() == ErrorKind::InvalidInput { Ok(()) } else { Err(error) })
}

impl Write for Replacement<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() == BUFFER {
            self.flush()?;
        }
        self.buffer.write(&bytes[..bytes.len().min(BUFFER - self.buffer.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        let buffer = std::mem::take(&mut self.buffer);
        self.file()?.write_all(&buffer)
    }
}
