//! Reads untrusted deflate into tokens. It accepts exactly what zlib's inflate accepts.

use super::bits::{low, peek};
use super::decoder::{Decoder, Entry};
use super::header::{REPEAT, RUNS, STEP_ORDER, STEPS};
use super::huffman::slack;
use super::symbols::{
    BASES, DISTANCE_CODES, DISTANCES, END_OF_BLOCK, EXTRA_BITS, FIXED_LENGTHS, LITERAL_CODES,
};
use super::{Token, WINDOW};
use crate::base::memory;
use crate::base::simd::{self, Kernel, Vectors};
use std::ffi::CStr;
use std::hint::select_unpredictable;

/// Why reading stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The next item is not all there yet. Nothing of it was consumed.
    NeedsInput,
    Corrupt(&'static CStr),
    OutOfMemory,
}

#[derive(Clone, Copy)]
pub struct BlockStart {
    pub last: bool,
    pub stored: bool,
    /// Whether it is an empty stored block, which is how a flush brings the output to a whole byte.
    pub empty: bool,
    /// Whether the block's table keeps to the limits that every decoder accepts.
    pub portable: bool,
}

#[derive(Clone, Copy, Default)]
enum Body {
    Stored {
        left: usize,
    },
    #[default]
    Fixed,
    Dynamic,
}

#[derive(Default)]
pub struct Reader {
    /// The next bit of the input.
    pub position: usize,
    /// Bytes decoded from this stream, which is how far back a match may reach.
    pub produced: u64,
    body: Body,
    /// Each is a pair, for literals and lengths and for distances, or empty until a block needs it.
    fixed: Vec<Decoder>,
    dynamic: Vec<Decoder>,
}

struct Cursor<'a> {
    input: &'a [u8],
    position: usize,
}

impl Cursor<'_> {
    fn take(&mut self, count: usize) -> Result<usize, Stop> {
        let bits = low(peek(self.input, self.position), count);
        self.position += count;
        if self.position > 8 * self.input.len() { Err(Stop::NeedsInput) } else { Ok(bits as usize) }
    }
}

fn require(holds: bool, fault: &'static CStr) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(Stop::Corrupt(fault)) }
}

fn new_decoders() -> Result<Vec<Decoder>, Stop> {
    let mut pair = memory::with_capacity(2).map_err(|_| Stop::OutOfMemory)?;
    [0, DISTANCES].into_iter().for_each(|first| pair.push(Decoder::new(first)));
    Ok(pair)
}

impl Reader {
    pub fn reset(&mut self) {
        (self.position, self.produced) = (0, 0);
    }

    pub fn start_block(&mut self, input: &[u8]) -> Result<BlockStart, Stop> {
        let mut cursor = Cursor { input, position: self.position };
        let mut start =
            BlockStart { last: cursor.take(1)? == 1, stored: false, empty: false, portable: true };
        self.body = match cursor.take(2)? {
            0 => {
                cursor.position = cursor.position.next_multiple_of(8);
                let left = cursor.take(16)?;
                require(
                    left ^ cursor.take(16)? == 0xffff,
                    c"a stored block's length does not match its complement",
                )?;
                (start.stored, start.empty) = (true, left == 0);
                Body::Stored { left }
            }
            1 => {
                if self.fixed.is_empty() {
                    self.fixed = new_decoders()?;
                    self.fixed[0].load(&FIXED_LENGTHS[..DISTANCES]);
                    self.fixed[1].load(&FIXED_LENGTHS[DISTANCES..]);
                }
                Body::Fixed
            }
            2 => {
                start.portable = self.read_table(&mut cursor)?;
                Body::Dynamic
            }
            _ => return Err(Stop::Corrupt(c"a block has the reserved type 3")),
        };
        self.position = cursor.position;
        Ok(start)
    }

    /// Loads a dynamic block's codes and says whether they are portable.
    fn read_table(&mut self, cursor: &mut Cursor) -> Result<bool, Stop> {
        let (literals, distances, listed) =
            (cursor.take(5)? + 257, cursor.take(5)? + 1, cursor.take(4)? + 4);
        require(
            literals <= LITERAL_CODES && distances <= DISTANCE_CODES,
            c"a table lists too many symbols",
        )?;
        let mut step_lengths = [0; STEPS];
        for &step in &STEP_ORDER[..listed] {
            step_lengths[step] = cursor.take(3)? as u8;
        }
        if self.dynamic.is_empty() {
            self.dynamic = new_decoders()?;
        }
        let steps = &mut self.dynamic[0];
        require(
            slack(&step_lengths) == 0 && steps.load(&step_lengths),
            c"a table's own code is invalid",
        )?;
        let mut lengths = [0; LITERAL_CODES + DISTANCE_CODES];
        let lengths = &mut lengths[..literals + distances];
        let (mut filled, mut crosses) = (0, false);
        while filled < lengths.len() {
            let (step, bits) = steps.decode(peek(cursor.input, cursor.position));
            cursor.take(bits)?;
            let (mut length, mut covered) = (step as u8, 1);
            if step >= REPEAT {
                let (shortest, _, extra_bits) = RUNS[step - REPEAT];
                covered = shortest + cursor.take(extra_bits)?;
                require(step > REPEAT || filled > 0, c"a table starts with a repeat")?;
                require(filled + covered <= lengths.len(), c"a run passes the end of its table")?;
                length = if step == REPEAT { lengths[filled - 1] } else { 0 };
                crosses |=
                    filled - usize::from(step == REPEAT) < literals && filled + covered > literals;
            }
            lengths[filled..filled + covered].fill(length);
            filled += covered;
        }
        let (literals, distances) = lengths.split_at(literals);
        require(literals[END_OF_BLOCK] > 0, c"a block has no end-of-block code")?;
        require(self.dynamic[0].load(literals), c"a block's literal and length code is invalid")?;
        require(self.dynamic[1].load(distances), c"a block's distance code is invalid")?;
        Ok(!crosses && slack(literals) == 0 && slack(distances) == 0)
    }

    /// Appends up to `most` tokens, for which there must be capacity, and says if the block ended.
    pub fn read_tokens(
        &mut self,
        input: &[u8],
        tokens: &mut Vec<Token>,
        most: usize,
    ) -> Result<bool, Stop> {
        let [values, distances] = match &mut self.body {
            Body::Fixed => self.fixed.first_chunk().expect("the block has been started"),
            Body::Dynamic => self.dynamic.first_chunk().expect("the table has been read"),
            Body::Stored { left } => {
                let wanted = most.min(*left);
                let bytes = &input[self.position / 8..];
                let bytes = &bytes[..wanted.min(bytes.len())];
                tokens.extend(bytes.iter().map(|&byte| Token::literal(byte)));
                *left -= bytes.len();
                self.position += 8 * bytes.len();
                self.produced += bytes.len() as u64;
                return if bytes.len() < wanted { Err(Stop::NeedsInput) } else { Ok(*left == 0) };
            }
        };
        let (mut position, mut produced) = (self.position, self.produced);
        let mut outcome = Ok(false);
        let full = tokens.len() + most;
        while tokens.len() < full {
            // Once a window has been produced, every distance is within reach.
            if produced >= WINDOW as u64 {
                let first = tokens.len();
                position = simd::run(Quick { input, position, values, distances, tokens, full });
                produced += tokens[first..].iter().map(|token| token.length() as u64).sum::<u64>();
                if tokens.len() == full {
                    break;
                }
            }
            let bits = peek(input, position);
            let (symbol, mut used) = values.decode(bits);
            let mut token = Token { value: symbol as u16, distance: 0 };
            let mut fault = None;
            if symbol > END_OF_BLOCK {
                let field = |symbol: usize, used: &mut usize| {
                    let extra = low(bits >> *used, EXTRA_BITS[symbol].into());
                    *used += usize::from(EXTRA_BITS[symbol]);
                    BASES[symbol] + extra as u16
                };
                if symbol >= LITERAL_CODES {
                    fault = Some(c"a literal or length code is invalid");
                } else {
                    token.value = field(symbol, &mut used);
                    let (symbol, length) = distances.decode(bits >> used);
                    used += length;
                    if symbol >= DISTANCE_CODES {
                        fault = Some(c"a distance code is invalid");
                    } else {
                        token.distance = field(DISTANCES + symbol, &mut used);
                        if u64::from(token.distance) > produced {
                            fault = Some(c"a match reaches back before the start");
                        }
                    }
                }
            }
            if position + used > 8 * input.len() {
                outcome = Err(Stop::NeedsInput);
                break;
            }
            position += used;
            if fault.is_some() || symbol == END_OF_BLOCK {
                outcome = fault.map_or(Ok(true), |fault| Err(Stop::Corrupt(fault)));
                break;
            }
            produced += token.length() as u64;
            tokens.push(token);
        }
        (self.position, self.produced) = (position, produced);
        outcome
    }
}

/// The fast path. It reads tokens until it meets a long codeword or the block's end, or comes near the
/// end of the input.
struct Quick<'a> {
    input: &'a [u8],
    position: usize,
    values: &'a Decoder,
    distances: &'a Decoder,
    tokens: &'a mut Vec<Token>,
    full: usize,
}

impl Kernel for Quick<'_> {
    /// The position of the first token that is left.
    type Output = usize;

    #[inline(always)]
    fn run(self, _: impl Vectors) -> usize {
        let Self { input, mut position, values, distances, tokens, full } = self;
        // The next word is looked up in what is left of the bits before, while new ones are loaded.
        let mut value = values.look_up(peek(input, position));
        while let Some(word) = input[position / 8..].first_chunk().filter(|_| tokens.len() < full) {
            let bits = u64::from_le_bytes(*word) >> (position % 8);
            let rest = bits >> value.all_bits();
            let distance =
                select_unpredictable(value.is_length(), distances.look_up(rest), Entry::NOTHING);
            if value.needs_care() | distance.needs_care() {
                break;
            }
            tokens.push(Token { value: value.number(bits), distance: distance.number(rest) });
            position += value.all_bits() + distance.all_bits();
            value = values.look_up(rest >> distance.all_bits());
        }
        position
    }
}
