//! Decodes one frame's LZW data.

use super::sub_blocks::Reader;
use super::table::{Alphabet, CODES};
use crate::base::memory;
use crate::shrink::refusal::{Outcome, Refusal};

/// A string of the table: an earlier one, and one more pixel.
#[derive(Clone, Copy)]
struct Entry {
    shorter: u16,
    length: u16,
    first: u8,
    last: u8,
}

pub struct Decoder<'a, 'source> {
    reader: &'a mut Reader<'source>,
    /// The bytes that are left in this sub-block, or `None` after the last one.
    left: Option<u8>,
    /// The bits that have been read but not used, and how many they are.
    waiting: u32,
    waiting_bits: u32,
    alphabet: Alphabet,
    /// How many codes have come since the clear code, and the latest.
    codes: usize,
    latest: usize,
    has_deferred: bool,
    entries: [Entry; CODES],
}

impl<'a, 'source> Decoder<'a, 'source> {
    /// It starts with an empty table, so the data need not start with a clear code.
    pub fn new(reader: &'a mut Reader<'source>, code_size: u8) -> Self {
        let pixel =
            |code: usize| Entry { shorter: 0, length: 1, first: code as u8, last: code as u8 };
        Self {
            reader,
            left: Some(0),
            waiting: 0,
            waiting_bits: 0,
            alphabet: Alphabet::new(code_size),
            codes: 0,
            latest: 0,
            has_deferred: false,
            entries: std::array::from_fn(pixel),
        }
    }

    /// Whether a string has been coded with a table that was full.
    pub fn has_deferred(&self) -> bool {
        self.has_deferred
    }

    /// Reads one code, and returns the length of its string, or `None` at the end.
    #[inline]
    pub fn skip_string(&mut self) -> Outcome<Option<usize>> {
        let alphabet = self.alphabet;
        let code = loop {
            match self.code(alphabet.width(self.codes))? {
                Some(code) if code == alphabet.clear => self.codes = 0,
                Some(code) if code != alphabet.end() => break code,
                _ => return Ok(None),
            }
        };
        let next = alphabet.next_code(self.codes);
        if code > next {
            return Err(Refusal::corrupt(
                "invalid compressed data--a code that is not in the table",
            ));
        }
        if alphabet.is_full(self.codes) {
            self.has_deferred = true;
        } else {
            if self.codes > 0 {
                // A code may name the very string that it adds, which then ends as it starts.
                let Entry { length, first, .. } = self.entries[self.latest];
                let last = if code == next { first } else { self.entries[code].first };
                self.entries[next] =
                    Entry { shorter: self.latest as u16, length: length + 1, first, last };
            }
            self.codes += 1;
        }
        self.latest = code;
        Ok(Some(self.entries[code].length.into()))
    }

    /// Appends strings to `pixels` until it has at least `count`. It fails if the data ends first.
    pub fn decode(&mut self, pixels: &mut Vec<u8>, count: usize) -> Outcome<()> {
        let mut end = pixels.len();
        memory::resize(pixels, count + CODES, 0)?;
        while end < count {
            let length = self.skip_string()?.ok_or_else(|| Refusal::corrupt("too few pixels"))?;
            let mut code = self.latest;
            for pixel in pixels[end..end + length].iter_mut().rev() {
                let entry = self.entries[code % CODES];
                (*pixel, code) = (entry.last, entry.shorter.into());
            }
            end += length;
        }
        pixels.truncate(end);
        Ok(())
    }

    /// Reads the rest of the data, and says whether it is all zeros after its first bytes.
    pub fn only_zeros_after(mut self, bytes: usize) -> Outcome<bool> {
        let (mut read, mut is_zero) = (0, true);
        while let Some(byte) = self.byte()? {
            is_zero &= read < bytes || byte == 0;
            read = bytes.min(read + 1);
        }
        Ok(is_zero)
    }

    #[inline(always)]
    fn code(&mut self, width: u32) -> Outcome<Option<usize>> {
        while self.waiting_bits < width {
            let Some(byte) = self.byte()? else { return Ok(None) };
            self.waiting |= u32::from(byte) << self.waiting_bits;
            self.waiting_bits += 8;
        }
        let code = self.waiting & ((1 << width) - 1);
        (self.waiting, self.waiting_bits) = (self.waiting >> width, self.waiting_bits - width);
        Ok(Some(code as usize))
    }

    #[inline(always)]
    fn byte(&mut self) -> Outcome<Option<u8>> {
        if self.left == Some(0) {
            self.left = Some(self.reader.byte()?).filter(|&length| length > 0);
        }
        let Some(left) = &mut self.left else { return Ok(None) };
        *left -= 1;
        self.reader.byte().map(Some)
    }
}
