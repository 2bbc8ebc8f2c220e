//! Bit strings, with Elias's gamma code for numbers of any size.

#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
    length: usize,
}

impl Writer {
    pub fn bits(&mut self, value: u64, count: u32) {
        for shift in (0..count).rev() {
            self.bytes.resize(self.length / 8 + 1, 0);
            self.bytes[self.length / 8] |= ((value >> shift & 1) as u8) << (7 - self.length % 8);
            self.length += 1;
        }
    }

    pub fn number(&mut self, value: u64) {
        self.bits(0, (value + 1).ilog2());
        self.bits(value + 1, (value + 1).ilog2() + 1);
    }
}

pub struct Reader<'a> {
    bytes: &'a [u8],
    pub position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// Past the end there are zeros.
    pub fn bit(&mut self) -> u64 {
        self.position += 1;
        self.bytes
            .get((self.position - 1) / 8)
            .map_or(0, |byte| u64::from(byte >> (7 - (self.position - 1) % 8) & 1))
    }

    pub fn bits(&mut self, count: u32) -> u64 {
        (0..count).fold(0, |value, _| 2 * value + self.bit())
    }

    pub fn number(&mut self) -> u64 {
        let zeros = (0..63).take_while(|_| self.bit() == 0).count();
        (0..zeros).fold(1, |value, _| 2 * value + self.bit()) - 1
    }
}
