//! The input and the output, which stay in JavaScript's memory and pass through ours in pieces.

use std::io::{self, Read, Seek, SeekFrom, Write};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Fills the buffer from the input, or throws.
    fn read_input(offset: f64, buffer: *mut u8, length: usize);
    fn write_output(bytes: *const u8, length: usize);
    fn report_failure(code: i32, message: *const u8, length: usize);
}

pub struct Input {
    length: u64,
    position: u64,
}

impl Input {
    pub fn new(length: f64) -> Self {
        Self { length: length as u64, position: 0 }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.length.saturating_sub(self.position).min(buffer.len() as u64);
        // SAFETY: the host writes `count` bytes, which the buffer holds.
        unsafe { read_input(self.position as f64, buffer.as_mut_ptr(), count as usize) };
        self.position += count;
        Ok(count as usize)
    }
}

impl Seek for Input {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        let position = match place {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

pub struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the host only copies the bytes.
        unsafe { write_output(bytes.as_ptr(), bytes.len()) };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn fail(error: optpart::Error, message: &str) {
    // SAFETY: the host only copies the message.
    unsafe { report_failure(error as i32, message.as_ptr(), message.len()) };
}
