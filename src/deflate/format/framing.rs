//! The headers and trailers that zlib (RFC 1950) and gzip (RFC 1952) put around a deflate stream.

use arrayvec::ArrayVec;

/// A header or a trailer.
pub type Fields = ArrayVec<u8, 10>;

/// What is written around the deflate stream: the values of the `FRAMING` parameter.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// Nothing (RFC 1951).
    Raw = 0,
    /// zlib's header and Adler-32 (RFC 1950).
    Zlib = 1,
    /// A gzip header with no name or time, and the CRC-32 and length (RFC 1952).
    Gzip = 2,
}

/// What a trailer says of the content.
#[derive(Clone)]
pub struct Checksum {
    framing: Framing,
    value: u32,
    pub length: u64,
}

impl Framing {
    pub(crate) const ALL: [Self; 3] = [Self::Raw, Self::Zlib, Self::Gzip];
    /// The longest header and trailer together.
    pub(crate) const MOST_BYTES: usize = 18;

    /// The trailer's checksum, carried on from `before` over `bytes`.
    pub(crate) fn checksum(self, before: u32, bytes: &[u8]) -> u32 {
        match self {
            Self::Raw => before,
            Self::Zlib => {
                let mut adler = adler2::Adler32::from_checksum(before);
                adler.write_slice(bytes);
                adler.checksum()
            }
            Self::Gzip => {
                let mut crc = crc32fast::Hasher::new_with_initial(before);
                crc.update(bytes);
                crc.finalize()
            }
        }
    }

    /// `dictionary` is its Adler-32.
    pub(crate) fn header(self, level: usize, window_bits: u32, dictionary: Option<u32>) -> Fields {
        match self {
            Self::Raw => Fields::new(),
            Self::Zlib => {
                let speed = [2, 6, 7].iter().filter(|&&least| level >= least).count() as u16;
                let fields = (window_bits as u16 - 8) << 12
                    | 8 << 8
                    | speed << 6
                    | u16::from(dictionary.is_some()) << 5;
                let checked = fields.next_multiple_of(31).to_be_bytes();
                checked
                    .into_iter()
                    .chain(dictionary.into_iter().flat_map(u32::to_be_bytes))
                    .collect()
            }
            Self::Gzip => {
                let speed = match level {
                    1 => 4,
                    9.. => 2,
                    _ => 0,
                };
                [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, speed, 255].into()
            }
        }
    }
}

impl Checksum {
    pub fn new(framing: Framing) -> Self {
        Self { framing, value: (framing == Framing::Zlib).into(), length: 0 }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
        self.value = self.framing.checksum(self.value, bytes);
    }

    pub fn trailer(&self) -> Fields {
        match self.framing {
            Framing::Raw => Fields::new(),
            Framing::Zlib => self.value.to_be_bytes().into_iter().collect(),
            Framing::Gzip => {
                [self.value, self.length as u32].into_iter().flat_map(u32::to_le_bytes).collect()
            }
        }
    }
}
