//! The LZW table as an encoder keeps it, and the rules for codes that the decoder shares.

use crate::base::error::Result;
use crate::base::memory;

/// Codes have at most 12 bits.
pub const CODES: usize = 1 << 12;

/// The codes below the clear code are the pixel values. It is followed by the end code, and then by the
/// codes of the table's strings.
#[derive(Clone, Copy, Default)]
pub struct Alphabet {
    pub clear: usize,
}

impl Alphabet {
    pub fn new(code_size: u8) -> Self {
        Self { clear: 1 << code_size }
    }

    pub fn end(self) -> usize {
        self.clear + 1
    }

    /// The code that the table gives to its next string, after this many codes since the clear code. Each
    /// code but the first adds a string: the one before it, with its own first pixel added.
    #[inline]
    pub fn next_code(self, codes: usize) -> usize {
        self.end() + codes
    }

    /// The bits in the code that follows this many since the clear code.
    #[inline]
    pub fn width(self, codes: usize) -> u32 {
        self.next_code(codes).min(CODES - 1).ilog2() + 1
    }

    /// Whether the decoder's table is full after this many codes. A clear code is then due, unless it is
    /// deferred.
    #[inline]
    pub fn is_full(self, codes: usize) -> bool {
        self.next_code(codes) >= CODES
    }
}

pub struct Table {
    pub alphabet: Alphabet,
    /// How many codes have been written since the clear code.
    pub codes: usize,
    /// By a pixel and then a string's code, the code of the string with that pixel added, or 0. Only the
    /// pages that are written to take memory.
    longer: Box<[[u16; CODES]; 256]>,
    /// The entries of `longer` that are in use, so that clearing need not touch the rest.
    used: Vec<(u8, u16)>,
}

impl Table {
    pub fn new() -> Result<Self> {
        let (longer, used) = (memory::zeroed_box()?, memory::with_capacity(CODES)?);
        Ok(Self { alphabet: Alphabet::default(), codes: 0, longer, used })
    }

    pub fn clear(&mut self, alphabet: Alphabet) {
        for (pixel, string) in self.used.drain(..) {
            self.longer[usize::from(pixel)][usize::from(string)] = 0;
        }
        (self.alphabet, self.codes) = (alphabet, 0);
    }

    /// Follows `string` through as many of `pixels` as the table has. Returns the longer string's code, and
    /// how many pixels it has taken.
    #[inline(always)]
    pub fn extend(&self, mut string: u16, pixels: &[u8]) -> (u16, usize) {
        for (taken, &pixel) in pixels.iter().enumerate() {
            match self.longer[usize::from(pixel)][usize::from(string) % CODES] {
                0 => return (string, taken),
                longer => string = longer,
            }
        }
        (string, pixels.len())
    }

    /// The code and the length of the longest string that `pixels` start with.
    #[inline(always)]
    pub fn longest(&self, pixels: &[u8]) -> (u16, usize) {
        let (string, taken) = self.extend(pixels[0].into(), &pixels[1..]);
        (string, 1 + taken)
    }

    /// The bits in the next code.
    #[inline(always)]
    pub fn width(&self) -> u32 {
        self.alphabet.width(self.codes)
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.alphabet.is_full(self.codes)
    }

    /// Notes that `string` has been written, and that `pixel` follows it. If the table already has that
    /// longer string, the decoder still spends a code on it.
    #[inline(always)]
    pub fn add(&mut self, string: u16, pixel: u8) {
        self.codes += 1;
        let entry = &mut self.longer[usize::from(pixel)][usize::from(string) % CODES];
        if !self.alphabet.is_full(self.codes) && *entry == 0 {
            *entry = self.alphabet.next_code(self.codes) as u16;
            self.used.push((pixel, string));
        }
    }
}
