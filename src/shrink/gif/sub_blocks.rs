//! GIF's framing of data: *sub-blocks* of up to 255 bytes, each after its length, and then a length of 0.

use crate::base::error::Error;
use crate::shrink::bytes::{Source, Spool};
use crate::shrink::refusal::Outcome;

const READ_AT_ONCE: usize = 8 << 10;
const LONGEST: usize = 255;

/// Reads a file a byte at a time.
pub struct Reader<'a> {
    source: &'a dyn Source,
    /// The file's bytes from `start` on, and how many of them have been read.
    buffer: Vec<u8>,
    start: u64,
    read: usize,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a dyn Source, start: u64) -> Self {
        Self { source, buffer: Vec::new(), start, read: 0 }
    }

    pub fn offset(&self) -> u64 {
        self.start + self.read as u64
    }

    #[inline]
    pub fn byte(&mut self) -> Outcome<u8> {
        if self.read >= self.buffer.len() {
            self.refill()?;
        }
        self.read += 1;
        Ok(self.buffer[self.read - 1])
    }

    #[cold]
    fn refill(&mut self) -> Outcome<()> {
        (self.start, self.read) = (self.offset(), 0);
        self.buffer = self.source.peek(self.start, READ_AT_ONCE)?;
        if self.buffer.is_empty() { Err(Error::Truncated.into()) } else { Ok(()) }
    }

    /// For short distances. If the file ends within them, the next byte fails.
    pub fn skip(&mut self, bytes: u64) {
        self.read += bytes as usize;
    }

    pub fn skip_sub_blocks(&mut self) -> Outcome<()> {
        while let length @ 1.. = self.byte()? {
            self.skip(length.into());
        }
        Ok(())
    }
}

/// Packs codes into sub-blocks, the lowest bit first.
pub struct Writer {
    output: Spool,
    /// The open sub-block: its length, and then its bytes.
    open: [u8; 1 + LONGEST],
    /// The bits that do not fill a byte yet, and how many they are.
    waiting: u32,
    waiting_bits: u32,
}

impl Writer {
    pub fn new() -> Self {
        Self { output: Spool::default(), open: [0; 1 + LONGEST], waiting: 0, waiting_bits: 0 }
    }

    #[inline]
    pub fn put(&mut self, code: u16, width: u32) -> Outcome<()> {
        self.waiting |= u32::from(code) << self.waiting_bits;
        self.waiting_bits += width;
        while self.waiting_bits >= 8 {
            self.open[0] += 1;
            self.open[usize::from(self.open[0])] = self.waiting as u8;
            (self.waiting, self.waiting_bits) = (self.waiting >> 8, self.waiting_bits - 8);
            if usize::from(self.open[0]) == LONGEST {
                self.close()?;
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Outcome<()> {
        self.output.write(&self.open[..=usize::from(self.open[0])])?;
        self.open[0] = 0;
        Ok(())
    }

    pub fn finish(mut self) -> Outcome<Spool> {
        self.put(0, self.waiting_bits.wrapping_neg() % 8)?;
        if self.open[0] > 0 {
            self.close()?;
        }
        self.close().map(|()| self.output)
    }
}
